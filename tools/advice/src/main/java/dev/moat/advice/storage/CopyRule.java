package dev.moat.advice.storage;

import dev.moat.advice.code.Expressions;
import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.Operand;
import dev.moat.advice.idiom.Containers;
import dev.moat.advice.rule.AdviceRule;
import dev.moat.advice.rule.Candidate;
import dev.moat.advice.rule.Destination;
import dev.moat.advice.rule.Fix;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * A copy that is only read, here or by the caller that it is returned to.
 *
 * <pre>{@code
 * for (char c : text.toCharArray())  // becomes: text.charAt(i)
 * }</pre>
 */
public final class CopyRule implements AdviceRule {
  private static final Set<String> STRING_READS =
      Set.of(
          "length",
          "isEmpty",
          "charAt",
          "equals",
          "equalsIgnoreCase",
          "startsWith",
          "endsWith",
          "indexOf",
          "contains");
  private static final Set<String> RANGE_TAKERS =
      Set.of("append", "write", "parseInt", "parseLong");

  @Override
  public String kind() {
    return "copy";
  }

  @Override
  public Optional<Fix> match(Candidate candidate) {
    Instruction at = candidate.at();
    return switch (at.name()) {
      case "toCharArray" ->
          readOnly(
                  candidate,
                  Containers::readsArray,
                  "Keep the string in its place, and read that with charAt",
                  at.owner().equals("java.lang.String"))
              .map(
                  fix ->
                      fix.provided(
                              at.uses().stream().noneMatch(use -> use.user().hasHandler()),
                              "no handler expects an ArrayIndexOutOfBoundsException")
                          .provided(Expressions.isUsedAtOnce(at), "the string is not null"));
      case "clone", "copyOf", "copyOfRange", "toArray", "toByteArray" ->
          readOnly(
              candidate,
              use -> Containers.readsArray(use) || Containers.readsCollection(use),
              "Read the original",
              isProvenView(candidate));
      case "substring", "subSequence" ->
          readOnly(
                  candidate,
                  CopyRule::readsRange,
                  "Use the range of the original, as append, parseInt and regionMatches can",
                  false)
              .map(
                  fix ->
                      new Fix(
                          fix.text(), List.of("the range is checked as before"), fix.covers(), 1));
      case "addAll" ->
          Optional.of(
                  Fix.of(
                          "addAll first copies its argument into an array. Add the elements one by one.")
                      .provided(
                          "the argument is another collection, which does not change meanwhile")
                      .covering(
                          charge ->
                              charge.below().stream()
                                  .anyMatch(frame -> frame.method().name().equals("toArray"))))
              .filter(fix -> candidate.isProfiled());
      default -> copyConstructor(candidate);
    };
  }

  private static Optional<Fix> copyConstructor(Candidate candidate) {
    Instruction at = candidate.at();
    String descriptor = at.invocation().descriptor();
    boolean copies =
        at.isNew()
            && (descriptor.equals("(Ljava/util/Collection;)V")
                || descriptor.equals("(Ljava/util/Map;)V"))
            && Containers.isCollection(at.type(), candidate.code());
    return copies
        ? readOnly(candidate, Containers::readsCollection, "Read the original", false)
            .map(
                fix ->
                    fix.provided(at.type().endsWith("List"), "order and duplicates do not matter"))
        : Optional.empty();
  }

  private static Optional<Fix> readOnly(
      Candidate candidate, Predicate<Operand> reads, String change, boolean proven) {
    Instruction at = candidate.at();
    return candidate
        .destination(at, value -> Destination.isOnly(value, reads))
        .map(
            end ->
                end.confine(
                    Fix.of(
                            "The copy is only read%s. %s.",
                            end.value().equals(at) ? "" : ", in " + end.value().where(), change)
                        .provided(
                            proven && end.value().equals(at),
                            "the original does not change meanwhile")
                        .provided(
                            end.value().uses().stream().allMatch(Operand::hasOneSource),
                            "what else gets there can be read in the same way")));
  }

  private static boolean readsRange(Operand use) {
    return use.receives(STRING_READS)
        || (!use.isReceiver()
            && (RANGE_TAKERS.contains(use.user().name()) || use.user().name().equals("equals")));
  }

  /** The analysis looks at this thread alone, so the original must be one that only it has. */
  private static boolean isProvenView(Candidate candidate) {
    Instruction at = candidate.at();
    return at.name().equals("clone")
        && at.operand(0)
            .filter(original -> original.isNewArray() && candidate.stays(original))
            .isPresent()
        && candidate.moat().refine(at.method().id()).findings(List.of()).stream()
            .anyMatch(
                finding ->
                    finding.statement() == at.offset()
                        && finding.kind().label().startsWith("copy"));
  }
}
