package dev.moat.advice.storage;

import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.ProgramCode;
import dev.moat.advice.code.Reach;
import dev.moat.advice.idiom.Builders;
import dev.moat.advice.idiom.Containers;
import dev.moat.advice.profile.AllocationProfile.Frame;
import dev.moat.advice.profile.Charge;
import dev.moat.advice.rule.AdviceRule;
import dev.moat.advice.rule.Candidate;
import dev.moat.advice.rule.Fix;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.objectweb.asm.Opcodes;

/**
 * A collection or a builder that grows from its default size, and copies itself each time.
 *
 * <pre>{@code
 * new ArrayList<>()  // becomes: new ArrayList<>(source.size())
 * }</pre>
 */
public final class PresizeRule implements AdviceRule {
  private static final Pattern GROWTH = Pattern.compile("grow|resize|rehash|ensureCapacity.*");

  /** The last array is needed, and is about as large as all before it together. */
  private static final double SAVED = 0.5;

  @Override
  public String kind() {
    return "presize";
  }

  @Override
  public Optional<Fix> match(Candidate candidate) {
    Instruction at = candidate.at();
    ProgramCode code = candidate.code();
    if (!at.hasReceiver() || !Containers.isContainer(at.owner(), code)) {
      return Optional.empty();
    }
    Optional<Instruction> made = creation(Builders.receiverOf(at), code);
    boolean unsized = made.filter(site -> site.arguments().isEmpty()).isPresent();
    if (!candidate.isProfiled() && !(unsized && addsOnEveryTurn(at, made.get()))) {
      return Optional.empty();
    }
    Predicate<Charge> first = charge -> grows(charge) && isFirstStorage(charge, code);
    Predicate<Charge> later = charge -> grows(charge) && !first.test(charge);
    String type = made.map(Instruction::type).orElse(at.owner());
    String subject =
        "The " + Instruction.simple(type) + made.map(site -> " from " + site.where()).orElse("");
    Fix fix =
        candidate.bytes(first) > candidate.bytes(later)
            ? Fix.of(
                    "%s seldom outgrows its first array. If it holds only a few elements, give it that capacity.",
                    subject)
                .covering(first.and(charge -> unsized))
            : Fix.of(
                    "%s grows by copying. Give it its final size when it is made%s.",
                    subject,
                    made.filter(Builders::isExpression).isPresent()
                        ? ", as + does once it is compiled for Java 9 or later"
                        : "")
                .covering(later);
    boolean ordered =
        Containers.hidesCapacity(type)
            || Builders.isBuilder(type)
            || code.isSubtype(type, "java.util.List");
    return Optional.of(
        fix.saving(SAVED)
            .provided(ordered, "nothing relies on the order of its elements")
            .provided(
                !Containers.isAskedItsCapacity(Builders.receiverOf(at)),
                "nothing relies on its capacity"));
  }

  /** The {@code new} of a value, or of the field that it is read from if that has only one. */
  private static Optional<Instruction> creation(Instruction value, ProgramCode code) {
    if (value.opcode() != Opcodes.GETFIELD) {
      return Optional.of(value).filter(Instruction::isNew);
    }
    List<Instruction> stored =
        code.accesses(value, Opcodes.PUTFIELD).stream()
            .flatMap(store -> store.operands().stream().skip(1).flatMap(Set::stream))
            .filter(source -> source.opcode() != Opcodes.ACONST_NULL)
            .toList();
    return stored.stream().findFirst().filter(only -> stored.size() == 1 && only.isNew());
  }

  /** Then the number of turns is the size. */
  private static boolean addsOnEveryTurn(Instruction add, Instruction made) {
    return Set.of("add", "put").contains(add.name())
        && Set.of("java.util.ArrayList", "java.util.HashMap", "java.util.HashSet")
            .contains(made.type())
        && made.method().equals(add.method())
        && Reach.after(add, Set.of(made)).stream()
            .filter(step -> step.opcode() == Opcodes.IINC || step.name().equals("hasNext"))
            .anyMatch(
                step ->
                    Reach.after(step, Set.of(made)).contains(add)
                        && !Reach.after(step, Set.of(add, made)).contains(step));
  }

  private static boolean grows(Charge charge) {
    return charge.below().stream()
        .anyMatch(frame -> GROWTH.matcher(frame.method().name()).matches());
  }

  /** A list's {@code grow} and a map's {@code putVal} each have a line for the first array. */
  private static boolean isFirstStorage(Charge charge, ProgramCode code) {
    for (Frame frame : charge.below()) {
      Predicate<Instruction> makesIt =
          switch (frame.method().className() + "#" + frame.method().name()) {
            case "java.util.ArrayList#grow" -> Instruction::isNewArray;
            case "java.util.HashMap#putVal" -> call -> call.name().equals("resize");
            default -> other -> false;
          };
      if (code.method(frame.method()).stream()
          .flatMap(method -> method.instructions().stream().filter(makesIt).limit(1))
          .anyMatch(line -> Objects.equals(line.compiledLine(), frame.line()))) {
        return true;
      }
    }
    return false;
  }
}
