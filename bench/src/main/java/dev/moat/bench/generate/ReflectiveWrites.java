package dev.moat.bench.generate;

/**
 * How generated programs use reflection. One use tells on all that is analysed with it, so the
 * programs of a suite are alike in this.
 */
public enum ReflectiveWrites {
  NONE("plainwrite"),

  /** A field is written by its name, or a setter is called, so fields may still be trusted. */
  NAMED("namedwrite"),

  /** Nothing shows which field is written. */
  BLIND("blindwrite");

  /** The rule of the grammar that writes a field. */
  final String rule;

  ReflectiveWrites(String rule) {
    this.rule = rule;
  }
}
