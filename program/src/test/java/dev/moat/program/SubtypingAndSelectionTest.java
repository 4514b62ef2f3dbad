package dev.moat.program;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.program.symbol.FieldRef;
import org.junit.jupiter.api.Test;

/** The hierarchy resolves names and selects methods as the JVM does. */
class SubtypingAndSelectionTest {
  private static final SourceProgram PROGRAM =
      SourceProgram.compile(
          """
          interface Named { default String name() { return ""; } }
          class Animal implements Named { Object home; void speak() {} }
          class Dog extends Animal { void speak() {} }
          class Puppy extends Dog {}
          """);
  private static final Hierarchy HIERARCHY = PROGRAM.program().hierarchy();

  private static String selected(String exactClass, String method) {
    return HIERARCHY.select(exactClass, PROGRAM.member(method)).ref().shortName();
  }

  @Test
  void classFitsItsSupertypesOnly() {
    assertEquals(Hierarchy.Fit.YES, HIERARCHY.fit("Puppy", "Named"));
    assertEquals(Hierarchy.Fit.NO, HIERARCHY.fit("Animal", "Dog"));
  }

  @Test
  void missingClassMayFitAnything() {
    assertEquals(Hierarchy.Fit.MAYBE, HIERARCHY.fit("Missing", "Dog"));
  }

  @Test
  void selectsTheNearestOverride() {
    assertEquals("Dog.speak", selected("Puppy", "Animal.speak"));
    assertEquals("Animal.speak", selected("Animal", "Animal.speak"));
    assertEquals("Named.name", selected("Puppy", "Named.name"));
  }

  @Test
  void resolvesFieldToItsDeclaration() {
    FieldRef named = new FieldRef("Puppy", "home", "Ljava/lang/Object;");
    assertEquals("Animal.home", HIERARCHY.resolve(named).toString());
  }
}
