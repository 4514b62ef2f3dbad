package dev.moat.tests;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * The programs and results that docs/analysis.md shows are those that the modules' tests assert.
 */
class ManualExamplesTest {
  private static final Path ROOT = Path.of("..");
  private static final Pattern EXAMPLE = Pattern.compile("(?s)```(?:java|text)\\R(.*?)```");
  private static final String QUOTES = "\"\"\"";

  @Test
  void eachExampleIsWholeTextBlockOfModuleTest() throws IOException {
    StringBuilder tests = new StringBuilder();
    for (String module : List.of("program", "ipo-ea", "local-ea")) {
      try (Stream<Path> files = Files.walk(ROOT.resolve(module).resolve("src/test/java"))) {
        for (Path file : files.filter(Files::isRegularFile).toList()) {
          tests.append(oneLine(Files.readString(file)));
        }
      }
    }
    List<String> examples =
        EXAMPLE
            .matcher(Files.readString(ROOT.resolve("docs/analysis.md")))
            .results()
            .map(example -> example.group(1))
            .toList();

    assertFalse(examples.isEmpty());
    for (String example : examples) {
      assertTrue(tests.indexOf(oneLine(QUOTES + "\n" + example + QUOTES)) >= 0, example);
    }
  }

  private static String oneLine(String text) {
    return text.replaceAll("\\s+", " ");
  }
}
