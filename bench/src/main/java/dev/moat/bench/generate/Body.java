package dev.moat.bench.generate;

import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** The code of a generated method. Only the locals that it uses are declared. */
record Body(List<Local> locals, List<GeneratedStatement> statements) {
  /** A local variable, whose first value depends on the parameters alone. */
  record Local(String name, String declaration) {}

  Body without(Predicate<GeneratedStatement> dropped) {
    return new Body(locals, GeneratedStatement.without(statements, dropped));
  }

  String source(String indent) {
    String code = GeneratedStatement.source(statements, indent);
    StringBuilder source = new StringBuilder();
    for (Local local : locals) {
      if (Pattern.compile("\\b" + local.name() + "\\b").matcher(code).find()) {
        source.append(indent).append(local.declaration()).append('\n');
      }
    }
    return source + code + indent + "return null;";
  }
}
