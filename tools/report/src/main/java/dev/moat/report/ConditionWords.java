package dev.moat.report;

import dev.moat.api.Condition;
import dev.moat.api.ConditionalScope;
import java.io.IOException;
import java.util.List;
import java.util.function.UnaryOperator;

/** The words for conditional verdicts. None may read as if the verdict were proven. */
public final class ConditionWords {
  public static final String UNREACHABLE = "not reachable from the entry points";

  public static final String CAPTURED_IF = "not proven, but captured if";

  private ConditionWords() {}

  /** The words that lead up to the conditions of a site. */
  public static String heading(ConditionalScope conditional) {
    return "not proven, but " + conditional.scope().label() + " if";
  }

  static void write(String heading, List<Condition> conditions, Lines out) throws IOException {
    out.line("    %s", heading);
    for (Condition condition : conditions) {
      out.line("      - %s", of(condition));
    }
  }

  /** What must hold, and what would assume it. */
  public static String of(Condition condition) {
    return of(condition, UnaryOperator.identity());
  }

  /** The same, where every name goes through a function, which may quote it. */
  public static String of(Condition condition, UnaryOperator<String> name) {
    List<String> names = condition.classes().stream().map(name).toList();
    String classes = (names.size() == 1 ? "the class " : "the classes ") + String.join(", ", names);
    if (condition instanceof Condition.OfField field) {
      return "the field "
          + name.apply(field.className() + "#" + field.name())
          + " holds only null or objects of "
          + classes
          + " (--trust fields assumes this, unless its class is annotated)";
    }
    return "the receiver of the call in "
        + name.apply(Places.where(((Condition.OfReceiver) condition).call()))
        + " is of "
        + classes
        + " (--world closed with --entry may assume this)";
  }
}
