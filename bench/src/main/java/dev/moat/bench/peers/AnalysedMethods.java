package dev.moat.bench.peers;

import dev.moat.api.Moat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SortedSet;
import java.util.concurrent.ConcurrentSkipListSet;

/** Lists the methods, the JDK's included, that a report on a jar needs. The floor builds these. */
public final class AnalysedMethods {
  private AnalysedMethods() {}

  public static void main(String[] arguments) throws IOException {
    SortedSet<String> methods = new ConcurrentSkipListSet<>();
    try (Moat moat =
        Moat.builder()
            .input(arguments[0])
            .noCache()
            .onAnalysis((method, reason) -> methods.add(method.toString()))
            .open()) {
      moat.report();
    }
    Files.write(Path.of(arguments[1]), methods);
  }
}
