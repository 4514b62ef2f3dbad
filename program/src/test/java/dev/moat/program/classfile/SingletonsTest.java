package dev.moat.program.classfile;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.program.SourceProgram;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The static final fields whose object has a known class. */
class SingletonsTest {
  @Test
  void aFieldHasAClassOnlyIfOneAllocationReachesItsStore() {
    SourceProgram source =
        SourceProgram.compile(
            """
            class A {
              static boolean flag;
              static final Object DIRECT = new A();
              static final Object CHOSEN = flag ? new A() : new Object();
              static final Object CALLED = make();
              static Object variable = new A();
              static final Object COPIED;
              static final Object CAUGHT;
              static {
                Object copy = new A();
                COPIED = copy;
                Object last = new A();
                try { make(); } catch (RuntimeException e) { last = e; }
                CAUGHT = last;
              }
              static Object make() { return new A(); }
            }
            """);
    assertEquals(
        List.of("A.COPIED=A", "A.DIRECT=A"),
        source.program().find("A").singletons().entrySet().stream()
            .map(Object::toString)
            .sorted()
            .toList());
  }
}
