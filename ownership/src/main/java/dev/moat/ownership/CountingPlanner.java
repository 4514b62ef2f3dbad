package dev.moat.ownership;

import static java.util.Objects.requireNonNull;

import dev.moat.ipo.Engine;
import dev.moat.ipo.query.DeclaredField;
import dev.moat.local.code.CallSite;
import dev.moat.local.facts.FrameSlot;
import dev.moat.local.facts.MethodDetails;
import dev.moat.local.facts.ProgramPoint;
import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.AbstractValue;
import dev.moat.local.state.EscapeState;
import dev.moat.local.verdict.LoopLifetime;
import dev.moat.local.verdict.Refinement;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;

/**
 * Plans reference counting for one method. Counting everything means that an allocation starts with
 * one count, and that every load, store, argument and result of a reference is a retain with a
 * release. The plan says which of those pairs can go. The release of an allocation's own count is
 * the final one, and is never dropped: it only moves to a new owner, or becomes the end of the
 * object's lifetime.
 */
public final class CountingPlanner {
  private final Engine engine;
  private final MethodDetails details;
  private final ArgumentPassing arguments;
  private final List<Decision> decisions = new ArrayList<>();

  /** What is counted. */
  public enum Subject {
    OBJECT,
    LOAD,
    STORE,
    ARGUMENT,
    RESULT
  }

  /** Why a decision was taken; the reason determines it. */
  public enum Reason {
    FRAME_OBJECT,
    NULL,
    BORROWED,
    FINAL_FIELD,
    LAST_USE,
    ONE_THREAD,
    MAY_BE_SHARED
  }

  /**
   * One decision.
   *
   * @param position that of an argument, counting the receiver; otherwise -1
   */
  public record Decision(int at, Subject subject, int position, Reason reason) {}

  private CountingPlanner(Engine engine, MethodDetails details) {
    this.engine = engine;
    this.details = details;
    this.arguments = new ArgumentPassing(engine, details, /* separateParameters= */ true);
  }

  public static List<Decision> plan(Engine engine, MethodDetails details) {
    CountingPlanner planner = new CountingPlanner(engine, details);
    IntStream.range(0, details.code().size()).forEach(planner::decide);
    return List.copyOf(planner.decisions);
  }

  private void decide(int at) {
    AbstractInsnNode instruction = details.code().instruction(at);
    CallSite call = CallSite.of(instruction);
    arguments
        .of(at)
        .forEach(
            (position, mode) -> {
              Reason reason = handOver(at, requireNonNull(call).depthOf(position));
              boolean borrowed =
                  mode == ArgumentPassing.Mode.BORROW
                      && reason != Reason.FRAME_OBJECT
                      && reason != Reason.NULL;
              decisions.add(
                  new Decision(
                      at, Subject.ARGUMENT, position, borrowed ? Reason.BORROWED : reason));
            });
    Refinement.Verdict site = details.refinement().sites().get(at);
    if (site != null) {
      add(at, Subject.OBJECT, reasonFor(site));
    }
    if (instruction instanceof FieldInsnNode field && Types.ofDescriptor(field.desc) == null) {
      return;
    }
    switch (instruction.getOpcode()) {
      case Opcodes.GETFIELD, Opcodes.GETSTATIC, Opcodes.AALOAD -> add(at, Subject.LOAD, load(at));
      case Opcodes.PUTFIELD, Opcodes.PUTSTATIC, Opcodes.AASTORE ->
          add(at, Subject.STORE, handOver(at, 0));
      case Opcodes.ARETURN, Opcodes.ATHROW -> add(at, Subject.RESULT, handOver(at, 0));
      default -> {}
    }
  }

  private void add(int at, Subject subject, Reason reason) {
    decisions.add(new Decision(at, subject, -1, reason));
  }

  private static Reason reasonFor(Refinement.Verdict site) {
    if (site.routes() != 0) {
      return Reason.MAY_BE_SHARED;
    }
    return site.loop() == LoopLifetime.CARRIED ? Reason.ONE_THREAD : Reason.FRAME_OBJECT;
  }

  private Reason handOver(int at, int depth) {
    FrameSlot place = new FrameSlot(true, depth);
    Reason reason = reasonFor(details.value(at, place));
    boolean counted = reason == Reason.ONE_THREAD || reason == Reason.MAY_BE_SHARED;
    return counted && details.isUnique(at, place) ? Reason.LAST_USE : reason;
  }

  private Reason load(int at) {
    ProgramPoint point = details.point(at);
    if (point != null
        && details.code().instruction(at) instanceof FieldInsnNode field
        && isPinned(field, point)) {
      return Reason.FINAL_FIELD;
    }
    return reasonFor(point == null ? null : point.result());
  }

  /**
   * A final field keeps its count for as long as its holder lives, and a parameter outlives the
   * call.
   */
  private boolean isPinned(FieldInsnNode access, ProgramPoint point) {
    FieldRef field = engine.facts().ask(new DeclaredField(FieldRef.of(access))).orElse(null);
    ClassFile owner = field == null ? null : engine.program().find(field.owner());
    return field != null
        && owner != null
        && owner.declaresFinal(field)
        && !details.code().method().name().startsWith("<")
        && (access.getOpcode() == Opcodes.GETSTATIC
            || point.frame().peek(0).name() < AbstractValue.UNNAMED)
        && !isReassigned(field, owner);
  }

  /**
   * Old class files may write a final field in any method, and the JVM itself writes the standard
   * streams.
   */
  private static boolean isReassigned(FieldRef field, ClassFile owner) {
    return field.owner().equals("java/lang/System")
        || owner.methods().stream()
            .filter(member -> !member.ref().name().startsWith("<"))
            .flatMap(
                member -> Arrays.stream(owner.code(member.ref()).node().instructions.toArray()))
            .anyMatch(
                instruction ->
                    instruction instanceof FieldInsnNode access
                        && access.name.equals(field.name())
                        && (access.getOpcode() == Opcodes.PUTFIELD
                            || access.getOpcode() == Opcodes.PUTSTATIC));
  }

  private Reason reasonFor(@Nullable AbstractValue value) {
    if (value == null || !value.isReference()) {
      return Reason.MAY_BE_SHARED;
    }
    List<Reason> reasons =
        Arrays.stream(value.objects())
            .filter(object -> object.kind() != AbstractObject.Kind.NULL)
            .map(this::reasonFor)
            .toList();
    return reasons.isEmpty() ? Reason.NULL : Collections.max(reasons);
  }

  private Reason reasonFor(AbstractObject object) {
    if (!object.isLocal()) {
      return object.isObject() ? Reason.MAY_BE_SHARED : Reason.ONE_THREAD;
    }
    if (object.escape().is(EscapeState.Trait.OWN)) {
      return reasonFor(details.refinement().site(object.escape().at()));
    }
    return details.routesOf(object) == 0 ? Reason.ONE_THREAD : Reason.MAY_BE_SHARED;
  }
}
