package dev.moat.advice.objects;

import dev.moat.advice.code.DataFlow;
import dev.moat.advice.code.Expressions;
import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.ProgramCode;
import dev.moat.advice.code.Varargs;
import dev.moat.advice.idiom.Containers;
import dev.moat.advice.rule.AdviceRule;
import dev.moat.advice.rule.Candidate;
import dev.moat.advice.rule.Destination;
import dev.moat.advice.rule.Fix;
import dev.moat.api.Route;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.objectweb.asm.Opcodes;

/**
 * An object that is returned only to be taken apart.
 *
 * <pre>{@code
 * Range range = find(text); use(range.start, range.end);  // becomes: a packed long
 * }</pre>
 */
public final class WrapperRule implements AdviceRule {
  private static final Set<String> FACTORIES =
      Set.of(
          "java.util.Optional#of",
          "java.util.Optional#ofNullable",
          "java.util.Map#entry",
          "kotlin.TuplesKt#to");
  private static final Set<String> ROOTS = Set.of("java/lang/Object", "java/lang/Record");
  private static final Set<String> GETTERS =
      Set.of("isPresent", "isEmpty", "get", "orElse", "getKey", "getValue");

  @Override
  public String kind() {
    return "wrapper";
  }

  @Override
  public Optional<Fix> match(Candidate candidate) {
    Instruction at = candidate.at();
    ProgramCode code = candidate.code();
    if (!candidate.isProfiled()) {
      return code.callee(at).stream()
          .filter(callee -> code.inputs().contains(callee.id().className()) && unpacks(at, code))
          .flatMap(callee -> callee.instructions().stream())
          .filter(made -> isWrapper(made, code) && isReturned(made) && candidate.stays(at))
          .findFirst()
          .map(made -> fix(made, at, candidate));
    }
    if (!isWrapper(at, code)) {
      return Optional.empty();
    }
    if (at.owner().equals("java.util.Optional") && unpacks(at, code)) {
      return Optional.of(
          Fix.of("The Optional is unpacked at once. Test the value for null.")
              .provided("an absent value is treated as before"));
    }
    return candidate
        .destination(
            at,
            value ->
                !value.equals(at)
                    && (unpacks(value, code)
                        || isStep(value, at.type(), code)
                        || candidate.stays(value)))
        .map(end -> end.confine(fix(at, end.value(), candidate)));
  }

  private static boolean isWrapper(Instruction made, ProgramCode code) {
    return made.isNewArray()
        ? made.operand(0).filter(Instruction::isConstant).isPresent()
        : FACTORIES.contains(made.member())
            || (made.isNew()
                && !Containers.isContainer(made.type(), code)
                && !made.type().equals("java.lang.String"));
  }

  private static boolean isReturned(Instruction made) {
    return made.uses().stream().anyMatch(use -> use.user().opcode() == Opcodes.ARETURN);
  }

  private static Fix fix(Instruction made, Instruction call, Candidate candidate) {
    ProgramCode code = candidate.code();
    String type = Instruction.simple(made.type());
    List<Instruction> callers = code.callers(made.method());
    if (callers.isEmpty()
        || !callers.stream().allMatch(each -> each.isCall() && unpacks(each, code))) {
      return Fix.of(
              "The %s is returned to %s, and dies there. Work on its fields there, or fill in one that the caller reuses.",
              type, call.where())
          .provided(candidate.stays(call), "nothing keeps it there")
          .provided("other callers still get an object of their own");
    }
    boolean onlyReturned =
        candidate
            .verdict(made)
            .filter(site -> site.routes().equals(Set.of(Route.RETURN)) && isPlain(made, code))
            .isPresent();
    return Fix.of(
            "Every caller only unpacks the %s, as in %s. Return its one value, pack its numbers into a long, or fill in one that the caller reuses once it is done with the last.",
            type, call.where())
        .provided(
            onlyReturned && callers.stream().allMatch(candidate::stays), "nothing else keeps it")
        .provided(
            made.opcode() != Opcodes.NEW
                || code.callee(made.invocation()).filter(WrapperRule::onlyStores).isPresent(),
            "you keep what its constructor checks and does")
        .provided(
            made.method().is(Opcodes.ACC_PRIVATE),
            "no code outside the inputs calls or overrides " + made.method().id().name());
  }

  private static boolean unpacks(Instruction call, ProgramCode code) {
    return Destination.isOnly(
        call,
        use ->
            use.user().opcode() == Opcodes.GETFIELD
                || use.user().opcode() == Opcodes.IFNULL
                || use.user().opcode() == Opcodes.IFNONNULL
                || Containers.readsArray(use)
                || (use.receives(GETTERS)
                    && use.user()
                        .owner()
                        .matches("java\\.util\\.(Optional|Map\\$Entry)|scala\\.Option"))
                || (use.isReceiver()
                    && code.callee(use.user()).filter(WrapperRule::isGetter).isPresent()));
  }

  /**
   * Whether an immutable value only goes into further calls on its class, as in {@code a.add(b)}.
   */
  private static boolean isStep(Instruction call, String type, ProgramCode code) {
    return Destination.isOnly(
            call,
            use -> use.user().isCall() && (use.isReceiver() || use.user().owner().equals(type)))
        && code.inputs().contains(type)
        && code.find(type).stream()
            .flatMap(owner -> owner.node().fields.stream())
            .allMatch(field -> (field.access & (Opcodes.ACC_FINAL | Opcodes.ACC_STATIC)) != 0);
  }

  /** Whether nothing is done with an object but to set its fields and return it. */
  private static boolean isPlain(Instruction made, ProgramCode code) {
    Predicate<DataFlow> onlySets =
        constructor ->
            !constructor.parameters().isEmpty()
                && constructor.parameters().get(0).uses().stream()
                    .allMatch(use -> use.index() == 0 && use.user().opcode() == Opcodes.PUTFIELD)
                && ROOTS.contains(constructor.owner().node().superName);
    return made.uses().stream()
            .allMatch(use -> use.user().opcode() == Opcodes.ARETURN || Varargs.fills(use))
        && (made.isNewArray() || code.callee(made.invocation()).filter(onlySets).isPresent());
  }

  private static boolean onlyStores(DataFlow constructor) {
    return constructor.instructions().stream()
        .allMatch(
            step ->
                Expressions.isPlain(step)
                    || step.opcode() == Opcodes.RETURN
                    || (step.opcode() == Opcodes.PUTFIELD
                        && constructor.isThis(step.operands().get(0)))
                    || (step.name().equals("<init>")
                        && ROOTS.contains(step.owner().replace('.', '/'))));
  }

  private static boolean isGetter(DataFlow method) {
    List<Instruction> body = method.instructions();
    return body.size() == 3 && body.get(1).opcode() == Opcodes.GETFIELD;
  }
}
