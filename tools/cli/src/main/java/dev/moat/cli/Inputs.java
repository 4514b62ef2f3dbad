package dev.moat.cli;

import com.google.common.base.Suppliers;
import dev.moat.report.files.PathLists;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import picocli.CommandLine.Parameters;

/** The code that a command reports on. */
final class Inputs {
  @Parameters(
      arity = "1..*",
      paramLabel = "INPUT",
      description = "A jar, a class directory, a .jmod, jrt:/MODULE, 'DIR/*.jar' or @FILE.")
  private List<String> names = new ArrayList<>();

  /** An {@code @FILE} may be a pipe, which can be read only once. */
  private final Supplier<List<String>> expanded = Suppliers.memoize(() -> PathLists.inputs(names));

  List<String> names() {
    return expanded.get();
  }
}
