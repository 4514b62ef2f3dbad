package dev.moat.summaries.model;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.moat.program.SourceProgram;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.FlowText;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A model compiles to the same flow form as bytecode does. */
class ModelToFlowTest {
  private static final SourceProgram PROGRAM =
      SourceProgram.compile(
          """
          class Bag {
            native void put(Object item);
            native Object get();
          }
          """);

  private static String flow(String method, String modelFile) {
    Models models = new Models(List.of(new Models.Source("test.models", modelFile)), null);
    Member member = PROGRAM.member(method);
    return FlowText.of(models.flow(member, PROGRAM.program().hierarchy()), member);
  }

  @Test
  void storesIntoFieldThatOnlyModelsHave() {
    String model =
        """
        method Bag#put
          this.$items = p0
          touch nothing
        """;
    assertEquals(
        """
        this.$items = p0
        effects on this: write
        """,
        flow("Bag.put", model));
  }

  @Test
  void referenceResultIsSharedUnlessTheModelSaysOtherwise() {
    String model =
        """
        method Bag#get
          touch nothing
        """;
    assertEquals(
        """
        v0 = shared
        return v0
        """,
        flow("Bag.get", model));
  }

  @Test
  void modelWithoutTouchMayHaveEveryEffect() {
    String model =
        """
        method Bag#put
          escape p0 by thread
        """;
    assertEquals(
        """
        escape p0 by thread
        effects on this: write, lock, identity, close (contents: write, lock, identity, close)
        effects on p0: write, lock, identity, close (contents: write, lock, identity, close)
        """,
        flow("Bag.put", model));
  }

  @Test
  void jdkModelsAreBuiltIn() {
    assertEquals(
        """
        v0 = p0[]
        p2[] = v0
        effects on p2: write
        """,
        flow("java/lang/System.arraycopy", ""));
  }

  @Test
  void mistakeNamesItsFileAndLine() {
    String model =
        """
        method Bag#put
          this.missing = p0
        """;
    ModelException error = assertThrows(ModelException.class, () -> flow("Bag.put", model));
    assertEquals(
        "test.models:2: Bag has no field missing; write $missing for an imagined one",
        error.getMessage());
  }
}
