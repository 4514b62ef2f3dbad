package dev.moat.ipo;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.program.ManualPrograms;
import org.junit.jupiter.api.Test;

/** One summary gives each caller its own verdicts. */
class SummaryAtCallTest {
  private static final AnalysedSource PROGRAM =
      AnalysedSource.of(
          ManualPrograms.SHOP
              + """
          class A {
            static void put(Box box, Item item) { box.item = item; }
            static void intoOwnBox() { put(new Box(), new Item()); }
            static void intoCallersBox(Box box) { put(box, new Item()); }

            static void putAndLeak(Box to, Item item, Box from) { to.item = item; Shop.last = from.item; }
            static void twoBoxes() { putAndLeak(new Box(), new Item(), new Box()); }
            static void oneBox() { Box box = new Box(); putAndLeak(box, new Item(), box); }
          }
          """);

  @Test
  void calleeLeavesItsResultToCallers() {
    assertEquals(
        """
        p0: global by static, return
        new Box: caller by return
        """,
        PROGRAM.verdicts("Shop.wrap"));
  }

  @Test
  void callerCapturesTheResultAndLosesTheArgument() {
    assertEquals(
        """
        new Item: global by static
        captures Box from Shop.wrap
        """,
        PROGRAM.verdicts("Shop.total"));
  }

  @Test
  void storedArgumentGoesWhereItsHolderGoes() {
    assertEquals(
        """
        new Box: frame
        new Item: frame
        """,
        PROGRAM.verdicts("A.intoOwnBox"));
    assertEquals(
        """
        p0: frame
        new Item: caller by param
        """,
        PROGRAM.verdicts("A.intoCallersBox"));
  }

  @Test
  void argumentsThatAliasNeedNoRuleOfTheirOwn() {
    assertEquals(
        """
        new Box: frame
        new Item: frame
        new Box: frame
        """,
        PROGRAM.verdicts("A.twoBoxes"));
    assertEquals(
        """
        new Box: frame
        new Item: global by static
        """,
        PROGRAM.verdicts("A.oneBox"));
  }
}
