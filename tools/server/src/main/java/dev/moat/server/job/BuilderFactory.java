package dev.moat.server.job;

import dev.moat.api.MoatBuilder;
import java.nio.file.Path;
import java.util.List;

/** The operator's side of every analysis: the shared cache, the JDK, models and threads. */
@FunctionalInterface
public interface BuilderFactory {
  /**
   * A new builder without inputs, whose class path starts with some files.
   *
   * @param checkpoint to run for each method that is analysed afresh; it throws to end the analysis
   */
  MoatBuilder startingWith(List<Path> classPath, Runnable checkpoint);
}
