package dev.moat.advice.text;

import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.Operand;
import dev.moat.advice.idiom.Regexes;
import dev.moat.advice.profile.Charge;
import dev.moat.advice.rule.AdviceRule;
import dev.moat.advice.rule.Candidate;
import dev.moat.advice.rule.Fix;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.objectweb.asm.Opcodes;

/**
 * A regular expression that is compiled on every call.
 *
 * <pre>{@code
 * id.matches("[a-z]+")  // becomes: ID.matcher(id).matches()
 * }</pre>
 */
public final class RegexRule implements AdviceRule {
  private static final String PATTERN = "java.util.regex.Pattern";

  @Override
  public String kind() {
    return "regex";
  }

  @Override
  public Optional<Fix> match(Candidate candidate) {
    Instruction at = candidate.at();
    Instruction call = at.invocation();
    boolean ofString =
        call.owner().equals("java.lang.String") && Regexes.STRING_METHODS.contains(call.name());
    boolean ofPattern =
        call.owner().equals(PATTERN)
            && call.opcode() == Opcodes.INVOKESTATIC
            && !call.name().equals("quote");
    if (!ofString && !ofPattern && !call.member().equals("kotlin.text.Regex#<init>")) {
      return Optional.empty();
    }
    Optional<String> literal = call.literal(call.hasReceiver() ? 1 : 0);
    if (literal.isEmpty()) {
      return Optional.of(
              Fix.of(
                      "Compiles a regular expression on every call. Compile it where the expression is chosen, and keep the Pattern.")
                  .provided("the expression is one of a few")
                  .covering(RegexRule::compiles))
          .filter(fix -> candidate.isProfiled());
    }
    String regex = literal.get();
    if (ofString && !Regexes.isCompiledBy(call.name(), regex)) {
      return Optional.empty();
    }
    if (call.name().equals("replaceAll")
        && call.literal(2).filter(with -> Regexes.replacesPlainText(regex, with)).isPresent()) {
      return Optional.of(
          Fix.of(
                  "%s is plain text. Call replace, which needs no regular expression.",
                  Fix.quote(regex))
              .covering(charge -> !charge.passes("java.lang.StringBuilder#toString")));
    }
    boolean seen = !ofString && !call.name().equals("matches");
    return Optional.of(
        Fix.of(
                "Compiles %s on every call. Keep the %s in a static final field%s.",
                Fix.quote(regex),
                ofString || ofPattern ? "Pattern" : "Regex",
                seen ? "" : ", and call " + replacement(call))
            .provided(
                isValid(regex) && (!seen || at.arguments().size() == 1),
                "the expression is valid, and its flags are constant")
            .provided(
                !seen || at.uses().stream().allMatch(RegexRule::onlyMatches),
                "nothing compares the patterns by identity")
            .covering(RegexRule::compiles));
  }

  private static String replacement(Instruction call) {
    String limit = call.arguments().size() > 1 ? ", limit" : "";
    return call.name().startsWith("split")
        ? "its " + call.name() + "(text" + limit + ")"
        : "its matcher(text)." + call.name();
  }

  private static boolean onlyMatches(Operand use) {
    return use.receives(Set.of("matcher", "split", "matches", "replace", "containsMatchIn"));
  }

  private static boolean compiles(Charge charge) {
    return charge.passes(PATTERN + "#compile") || charge.passes(PATTERN + "#<init>");
  }

  /** A malformed one would fail in the class initialiser. */
  private static boolean isValid(String regex) {
    try {
      return Pattern.compile(regex).pattern().equals(regex);
    } catch (PatternSyntaxException e) {
      return false;
    }
  }
}
