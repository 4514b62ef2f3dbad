package dev.moat.advice.text;

import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.Varargs;
import dev.moat.advice.idiom.Boxes;
import dev.moat.advice.idiom.FormatString;
import dev.moat.advice.rule.AdviceRule;
import dev.moat.advice.rule.Candidate;
import dev.moat.advice.rule.Fix;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * A constant format, which is parsed again on every call.
 *
 * <pre>{@code
 * String.format("%s: %s", key, value)  // becomes: key + ": " + value
 * }</pre>
 */
public final class FormatRule implements AdviceRule {
  private static final Set<String> METHODS =
      Set.of("java.lang.String#format", "java.lang.String#formatted");
  private static final Set<String> ASCII_LOCALES =
      Set.of("java.util.Locale#ROOT", "java.util.Locale#US", "java.util.Locale#ENGLISH");
  private static final Set<String> WHOLE = Set.of("java.lang.Integer", "java.lang.Long");

  @Override
  public String kind() {
    return "format";
  }

  @Override
  public Optional<Fix> match(Candidate candidate) {
    Instruction at = candidate.at();
    // The array and the boxes go with the call.
    Instruction call =
        at.isNewArray() || Boxes.boxes(at)
            ? Varargs.around(at).map(varargs -> varargs.passed().user()).orElse(at)
            : at;
    if (!METHODS.contains(call.member()) || call.operands().size() < 2) {
      return Optional.empty();
    }
    return call.literal(call.operands().size() - 2)
        .map(format -> fix(call, format))
        .map(fix -> fix.covering(charge -> !charge.passes("java.util.Formatter#toString")));
  }

  private static Fix fix(Instruction call, String text) {
    FormatString format = FormatString.parse(text);
    if (!format.isPlain()) {
      return Fix.of(
              "Parses %s on every call. Append the pieces to a StringBuilder.", Fix.quote(text))
          .provided("you pad and round as the format does, in its locale");
    }
    List<Set<Instruction>> arguments =
        Varargs.passedTo(call).map(Varargs::elements).orElse(List.of());
    List<String> holes = format.holes();
    boolean plain =
        arguments.size() == holes.size()
            && IntStream.range(0, holes.size())
                .allMatch(
                    i -> arguments.get(i).stream().allMatch(made -> fits(holes.get(i), made)));
    boolean ascii =
        !holes.contains(FormatString.NUMBER)
            || call.operand(0)
                .filter(locale -> ASCII_LOCALES.contains(locale.member()))
                .isPresent();
    // Without a string in front, + would add two numbers, and a lone null would stay null.
    String start = text.matches("(?s)%[sd](%[sd].*)?") ? ", starting from \"\"" : "";
    String line = text.contains(FormatString.LINE) ? ", and System.lineSeparator() for %n" : "";
    return Fix.of(
            "Parses %s on every call. Concatenate the pieces with +%s%s.",
            Fix.quote(text), start, line)
        .provided(plain, "each hole has an argument that fits it and is not Formattable")
        .provided(ascii, "the locale writes the digits 0 to 9");
  }

  private static boolean fits(String hole, Instruction argument) {
    String type = argument.type();
    return hole.equals(FormatString.NUMBER)
        ? WHOLE.contains(type)
        : type.equals("java.lang.String") || Boxes.isBox(type);
  }
}
