package dev.moat.api;

import java.util.List;
import java.util.Locale;

/**
 * Which objects never outlive a call of one boundary method.
 *
 * @param sites those of the inputs' methods that are known to run under it, sorted
 */
public record RequestScope(MethodId boundary, List<Site> sites) {
  /** What happens to the objects that a site makes during the boundary call. */
  public enum Outcome {
    /** All are unreachable once it ends, and no other thread reaches them. */
    STAYS,
    /**
     * They stay on every path that Moat can follow. But unknown code runs too, and could call the
     * site's method and keep what it makes. This is no proof.
     */
    STAYS_IN_KNOWN_CODE,
    /** They may outlive it. */
    OUTLIVES;

    /** The word used in reports. */
    public String label() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  /** A site, with its verdict for its own frame and its outcome for the boundary. */
  public record Site(SiteVerdict verdict, Outcome outcome) {}
}
