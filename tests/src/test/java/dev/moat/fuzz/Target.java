package dev.moat.fuzz;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** The parsers that are fuzzed, by Jazzer in {@code bench/fuzz} and briefly in {@link FuzzTest}. */
public enum Target {
  MODEL,
  SHELF,
  ENTRY;

  /** Writes the seeds of the named target into a directory. */
  public static void main(String[] arguments) throws IOException {
    List<byte[]> seeds = valueOf(arguments[0].toUpperCase(Locale.ROOT)).seeds();
    for (int i = 0; i < seeds.size(); i++) {
      Files.write(Path.of(arguments[1], "seed" + i), seeds.get(i));
    }
  }

  List<byte[]> seeds() throws IOException {
    return switch (this) {
      case MODEL -> ModelFuzzer.seeds();
      case SHELF -> ShelfFuzzer.seeds();
      case ENTRY -> EntryFuzzer.seeds();
    };
  }

  void test(byte[] input) throws IOException {
    switch (this) {
      case MODEL -> ModelFuzzer.fuzzerTestOneInput(input);
      case SHELF -> ShelfFuzzer.fuzzerTestOneInput(input);
      case ENTRY -> EntryFuzzer.fuzzerTestOneInput(input);
    }
  }
}
