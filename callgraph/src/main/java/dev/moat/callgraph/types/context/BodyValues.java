package dev.moat.callgraph.types.context;

import dev.moat.callgraph.Dispatcher;
import dev.moat.callgraph.code.InstructionGraph;
import dev.moat.program.classfile.DefUse;
import dev.moat.program.classfile.Member;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;

/** Evaluates the definitions of a method on demand, for one set of arguments. */
final class BodyValues {
  private static final int MAX_NESTING = 40;
  private static final int MAX_ROUNDS = 8;

  final TypedCall call;
  final DefUse uses;
  private final ContextTypes types;
  private final ValueRules rules;
  private final Map<Integer, KnownValue> values = new HashMap<>();
  private final Map<Integer, Integer> decided = new HashMap<>();
  private BitSet live = new BitSet();
  private boolean followsCalls;
  private int nesting;

  /**
   * Finds the instructions that may run.
   *
   * @param depth how many results and fields in a row may still be followed
   */
  BodyValues(ContextTypes types, TypedCall call, DefUse uses, InstructionGraph graph, int depth) {
    this.types = types;
    this.call = call;
    this.uses = uses;
    this.rules = new ValueRules(types, this, depth);
    if (!types.options.prunes() || uses.code().hasSubroutines() || !prune(graph)) {
      decided.clear();
      live = graph.reached(0, (from, to) -> true);
    }
    values.clear();
    followsCalls = true;
  }

  /** Optimistic, as conditional constant propagation is. False if it does not settle in time. */
  private boolean prune(InstructionGraph graph) {
    for (int round = 0; round < MAX_ROUNDS; round++) {
      int before = live.cardinality();
      values.clear();
      decided.clear();
      live.set(0);
      graph.reached(
          0,
          (from, to) -> {
            List<Integer> next = graph.successors(from);
            Boolean jumps =
                (next.size() == 2 && next.contains(to))
                    ? KnownBranches.jumps(opcode(from), position -> operand(from, position))
                    : null;
            if (jumps != null) {
              decided.put(from, next.get(jumps ? 1 : 0));
            }
            boolean open = decided.getOrDefault(from, to) == to || isHandler(graph, from, to);
            live.set(to, open || live.get(to));
            return open;
          });
      if (live.cardinality() == before) {
        return true;
      }
    }
    return false;
  }

  private static boolean isHandler(InstructionGraph graph, int from, int to) {
    return graph.catches().stream().anyMatch(block -> block.covers(from) && block.handler() == to);
  }

  boolean isLive(int at) {
    return live.get(at);
  }

  /** The one successor of each branch that cannot go both ways. */
  Map<Integer, Integer> decided() {
    return decided;
  }

  BitSet live() {
    return live;
  }

  int opcode(int at) {
    return uses.code().instruction(at).getOpcode();
  }

  /** Whether an instruction stores into the method's own receiver. */
  boolean onThis(int at) {
    return opcode(at) == Opcodes.PUTFIELD
        && uses.definitions(at, 0).equals(List.of(DefUse.parameter(0)));
  }

  /** Whether it stores into what {@code super.clone()} has returned, which no constructor made. */
  boolean onClone(int at) {
    List<Integer> holder = uses.definitions(at, 0);
    return holder.size() == 1
        && holder.get(0) >= 0
        && (opcode(holder.get(0)) == Opcodes.CHECKCAST
            ? onClone(holder.get(0))
            : uses.code().instruction(holder.get(0)) instanceof MethodInsnNode named
                && named.getOpcode() == Opcodes.INVOKESPECIAL
                && isObjectsClone(named));
  }

  private boolean isObjectsClone(MethodInsnNode named) {
    Member resolved = types.hierarchy.resolve(MethodRef.of(named));
    return resolved != null && resolved.ref().equals(Dispatcher.CLONE);
  }

  /** All that some instructions find on top of the stack. */
  KnownValue joined(IntPredicate chosen) {
    KnownValue all = KnownValue.NOTHING;
    for (int at = live.nextSetBit(0); at >= 0; at = live.nextSetBit(at + 1)) {
      if (chosen.test(at) && !all.equals(KnownValue.ANY)) {
        all = all.join(operand(at, Math.max(0, uses.operandCount(at) - 1)));
      }
    }
    return all;
  }

  /** The operands of a call. A computed int is dropped, or a recursion would have no end. */
  List<KnownValue> arguments(int at) {
    boolean constructs =
        uses.code().instruction(at) instanceof MethodInsnNode named && named.name.equals("<init>");
    List<KnownValue> arguments = new ArrayList<>();
    for (int i = 0; i < uses.operandCount(at); i++) {
      List<Integer> definitions = definitions(at, i);
      if (constructs && i == 0 && definitions.size() == 1 && definitions.get(0) >= 0) {
        // Its fields are not yet what the constructor makes them.
        arguments.add(
            uses.code().instruction(definitions.get(0)) instanceof TypeInsnNode made
                ? KnownValue.of(KnownObject.of(made.desc))
                : KnownValue.ANY);
      } else {
        arguments.add(
            definitions.stream().anyMatch(this::isComputed) ? KnownValue.ANY : operand(at, i));
      }
    }
    return arguments;
  }

  private boolean isComputed(int definition) {
    return definition >= 0
        && opcode(definition) >= Opcodes.IADD
        && opcode(definition) <= Opcodes.IINC;
  }

  /** Those that reach an operand from instructions that may run. */
  List<Integer> definitions(int at, int operand) {
    Set<Integer> found = new TreeSet<>();
    Set<Integer> copies = new HashSet<>();
    Deque<Integer> pending = new ArrayDeque<>(uses.definitions(at, operand));
    while (!pending.isEmpty()) {
      int from = pending.remove();
      if (from < 0 || (live.get(from) && opcode(from) != Opcodes.ISTORE)) {
        found.add(from);
      } else if (live.get(from) && copies.add(from)) {
        pending.addAll(uses.definitions(from, 0));
      }
    }
    return List.copyOf(found);
  }

  KnownValue operand(int at, int operand) {
    KnownValue all = KnownValue.NOTHING;
    for (int definition : definitions(at, operand)) {
      all = all.equals(KnownValue.ANY) ? all : all.join(value(definition));
    }
    return all;
  }

  private KnownValue value(int definition) {
    if (definition == DefUse.UNKNOWN) {
      return KnownValue.ANY;
    }
    if (definition < 0) {
      int position = DefUse.parameter(definition);
      return orDeclared(
          position < call.arguments().size() ? call.arguments().get(position) : KnownValue.ANY,
          call.member().parameterTypes()[position]);
    }
    KnownValue known = values.get(definition);
    if (known == null) {
      // A definition that depends on itself, as in a loop, has only its declared type.
      AbstractInsnNode instruction = uses.code().instruction(definition);
      KnownValue declared = types.declared(ValueRules.typeOf(instruction));
      values.put(definition, declared);
      known =
          ++nesting > MAX_NESTING
              ? declared
              : rules.evaluate(definition, instruction, followsCalls);
      nesting--;
      known = known.equals(KnownValue.ANY) ? declared : known;
      values.put(definition, known);
    }
    return known;
  }

  private KnownValue orDeclared(KnownValue value, @Nullable String type) {
    return value.equals(KnownValue.ANY) ? types.declared(type) : value;
  }
}
