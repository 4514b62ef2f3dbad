package dev.moat.advice.profile;

import dev.moat.advice.code.DataFlow;
import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.ProgramCode;
import dev.moat.advice.idiom.EnumValues;
import dev.moat.advice.profile.AllocationProfile.Entry;
import dev.moat.advice.profile.AllocationProfile.Frame;
import dev.moat.api.MethodId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * Charges a sample to the innermost frame that has a line in the inputs.
 *
 * <p>The code that ran may not be the code that is analysed: an agent shifts offsets, and the
 * optimiser inlines calls and adds variants. Both keep lines. So a frame is sought by its line and
 * by what it did, and its offset only decides between equals.
 */
public final class Attribution {
  private static final Pattern VARIANT = Pattern.compile("\\$moat\\d+$");
  private static final int MAX_INLINING = 3;

  private final ProgramCode code;
  private final Map<Frame, List<Instruction>> lines = new HashMap<>();

  public Attribution(ProgramCode code) {
    this.code = code;
  }

  /** Empty if no frame is in the inputs. */
  public Optional<Charge> charge(Entry entry) {
    List<Frame> stack = entry.stack().stream().filter(frame -> !isHidden(frame)).toList();
    for (int depth = 0; depth < stack.size(); depth++) {
      List<Instruction> onLine = onLine(stack.get(depth));
      if (onLine.isEmpty() || (depth + 1 < stack.size() && isGenerated(onLine.get(0).method()))) {
        continue;
      }
      List<Frame> below = new ArrayList<>(stack.subList(0, depth));
      Collections.reverse(below);
      Predicate<Instruction> fits =
          below.isEmpty() ? made -> makes(made, entry.type()) : call -> calls(call, below.get(0));
      Frame frame = stack.get(depth);
      Optional<Instruction> found = seek(frame, fits);
      Instruction at =
          found
              .or(() -> best(onLine.stream().filter(Instruction::mayAllocate).toList(), frame))
              .orElse(onLine.get(0));
      return Optional.of(
          new Charge(
              subject(at),
              below,
              stack.subList(depth + 1, stack.size()),
              entry.type(),
              entry.bytes(),
              found.isPresent() && below.stream().noneMatch(this::hasMoved)));
    }
    return Optional.empty();
  }

  /** The instruction by which a frame of the inputs calls a method. */
  public Optional<Instruction> call(Frame caller, MethodId callee) {
    return best(
        onLine(caller).stream().filter(call -> call.name().equals(callee.name())).toList(), caller);
  }

  /** An intrinsic such as {@code clone} leaves no frame, so then only the offset tells. */
  private Optional<Instruction> seek(Frame frame, Predicate<Instruction> fits) {
    List<Instruction> onLine = onLine(frame);
    Optional<Instruction> exact =
        onLine.stream().filter(at -> at.offset() == frame.offset() && at.mayAllocate()).findFirst();
    return best(onLine.stream().filter(fits).toList(), frame)
        .or(() -> exact.filter(at -> code.callee(at).filter(this::isInput).isEmpty()))
        .or(() -> inlined(onLine, fits))
        .or(() -> exact);
  }

  /** What a constructor outside the inputs allocates belongs to the new object. */
  private static Instruction subject(Instruction at) {
    return at.name().equals("<init>") ? at.operand(0).filter(Instruction::isNew).orElse(at) : at;
  }

  /** Whether a frame is of a method of the inputs that no longer has its line. */
  private boolean hasMoved(Frame frame) {
    return code.inputs().contains(frame.method().className())
        && onLine(frame).isEmpty()
        && code.method(frame.method()).isPresent();
  }

  /** The one instruction that fits among the nearest callees of a line. */
  private Optional<Instruction> inlined(List<Instruction> line, Predicate<Instruction> fits) {
    List<Instruction> level = line;
    for (int depth = 0; depth < MAX_INLINING; depth++) {
      level =
          level.stream()
              .flatMap(call -> code.callee(call).filter(this::isInput).stream())
              .distinct()
              .flatMap(callee -> callee.instructions().stream())
              .toList();
      List<Instruction> found = level.stream().filter(fits).toList();
      if (!found.isEmpty()) {
        return found.size() == 1 ? Optional.of(found.get(0)) : Optional.empty();
      }
    }
    return Optional.empty();
  }

  private boolean isInput(DataFlow method) {
    return code.inputs().contains(method.id().className());
  }

  private static Optional<Instruction> best(List<Instruction> equals, Frame frame) {
    return equals.stream()
        .min(Comparator.comparingInt(at -> Math.abs(at.offset() - frame.offset())));
  }

  private List<Instruction> onLine(Frame frame) {
    return lines.computeIfAbsent(frame, this::findLine);
  }

  private List<Instruction> findLine(Frame frame) {
    MethodId id = frame.method();
    Integer line = frame.line();
    if (!code.inputs().contains(id.className())) {
      return List.of();
    }
    Optional<DataFlow> declared = code.method(id);
    String original = VARIANT.matcher(id.name()).replaceFirst("");
    Stream<DataFlow> methods =
        declared.isPresent() || line == null
            ? declared.stream()
            : code.find(id.className()).stream()
                .flatMap(owner -> owner.methods(method -> method.name.equals(original)));
    return methods
        .flatMap(method -> method.instructions().stream())
        .filter(at -> line == null ? at.offset() == frame.offset() : at.compiledLine() == line)
        .toList();
  }

  private static boolean makes(Instruction at, @Nullable String type) {
    return type == null
        ? at.mayAllocate()
        : (at.isNew() && at.type().equals(type)) || (at.isLambda() && type.contains("$$Lambda"));
  }

  private static boolean calls(Instruction at, Frame callee) {
    return (at.isCall() && at.name().equals(callee.method().name()))
        || (at.opcode() == Opcodes.INVOKEDYNAMIC && isConcatOrHandle(callee.method().className()));
  }

  private static boolean isConcatOrHandle(String className) {
    return className.startsWith("java.lang.invoke.") || className.contains("StringConcat");
  }

  /** The classes that the JVM spins for lambdas and method handles. */
  private static boolean isHidden(Frame frame) {
    String name = frame.method().className();
    return name.contains("$$Lambda")
        || name.contains("LambdaForm$")
        || (name.endsWith("$Holder") && name.startsWith("java.lang.invoke."));
  }

  /** A bridge and an enum's {@code values} have no line that anybody could change. */
  private static boolean isGenerated(DataFlow method) {
    return method.is(Opcodes.ACC_BRIDGE)
        || EnumValues.isDeclaredBy(method.owner().node(), method.id());
  }
}
