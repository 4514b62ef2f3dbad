package dev.moat.callgraph.reach.steady;

import dev.moat.callgraph.types.context.TypedBody;
import dev.moat.program.classfile.DefUse;
import dev.moat.program.classfile.Site;
import dev.moat.program.symbol.FieldRef;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * An instruction or a parameter under some calls, and the value that it defines. A thread-local
 * variable counts as a field of its {@code ThreadLocal}.
 *
 * @param at an ordinal, or another {@link DefUse definition}
 * @param caller the call that led into the body; null for the method that is asked about
 * @param room how many more calls may be entered
 */
record Point(TypedBody body, int at, @Nullable Point caller, int room) {
  static final String THREAD_LOCAL = "java/lang/ThreadLocal";
  static final FieldRef LOCAL_VALUE = new FieldRef(THREAD_LOCAL, "value", "Ljava/lang/Object;");

  private static final int MAX_SOURCES = 64;
  private static final Pattern ARRAY_FACTORY =
      Pattern.compile("java/util/Arrays#copyOf|java/lang/reflect/Array#newInstance");
  private static final Pattern BUFFER_FACTORY =
      Pattern.compile("java/nio/\\w+Buffer#allocate(Direct)?");

  /** Another instruction of the same call. */
  Point beside(int other) {
    return new Point(body, other, caller, room);
  }

  /** An instruction of a method that this call runs. */
  Point inside(TypedBody callee, int other) {
    return new Point(callee, other, this, room - 1);
  }

  /** All the instructions of the same call. */
  Stream<Point> all() {
    return Arrays.stream(body.instructions()).mapToObj(this::beside);
  }

  /** The instructions of the methods that this call runs; none unless all are known. */
  Stream<Point> inside() {
    List<TypedBody> callees = room > 0 && at >= 0 ? body.callees(at) : null;
    return Stream.ofNullable(callees)
        .flatMap(List::stream)
        .flatMap(callee -> inside(callee, 0).all());
  }

  /** The calls that lead here, and then this. */
  List<Point> chain() {
    List<Point> chain = caller == null ? new ArrayList<>() : caller.chain();
    chain.add(this);
    return chain;
  }

  /** Whether it is some instruction of a method, under whatever calls. */
  boolean isAt(TypedBody other, int ordinal) {
    return at == ordinal && body.call().method().equals(other.call().method());
  }

  /** Negative if it is no instruction. */
  int opcode() {
    return at < 0 ? -1 : body.instruction(at).getOpcode();
  }

  @Nullable Long literal() {
    return at < 0 ? null : DefUse.literal(body.instruction(at));
  }

  /** Such as {@code java/lang/Math#max}; empty if it is no call. */
  String called() {
    return at >= 0 && body.instruction(at) instanceof MethodInsnNode call
        ? call.owner + "#" + call.name
        : "";
  }

  boolean isCall() {
    return at >= 0 && body.instruction(at) instanceof MethodInsnNode;
  }

  boolean callsThreadLocal(String name) {
    return at >= 0
        && body.instruction(at) instanceof MethodInsnNode call
        && call.name.equals(name)
        && (call.owner.equals(THREAD_LOCAL)
            || call.owner.equals("java/lang/InheritableThreadLocal"));
  }

  @Nullable FieldRef loaded() {
    if (opcode() == Opcodes.GETFIELD || opcode() == Opcodes.GETSTATIC) {
      return body.field(at);
    }
    return callsThreadLocal("get") ? LOCAL_VALUE : null;
  }

  @Nullable FieldRef stored() {
    if (opcode() == Opcodes.PUTFIELD || opcode() == Opcodes.PUTSTATIC) {
      return body.field(at);
    }
    return callsThreadLocal("set") ? LOCAL_VALUE : null;
  }

  /** The object that a load or a store is about; nothing for a static field. */
  List<Point> holder() {
    return opcode() == Opcodes.GETSTATIC || opcode() == Opcodes.PUTSTATIC ? List.of() : operand(0);
  }

  /** What is stored or returned, or the length of the storage that is made. */
  List<Point> lastOperand() {
    return operand(Math.max(0, operandCount() - 1));
  }

  /** Whether it makes an array or a buffer, whose length is its last operand. */
  boolean makesStorage() {
    return opcode() == Opcodes.NEWARRAY
        || opcode() == Opcodes.ANEWARRAY
        || (opcode() == Opcodes.INVOKESTATIC
            && ((MethodInsnNode) body.instruction(at)).desc.contains("I)")
            && (BUFFER_FACTORY.matcher(called()).matches()
                || (ARRAY_FACTORY.matcher(called()).matches() && operandCount() == 2)));
  }

  boolean allocates() {
    return at >= 0 && (Site.at(at, body.instruction(at)) != null || makesStorage());
  }

  int operandCount() {
    return at < 0 ? 0 : body.operandCount(at);
  }

  /** Where an operand comes from, seen through casts, arguments and results. */
  List<Point> operand(int position) {
    Set<Point> seen = new HashSet<>();
    List<Point> sources = new ArrayList<>();
    follow(position, seen, sources);
    return seen.size() > MAX_SOURCES ? List.of(beside(DefUse.UNKNOWN)) : sources;
  }

  private void follow(int position, Set<Point> seen, List<Point> sources) {
    for (int definition : body.definitions(at, position)) {
      Point source = beside(definition);
      if (seen.size() > MAX_SOURCES || !seen.add(source)) {
        continue;
      }
      if (DefUse.isParameter(definition) && caller != null) {
        caller.follow(DefUse.parameter(definition), seen, sources);
      } else if (source.opcode() == Opcodes.CHECKCAST) {
        source.follow(0, seen, sources);
      } else if (source.isFollowed()) {
        source
            .inside()
            .filter(exit -> exit.body.graph().isReturn(exit.at))
            .forEach(exit -> exit.follow(0, seen, sources));
      } else {
        sources.add(source);
      }
    }
  }

  private boolean isFollowed() {
    return room > 0
        && isCall()
        && !isArithmetic()
        && loaded() == null
        && !makesStorage()
        && body.callees(at) != null;
  }

  /** Whether it is a call that is taken for an operator. */
  boolean isArithmetic() {
    String called = called();
    return (called.startsWith("java/lang/Math#") && !called.endsWith("#random"))
        || findsHighestBit();
  }

  boolean findsHighestBit() {
    return called().endsWith("#numberOfLeadingZeros") || called().endsWith("#highestOneBit");
  }
}
