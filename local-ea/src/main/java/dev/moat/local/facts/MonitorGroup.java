package dev.moat.local.facts;

import com.google.common.collect.Sets;
import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.AbstractValue;
import dev.moat.local.state.EscapeState;
import dev.moat.program.classfile.DefUse;
import dev.moat.program.flow.ObjectEffect;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;

/**
 * The instructions that may use the monitors of the same objects, and so can only go together. They
 * can if no other thread reaches those objects, and nothing needs the monitor to be held.
 *
 * <pre>{@code
 * Object own = new Object();
 * synchronized (own) { own.notify(); }  // without the monitor, notify throws
 * }</pre>
 */
public final class MonitorGroup {
  private final MethodDetails details;
  private final SortedMap<Integer, AbstractValue> members = new TreeMap<>();

  /** They never run, but HotSpot compiles no method whose monitors are not paired on every path. */
  private final Set<Integer> dead = new HashSet<>();

  /**
   * Why the monitors must stay.
   *
   * @param site the instruction that makes an object which escapes; else -1
   */
  public record Obstacle(int at, String text, int site) {}

  private MonitorGroup(MethodDetails details) {
    this.details = details;
  }

  public static boolean usesMonitor(AbstractInsnNode instruction) {
    return instruction.getOpcode() == Opcodes.MONITORENTER
        || instruction.getOpcode() == Opcodes.MONITOREXIT;
  }

  /** The group of a {@code monitorenter} or {@code monitorexit}. */
  public static MonitorGroup of(MethodDetails details, int at) {
    DefUse chains = DefUse.of(details.code());
    MonitorGroup group =
        ofOperand(
            details,
            runs(details, at)
                ? at
                : twins(chains, at).filter(twin -> runs(details, twin)).findFirst().orElse(at),
            0);
    for (int before = 0; before < group.members.size(); ) {
      before = group.members.size();
      Set<EscapeState> locked = group.objects();
      for (int other = 0; other < details.code().size(); other++) {
        AbstractValue value =
            usesMonitor(details.code().instruction(other))
                ? details.value(other, new FrameSlot(true, 0))
                : null;
        if (value != null
            && Arrays.stream(value.objects())
                .anyMatch(object -> object.isLocal() && locked.contains(object.escape()))) {
          group.members.put(other, value);
        }
      }
    }
    for (int member : group.members.keySet()) {
      twins(chains, member).filter(twin -> !runs(details, twin)).forEach(group.dead::add);
    }
    return group;
  }

  private static boolean runs(MethodDetails details, int at) {
    return details.value(at, new FrameSlot(true, 0)) != null;
  }

  /** The instructions that use the monitor of the same variable as one. */
  private static IntStream twins(@Nullable DefUse chains, int at) {
    if (chains == null || chains.definitions(at, 0).contains(DefUse.UNKNOWN)) {
      return IntStream.empty();
    }
    return IntStream.range(0, chains.code().size())
        .filter(
            other ->
                usesMonitor(chains.code().instruction(other))
                    && chains.definitions(other, 0).equals(chains.definitions(at, 0)));
  }

  /** One instruction alone, such as a call of a synchronized method with its receiver. */
  public static MonitorGroup ofOperand(MethodDetails details, int at, int depth) {
    MonitorGroup group = new MonitorGroup(details);
    group.members.put(
        at,
        Objects.requireNonNullElse(
            details.value(at, new FrameSlot(true, depth)), AbstractValue.NOTHING));
    return group;
  }

  public List<Integer> instructions() {
    return Sets.union(members.keySet(), dead).stream().sorted().toList();
  }

  /**
   * Null if the monitors can go.
   *
   * @param mayWait whether the call at an ordinal may wait, notify or ask who holds a monitor
   */
  public @Nullable Obstacle obstacle(IntPredicate mayWait) {
    for (Map.Entry<Integer, AbstractValue> member : members.entrySet()) {
      Obstacle found = obstacle(member.getKey(), member.getValue());
      if (found != null) {
        return found;
      }
    }
    Set<EscapeState> locked = objects();
    boolean isCall = !usesMonitor(details.code().instruction(members.firstKey()));
    for (int at = 0; at < details.code().size(); at++) {
      ProgramPoint point = details.point(at);
      if (point != null
          && (isCall ? members.containsKey(at) : !members.containsKey(at))
          && locked.stream().anyMatch(escape -> ObjectEffect.LOCK.in(point.effects(escape)))
          && mayWait.test(at)) {
        return new Obstacle(
            at, "makes a call that may wait on the object, notify it or ask who holds it", -1);
      }
    }
    return null;
  }

  private @Nullable Obstacle obstacle(int at, AbstractValue value) {
    if (Arrays.stream(value.objects()).noneMatch(AbstractObject::isObject)) {
      return new Obstacle(at, "locks a value that the local pass did not follow", -1);
    }
    for (AbstractObject object : value.objects()) {
      if (object.isObject() && !object.isLocal()) {
        return new Obstacle(at, "locks an object that this call may not have made", -1);
      }
      if (object.isLocal() && object.escape().routes() != 0) {
        return new Obstacle(
            at,
            "locks an object that may leave the frame",
            object.escape().is(EscapeState.Trait.OWN) ? object.escape().at() : -1);
      }
    }
    return details.code().instruction(at).getOpcode() == Opcodes.MONITORENTER
            && !value.isNeverNull()
        ? new Obstacle(at, "may lock null, and must then throw", -1)
        : null;
  }

  private Set<EscapeState> objects() {
    return members.values().stream()
        .flatMap(value -> Arrays.stream(value.objects()))
        .filter(AbstractObject::isLocal)
        .map(AbstractObject::escape)
        .collect(Collectors.toSet());
  }
}
