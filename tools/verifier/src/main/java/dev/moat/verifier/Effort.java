package dev.moat.verifier;

/**
 * How closely a program is watched.
 *
 * @param samples how many objects of a site, or calls of a method, are all watched before only each
 *     power of two is
 * @param walk how many millions of references may be read by walks of the whole heap that no
 *     suspicion asks for
 * @param everySite whether to find out about sites that are not said to stay in their frame
 */
public record Effort(int samples, int walk, boolean everySite) {
  public static final int DEFAULT_SAMPLES = 16;
  public static final int DEFAULT_WALK = 20;

  /** Whoever asks for more samples than usual gets a collection for each that needs one. */
  boolean isThorough() {
    return samples > DEFAULT_SAMPLES;
  }
}
