package dev.moat.local.verdict;

/** The cheapest place that will do for the objects of a site. */
public enum Placement {
  SCALAR,
  STACK,
  ARENA,
  HEAP
}
