package dev.moat.verifier.probe;

import dev.moat.verifier.format.Claim;
import dev.moat.verifier.format.ReportClaims;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Where objects come into a frame: a site, or one origin under a call. */
public final class Source {
  /** The number of the site, or of the call. */
  public final int number;

  public final MethodProbe method;
  public final ReportClaims.Site verdict;

  /** Null for a site. */
  public final @Nullable CapturedSite origin;

  private final List<ConditionProbe> conditions;

  public final AtomicLong objects = new AtomicLong();
  public final AtomicLong bytes = new AtomicLong();

  /** The objects that were followed until it was certain how they ended. */
  public final AtomicLong decided = new AtomicLong();

  public volatile boolean escaped;

  /** What belongs to an object besides itself. Known once the instruction has been seen. */
  public volatile Parts parts = Parts.NONE;

  /** What else one instruction makes. */
  public enum Parts {
    NONE,
    /** The inner arrays of an array of several dimensions. */
    ROWS,
    /** The characters of a concatenation. */
    TEXT
  }

  Source(
      int number,
      MethodProbe method,
      ReportClaims.Site verdict,
      @Nullable CapturedSite origin,
      List<ConditionProbe> conditions) {
    this.conditions = conditions;
    this.number = number;
    this.method = method;
    this.verdict = verdict;
    this.origin = origin;
  }

  public boolean claims(Claim claim) {
    return verdict.claims().contains(claim);
  }

  /** The claim that its objects stay in the frame, whether or not it is made. */
  public Claim staying() {
    if (claims(Claim.CONDITIONAL)) {
      return Claim.CONDITIONAL;
    }
    return origin == null ? Claim.FRAME : Claim.CAPTURE;
  }

  /** Whether that claim is made, and all that it rests on has held so far. */
  public boolean mustStay() {
    boolean must = claims(staying());
    for (int i = 0; must && i < conditions.size(); i++) {
      must = conditions.get(i).hasHeld();
    }
    return must;
  }

  /** Its objects in words, such as "the a.Point of line 40". */
  public String describe() {
    return "the "
        + verdict.type()
        + (origin == null ? "" : " from " + origin.place)
        + (verdict.line() == 0 ? "" : " of line " + verdict.line());
  }
}
