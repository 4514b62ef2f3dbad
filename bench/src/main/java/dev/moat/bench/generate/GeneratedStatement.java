package dev.moat.bench.generate;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Source text around nested blocks. Any statement may be dropped, and the rest still compiles.
 *
 * @param id unique in its program
 * @param texts what stands before, between and after the blocks
 */
record GeneratedStatement(int id, List<String> texts, List<List<GeneratedStatement>> blocks) {
  /** The statements of a block and all within them, in the order of the source. */
  static Stream<GeneratedStatement> all(List<GeneratedStatement> block) {
    return block.stream()
        .flatMap(
            statement ->
                Stream.concat(
                    Stream.of(statement),
                    statement.blocks.stream().flatMap(GeneratedStatement::all)));
  }

  /** A block without some statements. What was nested in one takes its place. */
  static List<GeneratedStatement> without(
      List<GeneratedStatement> block, Predicate<GeneratedStatement> dropped) {
    List<GeneratedStatement> rest = new ArrayList<>();
    for (GeneratedStatement statement : block) {
      List<List<GeneratedStatement>> inner =
          statement.blocks.stream().map(nested -> without(nested, dropped)).toList();
      if (dropped.test(statement)) {
        inner.forEach(rest::addAll);
      } else {
        rest.add(new GeneratedStatement(statement.id, statement.texts, inner));
      }
    }
    return List.copyOf(rest);
  }

  static String source(List<GeneratedStatement> block, String indent) {
    StringBuilder source = new StringBuilder();
    for (GeneratedStatement statement : block) {
      for (int i = 0; i < statement.texts.size(); i++) {
        source.append(indent).append(statement.texts.get(i).strip()).append('\n');
        if (i < statement.blocks.size()) {
          source.append(source(statement.blocks.get(i), indent + "  "));
        }
      }
    }
    return source.toString();
  }
}
