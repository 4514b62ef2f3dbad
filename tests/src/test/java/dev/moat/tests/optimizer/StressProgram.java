package dev.moat.tests.optimizer;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Expands {@code stress.grammar} into a class whose {@code run()} gives a checksum. */
final class StressProgram {
  private static final Map<String, List<String>> RULES = readRules();
  private static final List<String> THEMES =
      List.of(
          "cell", "cell", "cell", "vec", "vec", "array", "shape", "array", "box", "list", "lambda",
          "init", "range", "text", "text", "text", "list", "guard", "guard", "scratch", "scratch",
          "match", "pure", "walk", "capture");
  private static final Pattern HOLE = Pattern.compile("\\$([a-z]+)");
  private static final int MAX_STATEMENTS = 4;
  private static final int MAX_NESTING = 2;
  private static final String TEMPLATE =
      """
      package stress;

      import static stress.Kit.*;

      import java.util.*;
      import java.util.function.*;
      import java.util.regex.*;

      public final class %1$s implements Kit.Body {
        public Object run(int n, Cell p, Vec w) {
          int x = n;
      %2$s    out(x);
          return %3$s;
        }

        public static long run() {
          sum = 0;
          exercise(new %1$s());
          return sum;
        }
      %4$s}
      """;

  /** A class is initialised once, so each program that watches this has classes of its own. */
  private static final String INITIALIZED =
      """
        static class Noisy {
          static int ready = out(77);
          final int value;
          Noisy(int value) { this.value = value; }
          static Noisy make(int value) { return new Noisy(value); }
        }

        static final class Child extends Noisy {
          static { out(78); }
          Child(int value) { super(value + ready); }
        }

        record Hidden(int value) {
          static { out(79); }
          static Hidden make(int value) { return new Hidden(value); }
        }

        record Broken(int value) {
          static int never = 1 / (out(80) - 80);
        }
      """;

  private final SplittableRandom random;
  private List<String> themes = List.of();
  private int nextId;

  private StressProgram(long seed) {
    random = new SplittableRandom(seed);
  }

  static String source(String name, long seed) {
    return new StressProgram(seed).program(name);
  }

  private String program(String name) {
    String first = pick(THEMES);
    String second = pick(THEMES);
    themes =
        first.equals(second) || random.nextInt(4) > 0 ? List.of(first) : List.of(first, second);
    StringBuilder body = new StringBuilder();
    themes.forEach(theme -> body.append(expand(theme + "-locals", 0, 0)).append('\n'));
    body.append(block(MAX_STATEMENTS, 0));
    String classes = themes.contains("init") ? INITIALIZED : "";
    return TEMPLATE.formatted(name, body, expand("result", 0, 0), classes);
  }

  private String block(int maxStatements, int nesting) {
    StringBuilder block = new StringBuilder();
    for (int left = nesting > MAX_NESTING ? 0 : 1 + random.nextInt(maxStatements);
        left > 0;
        left--) {
      String rule = nesting < MAX_NESTING && random.nextInt(3) == 0 ? "control" : pick(themes);
      block.append(expand(rule, nextId++, nesting)).append('\n');
    }
    return block.toString();
  }

  private String expand(String rule, int id, int nesting) {
    return switch (rule) {
      case "id" -> Integer.toString(id);
      case "block" -> "\n" + block(2, nesting + 1);
      case "result" -> expand(pick(themes) + "-result", id, nesting);
      default ->
          HOLE.matcher(pick(RULES.get(rule)))
              .replaceAll(hole -> Matcher.quoteReplacement(expand(hole.group(1), id, nesting)));
    };
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static Map<String, List<String>> readRules() {
    Map<String, List<String>> rules = new HashMap<>();
    List<String> alternatives = new ArrayList<>();
    try {
      for (String line : Files.readAllLines(Subject.RESOURCES.resolve("stress.grammar"))) {
        if (line.startsWith("[")) {
          alternatives = new ArrayList<>();
          rules.put(line.substring(1, line.length() - 1), alternatives);
        } else if (!line.isEmpty() && !line.startsWith("#")) {
          alternatives.add(line);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return rules;
  }
}
