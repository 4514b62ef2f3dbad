package dev.moat.local;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.ipo.AnalysedSource;
import dev.moat.local.verdict.Refinement;
import dev.moat.program.ManualPrograms;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Site;
import dev.moat.program.flow.FlowText;
import dev.moat.program.symbol.Types;
import org.junit.jupiter.api.Test;

/** What inlining and the order of statements add to the verdicts of the bottom-up pass. */
class InliningRefinesTest {
  private static final AnalysedSource PROGRAM =
      AnalysedSource.of(
          ManualPrograms.SHOP
              + """
          class Link { Link next; }

          class A {
            static void remembered() { Shop.wrap(new Item(), true); }
            static Box emptied() {
              Box box = new Box();
              box.item = new Item();
              box.item = null;
              return box;
            }
            static void oneAtATime(int n) { while (n-- > 0) { new Item().price = n; } }
            static void chained(int n) {
              Link head = null;
              while (n-- > 0) { Link link = new Link(); link.next = head; head = link; }
            }
          }
          """);

  /** One line for each site: its scope, how it lives in loops, and its cheapest place. */
  private static String refined(String method) {
    Code code = PROGRAM.source().code(method);
    Refinement refinement = new Refiner(PROGRAM.engine()).refinement(code);
    StringBuilder text = new StringBuilder();
    for (Site site : code.sites()) {
      Refinement.Verdict verdict = refinement.site(site.ordinal());
      text.append(
          "new %s: %s, loop %s, %s\n"
              .formatted(
                  Types.simpleName(site.type()),
                  AnalysedSource.scope(verdict.routes()),
                  FlowText.word(verdict.loop()),
                  FlowText.word(verdict.placement())));
    }
    return text.toString();
  }

  @Test
  void constantArgumentRemovesTheEscapingBranch() {
    assertTrue(PROGRAM.verdicts("Shop.total").contains("new Item: global by static"));
    assertEquals(
        """
        new Item: frame, loop none, scalar
        """,
        refined("Shop.total"));
  }

  @Test
  void otherConstantKeepsIt() {
    assertEquals(
        """
        new Item: global by static, loop none, heap
        """,
        refined("A.remembered"));
  }

  @Test
  void storeIntoRecentObjectReplacesTheOldValue() {
    assertTrue(PROGRAM.verdicts("A.emptied").contains("new Item: caller by return"));
    assertEquals(
        """
        new Box: caller by return, loop none, heap
        new Item: frame, loop none, stack
        """,
        refined("A.emptied"));
  }

  @Test
  void oneSlotServesUnlessTurnKeepsTheLastObject() {
    assertEquals(
        """
        new Item: frame, loop iteration, scalar
        """,
        refined("A.oneAtATime"));
    assertEquals(
        """
        new Link: frame, loop carried, arena
        """,
        refined("A.chained"));
  }
}
