package dev.moat.ipo;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.ipo.solve.Tier;
import dev.moat.program.ManualPrograms;
import org.junit.jupiter.api.Test;

/** A summary keeps of a method what a caller can see. */
class FlowToSummaryTest {
  private static final AnalysedSource PROGRAM =
      AnalysedSource.of(
          ManualPrograms.SHOP
              + """
          class Link { Link next; }

          class A {
            static Box shared;
            static void temporary(Item item) { new Box().item = item; }
            static void copy(Box from, Box to) { to.item = from.item; }
            static void publish(Item item) { shared.item = item; }
            static Link last(Link link) { return link.next == null ? link : last(link.next); }
            static native void unseen(Item item);
            static void callsNative(Item item) { unseen(item); }
          }
          """);

  private static String summary(String method) {
    return PROGRAM.summaryText(method, Tier.RESOLVED);
  }

  @Test
  void keepsReturnedObjectAndWhatItHolds() {
    assertEquals(
        """
        escape p0 by static
        n0 = new Box
        n0.item = p0
        return n0
        """,
        summary("Shop.wrap"));
  }

  @Test
  void dropsObjectThatNoCallerSees() {
    assertEquals(
        """
        nothing
        """,
        summary("A.temporary"));
  }

  @Test
  void namesWhatIsLoadedFromParameter() {
    assertEquals(
        """
        effects on p1: write
        n0 = p0.item
        p1.item = n0
        """,
        summary("A.copy"));
  }

  @Test
  void storeIntoSharedObjectSharesTheValue() {
    assertEquals(
        """
        escape p0 by static
        """,
        summary("A.publish"));
  }

  @Test
  void recursionFoldsPathIntoCycle() {
    assertEquals(
        """
        n0 = p0.next
        n0 = n0.next
        return p0 | n0
        """,
        summary("A.last"));
  }

  @Test
  void nativeMethodWithoutModelTakesItsArguments() {
    assertEquals(
        """
        escape p0 by native
        """,
        summary("A.callsNative"));
  }
}
