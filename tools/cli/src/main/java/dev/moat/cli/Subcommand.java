package dev.moat.cli;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ParentCommand;

/** A command below {@code moat}. Its call gives the exit status. */
abstract class Subcommand implements Callable<Integer> {
  @ParentCommand private @Nullable Main main;

  final Streams streams() {
    return requireNonNull(main).streams;
  }
}
