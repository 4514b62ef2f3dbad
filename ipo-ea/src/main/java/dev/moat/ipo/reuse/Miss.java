package dev.moat.ipo.reuse;

/**
 * Why an entry could not be used.
 *
 * @param closeness how far the check got; the closest miss makes the best explanation
 */
record Miss(int closeness, String reason) {
  static final Miss ABSENT = new Miss(0, "it is not in the cache");
  static final int ALL_PREMISES = 4;

  Miss orCloser(Miss other) {
    return other.closeness > closeness ? other : this;
  }
}
