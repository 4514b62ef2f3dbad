package dev.moat.api;

/** Hears how far a whole-program report has come. It is called from several threads. */
@FunctionalInterface
public interface Progress {
  /** Another method of the inputs is done. */
  void advanced(int done, int total);
}
