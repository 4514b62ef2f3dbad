package dev.moat.ipo.reuse;

/**
 * Why an entry could not be used.
 *
 * @param closeness how far the check got; the closest miss makes the best explanation
 */
record CacheMiss(int closeness, String reason) {
  static final CacheMiss ABSENT = new CacheMiss(0, "it is not in the cache");
  static final int WHOLE_KEY = 4;

  CacheMiss orCloser(CacheMiss other) {
    return other.closeness > closeness ? other : this;
  }
}
