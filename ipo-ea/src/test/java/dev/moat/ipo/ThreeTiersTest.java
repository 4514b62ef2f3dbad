package dev.moat.ipo;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.ipo.solve.Tier;
import dev.moat.program.ManualPrograms;
import org.junit.jupiter.api.Test;

/** How far each tier follows one virtual call. */
class ThreeTiersTest {
  private static final AnalysedSource PROGRAM = AnalysedSource.of(ManualPrograms.POST);

  @Test
  void linkedLeavesTheCallPending() {
    assertEquals(
        """
        pending Sink.take(p0, p1) catch Throwable n0
        throw n0
        """,
        PROGRAM.summaryText("Post.send", Tier.LINKED));
  }

  @Test
  void linkedLeavesItPendingEvenOnKnownClass() {
    assertEquals(
        """
        n0 = new Bin
        pending Sink.take(n0, p0) catch Throwable n1
        throw n1
        """,
        PROGRAM.summaryText("Post.discard", Tier.LINKED));
  }

  @Test
  void resolvedFollowsCallOnKnownClass() {
    assertEquals(
        """
        nothing
        """,
        PROGRAM.summaryText("Post.discard", Tier.RESOLVED));
  }

  @Test
  void resolvedLeavesCallOnParameterToCallers() {
    assertEquals(
        PROGRAM.summary("Post.send", Tier.LINKED), PROGRAM.summary("Post.send", Tier.RESOLVED));
  }

  @Test
  void finalFollowsCallOnParameterToEveryImplementation() {
    assertEquals(
        """
        p0: frame
        p1: global by static
        """,
        PROGRAM.verdicts("Post.send"));
  }

  @Test
  void finalVerdictsOfCalleeDoNotBindItsCallers() {
    assertEquals(
        """
        p0: frame
        new Bin: frame
        """,
        PROGRAM.verdicts("Post.discard"));
  }
}
