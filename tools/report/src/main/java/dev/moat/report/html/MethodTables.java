package dev.moat.report.html;

import dev.moat.api.Position;
import java.util.List;
import java.util.Objects;

/** The tables of classes and methods to which the rows of the page refer. */
final class MethodTables {
  private static final int NO_LINE = 0;

  /** A name and a source file, which may be empty. */
  final ValueTable<List<String>> classes = new ValueTable<>();

  /** A class, a name and a descriptor. */
  final ValueTable<List<Object>> methods = new ValueTable<>();

  private int classOf(Position position) {
    return classes.indexOf(
        List.of(position.method().className(), Objects.toString(position.file(), "")));
  }

  int methodOf(Position position) {
    return methods.indexOf(
        List.of(classOf(position), position.method().name(), position.method().descriptor()));
  }

  static int lineOf(Position position) {
    return Objects.requireNonNullElse(position.line(), NO_LINE);
  }
}
