package dev.moat.tests.local;

import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Makes small programs that need nothing of the JDK, so that {@link CountingMachine} sees every
 * reference.
 */
final class CountedPrograms {
  private static final int METHODS = 5;
  private static final List<String> VARIABLES = List.of("a", "b", "c", "d");

  private final Random random;
  private final String name;

  private CountedPrograms(long seed) {
    this.random = new Random(seed);
    this.name = "P" + seed;
  }

  /** The source of a class {@code P<seed>} with a method {@code static int main()}. */
  static String source(long seed) {
    return new CountedPrograms(seed).program();
  }

  private String program() {
    StringBuilder text =
        new StringBuilder(
            """
        final class @ {
          static @ kept;
          static int sum;
          final @ first;
          @ left;
          @ right;
          int value;
          @(@ first, int value) { this.first = first; this.value = value; }
          static int main() { kept = new @(null, 1); for (int i = 0; i < 3; i++) m0(new @(kept, i), kept); return sum; }
        """);
    for (int method = 0; method < METHODS; method++) {
      text.append(
          "static @ m%d(@ a, @ b) { @ c = new @(null, 2); @ d = b;%n%s return %s; }%n"
              .formatted(method, block(method, 2, 6), value()));
    }
    return text.append("}").toString().replace("@", name);
  }

  private String block(int method, int depth, int length) {
    return Stream.generate(() -> statement(method, depth))
        .limit(length)
        .collect(Collectors.joining("\n"));
  }

  private String statement(int method, int depth) {
    String target = variable();
    String field = List.of("left", "right").get(random.nextInt(2));
    return switch (random.nextInt(depth == 0 ? 9 : 12)) {
      case 0 -> "%s = %s;".formatted(target, value());
      case 1 -> "%s.%s = %s;".formatted(target, field, random.nextInt(4) == 0 ? "null" : value());
      case 2 ->
          "{ @ t = %s.%s; if (t != null) %s = t; }"
              .formatted(variable(), random.nextBoolean() ? field : "first", target);
      case 3 -> "sum = sum * 3 + %s.value;".formatted(target);
      case 4 ->
          random.nextBoolean() ? "kept = %s;".formatted(value()) : "%s = kept;".formatted(target);
      case 5 -> "{ @[] t = {%s, %s}; %s = t[sum & 1]; }".formatted(value(), value(), target);
      case 6 -> "{ @ t = new @(%s, 3); sum += t.first.value; }".formatted(value());
      case 7, 8 ->
          method == METHODS - 1
              ? "sum++;"
              : "%sm%d(%s, %s);"
                  .formatted(
                      random.nextBoolean() ? target + " = " : "",
                      random.nextInt(method + 1, METHODS),
                      value(),
                      value());
      case 9 ->
          "if ((sum & 1) == 0) { %s } else { %s }"
              .formatted(block(method, depth - 1, 2), block(method, depth - 1, 1));
      default ->
          "for (int i%d = 0; i%1$d < 2; i%1$d++) { %s }"
              .formatted(depth, block(method, depth - 1, 3));
    };
  }

  private String value() {
    return random.nextInt(3) == 0
        ? "new @(%s, %d)".formatted(random.nextBoolean() ? "null" : variable(), random.nextInt(9))
        : variable();
  }

  private String variable() {
    return VARIABLES.get(random.nextInt(VARIABLES.size()));
  }
}
