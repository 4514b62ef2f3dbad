package dev.moat.program.edit.compare;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.moat.program.edit.compare.Definition.Kind;
import dev.moat.program.edit.compare.DefinitionInterpreter.Defined;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicValue;
import org.objectweb.asm.tree.analysis.Frame;

/**
 * Finds the definitions that reach the operands of each operation.
 *
 * <p>ASM's own analyser shows a handler the state after every guarded instruction, and so would
 * find flows that a body does not have. It also keeps a frame for each instruction, where one for
 * each join will do.
 */
final class ReachingDefinitions {
  private static final long MAX_SLOT_VISITS = 100_000_000;

  private final OperationGraph graph;
  private final DefinitionInterpreter interpreter = new DefinitionInterpreter();
  private final BitSet joins = new BitSet();
  private final Map<Integer, Frame<Defined>> frames = new HashMap<>();
  private final BitSet pending = new BitSet();
  private final SortedMap<Integer, List<Defined>> operands = new TreeMap<>();
  private long slotVisits;

  private ReachingDefinitions(OperationGraph graph) {
    this.graph = graph;
    BitSet reached = new BitSet();
    reached.set(0);
    for (int at = 0; at < graph.code().size(); at++) {
      graph.handlers(at).values().forEach(joins::set);
      for (int next : graph.successors(at)) {
        if (reached.get(next) || graph.successors(at).size() > 1) {
          joins.set(next);
        }
        reached.set(next);
      }
    }
  }

  /**
   * The operands of each operation that control can reach, by its ordinal.
   *
   * @throws AnalyzerException if the code is invalid or takes too long
   */
  static SortedMap<Integer, List<Defined>> in(OperationGraph graph) throws AnalyzerException {
    ReachingDefinitions analysis = new ReachingDefinitions(graph);
    analysis.arrive(0, analysis.entry());
    while (!analysis.pending.isEmpty()) {
      analysis.runBlock(analysis.pending.nextSetBit(0));
    }
    return analysis.operands;
  }

  private Frame<Defined> entry() {
    MethodNode method = graph.code().node();
    Frame<Defined> frame = new Frame<>(method.maxLocals, method.maxStack);
    Defined unset = requireNonNull(interpreter.newValue(null));
    for (int slot = 0; slot < method.maxLocals; slot++) {
      frame.setLocal(slot, unset);
    }
    List<Type> parameters = new ArrayList<>(List.of(Type.getArgumentTypes(method.desc)));
    if ((method.access & Opcodes.ACC_STATIC) == 0) {
      parameters.add(0, Type.getObjectType(graph.code().method().owner()));
    }
    int slot = 0;
    for (Type parameter : parameters) {
      BasicValue type = requireNonNull(interpreter.newValue(parameter)).type();
      frame.setLocal(slot, new Defined(type, new Definition(Kind.PARAMETER, slot)));
      slot += parameter.getSize();
    }
    frame.setReturn(interpreter.newValue(Type.getReturnType(method.desc)));
    return frame;
  }

  private void runBlock(int start) throws AnalyzerException {
    pending.clear(start);
    Frame<Defined> frame = new Frame<>(requireNonNull(frames.get(start)));
    int at = start;
    execute(at, frame);
    while (graph.successors(at).size() == 1 && !joins.get(graph.successors(at).get(0))) {
      at = graph.successors(at).get(0);
      execute(at, frame);
    }
    for (int next : graph.successors(at)) {
      arrive(next, frame);
    }
  }

  private void execute(int at, Frame<Defined> frame) throws AnalyzerException {
    for (int handler : graph.handlers(at).values()) {
      Frame<Defined> catching = new Frame<>(frame);
      catching.clearStack();
      catching.push(new Defined(BasicValue.REFERENCE_VALUE, Definition.EXCEPTION));
      arrive(handler, catching);
    }
    if (graph.name(at) == null) {
      interpreter.begin(null);
      frame.execute(graph.code().instruction(at), interpreter);
      return;
    }
    Definition result = new Definition(Kind.RECENT_RESULT, at);
    if (operands.containsKey(at)) {
      spend(frame);
      for (int slot = 0; slot < frame.getLocals(); slot++) {
        frame.setLocal(slot, aged(frame.getLocal(slot), result));
      }
      for (int slot = 0; slot < frame.getStackSize(); slot++) {
        frame.setStack(slot, aged(frame.getStack(slot), result));
      }
    }
    interpreter.begin(result);
    frame.execute(graph.code().instruction(at), interpreter);
    operands.put(at, interpreter.operands());
  }

  /** When an operation runs again, what it gave before is no longer its recent result. */
  private static Defined aged(Defined value, Definition recent) {
    if (!value.definitions().contains(recent)) {
      return value;
    }
    Definition older = new Definition(Kind.OLDER_RESULT, recent.key());
    return new Defined(
        value.type(),
        value.definitions().stream().map(one -> one.equals(recent) ? older : one).collect(toSet()));
  }

  private void arrive(int at, Frame<Defined> frame) throws AnalyzerException {
    spend(frame);
    Frame<Defined> known = frames.get(at);
    if (known == null) {
      frames.put(at, new Frame<>(frame));
    }
    if (known == null || known.merge(frame, interpreter)) {
      pending.set(at);
    }
  }

  private void spend(Frame<Defined> frame) throws AnalyzerException {
    slotVisits += 1 + frame.getLocals();
    if (slotVisits > MAX_SLOT_VISITS) {
      throw new AnalyzerException(null, "it has too many branches and locals");
    }
  }
}
