package dev.moat.advice.storage;

import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.Operand;
import dev.moat.advice.code.Reach;
import dev.moat.advice.idiom.Builders;
import dev.moat.advice.idiom.Containers;
import dev.moat.advice.rule.AdviceRule;
import dev.moat.advice.rule.Candidate;
import dev.moat.advice.rule.Destination;
import dev.moat.advice.rule.Fix;
import dev.moat.api.Loop;
import dev.moat.api.SiteVerdict;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.objectweb.asm.Opcodes;

/**
 * A buffer, builder or matcher that never outlives the call.
 *
 * <pre>{@code
 * for (...) { byte[] block = new byte[4096]; ... }  // becomes: one array before the loop
 * }</pre>
 */
public final class ReuseRule implements AdviceRule {
  private static final String MATCHER = "java.util.regex.Matcher";

  /** They return no reference to the matcher. */
  private static final Set<String> MATCHING =
      Set.of(
          "matches",
          "find",
          "lookingAt",
          "group",
          "start",
          "end",
          "groupCount",
          "replaceAll",
          "replaceFirst");

  @Override
  public String kind() {
    return "reuse";
  }

  @Override
  public Optional<Fix> match(Candidate candidate) {
    Instruction at = candidate.at();
    if (at.member().equals("java.util.regex.Pattern#matcher")) {
      return matcher(candidate);
    }
    if (isOwnedBuffer(at)) {
      return Optional.of(
          Fix.of(
                  "Every %s gets a buffer of its own. If they are short-lived, hand each a buffer that is reused.",
                  Instruction.simple(at.method().owner().name()))
              .provided("no two use the same one at a time, and none expects zeros in it"));
    }
    // What a container allocates as it fills goes with it. Its nodes and its result do not.
    boolean fills =
        candidate.isProfiled()
            && at.hasReceiver()
            && at.name().matches("add.*|put.*|append|write|push");
    Instruction made = fills ? Builders.receiverOf(at) : at;
    boolean isBuffer = made.isNewArray() || made.member().endsWith("Buffer#allocate");
    boolean isContainer = made.isNew() && Containers.isContainer(made.type(), candidate.code());
    if (!(isBuffer || isContainer) || Builders.isExpression(made) || !candidate.stays(made)) {
      return Optional.empty();
    }
    Optional<SiteVerdict> site = candidate.verdict(made);
    // A variable that may also hold something else is filled lazily, or lives across turns.
    boolean alone = Destination.isOnly(made, Operand::hasOneSource);
    if (site.filter(verdict -> verdict.loop() == Loop.CARRIED).isPresent()
        || (!alone && Reach.inLoop(made))) {
      return Optional.empty();
    }
    boolean sameSize =
        made.arguments().stream()
            .allMatch(size -> size.size() == 1 && size.stream().allMatch(Instruction::isConstant));
    boolean plain =
        made.isNewArray()
            ? made.arguments().size() == 1
            : Containers.hidesCapacity(made.type())
                && made.invocation().descriptor().matches("\\(I?\\)V");
    String verb = hasInitialiser(made) ? "refill" : "clear";
    return Optional.of(
        fix(made, Instruction.simple(made.type()), verb, site.isPresent() && Reach.inLoop(made))
            .provided(sameSize, "it is large enough, and its length is not relied on")
            .provided(
                plain
                    && site.filter(SiteVerdict::identity).isEmpty()
                    && !Containers.isAskedItsCapacity(made),
                "a cleared one behaves as a new one does")
            .covering(charge -> !fills || Objects.toString(charge.type(), "").endsWith("[]")));
  }

  private static boolean hasInitialiser(Instruction made) {
    List<Instruction> all = made.method().instructions();
    return made.isNewArray() && all.get(all.indexOf(made) + 1).opcode() == Opcodes.DUP;
  }

  /** An array of a fixed size that a constructor puts in a field, to read or write through. */
  private static boolean isOwnedBuffer(Instruction at) {
    return at.isNewArray()
        && Set.of("byte[]", "char[]").contains(at.type())
        && at.method().id().name().equals("<init>")
        && at.operand(0).filter(Instruction::isConstant).isPresent()
        && at.onlyUse().filter(use -> use.user().opcode() == Opcodes.PUTFIELD).isPresent();
  }

  private static Optional<Fix> matcher(Candidate candidate) {
    Instruction at = candidate.at();
    boolean alone = Destination.isOnly(at, use -> use.receives(MATCHING) && use.hasOneSource());
    if (!alone && !candidate.stays(at)) {
      return Optional.empty();
    }
    boolean samePattern = at.operand(0).filter(candidate.code()::isConstantField).isPresent();
    return Optional.of(
        fix(at, Instruction.simple(MATCHER), "reset", Reach.inLoop(at))
            .provided(alone, "only one is in use at a time")
            .provided(samePattern, "there is one for each pattern"));
  }

  private static Fix fix(Instruction made, String type, String verb, boolean inLoop) {
    String subject = "The " + type + made.variable().map(name -> " " + name).orElse("");
    return inLoop
        ? Fix.of("%s dies in each turn. Make it before the loop, and %s it.", subject, verb)
        : Fix.of(
                "%s never outlives the call. Keep one in a field or a ThreadLocal, and %s it.",
                subject, verb)
            .provided("no other thread or nested call uses it meanwhile");
  }
}
