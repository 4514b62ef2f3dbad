package dev.moat.cli;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Parameters;

/** The code that a command reports on. */
final class Inputs {
  @Parameters(
      arity = "1..*",
      paramLabel = "INPUT",
      description = "A jar, a class directory, a .jmod, or jrt:/MODULE.")
  private List<String> names = new ArrayList<>();

  List<String> names() {
    return names;
  }
}
