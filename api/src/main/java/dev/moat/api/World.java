package dev.moat.api;

/** What is assumed about code that Moat was not shown. */
public enum World {
  /** For a library: unknown code may call, extend and implement all that is visible to it. */
  OPEN,
  /** For an application: the inputs, the class path and the JDK are all the code there is. */
  CLOSED
}
