package dev.moat.local;

/** The cheapest place that will do for the objects of a site. */
public enum Placement {
  SCALAR,
  STACK,
  ARENA,
  HEAP
}
