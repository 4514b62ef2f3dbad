package dev.moat.advice.code;

import dev.moat.bytecode.LanguageRuntimes;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.Frame;
import org.objectweb.asm.tree.analysis.SourceInterpreter;
import org.objectweb.asm.tree.analysis.SourceValue;

/** Links the instructions of a method, by ASM's reaching definitions. */
final class DefUseLinker extends SourceInterpreter {
  private final DataFlow flow;
  private final MethodNode method;
  private final Map<AbstractInsnNode, List<? extends SourceValue>> operands = new HashMap<>();
  private final Map<VarInsnNode, SourceValue> stores = new LinkedHashMap<>();

  DefUseLinker(DataFlow flow, MethodNode method) {
    super(Opcodes.ASM9);
    this.flow = flow;
    this.method = method;
  }

  /** Leaves invalid code without values, so that no rule matches it. */
  void link() {
    Analyzer<SourceValue> analyzer =
        new Analyzer<>(this) {
          @Override
          protected void newControlFlowEdge(int from, int to) {
            edge(from, method.instructions.get(to), instruction -> instruction.successors);
          }

          @Override
          protected boolean newControlFlowExceptionEdge(int from, TryCatchBlockNode block) {
            edge(from, block.handler, instruction -> instruction.handlers);
            return true;
          }
        };
    try {
      analyzer.analyze(flow.owner().name().replace('.', '/'), method);
    } catch (AnalyzerException e) {
      return;
    }
    flow.instructions().forEach(this::linkOperands);
    stores.forEach(this::noteStore);
  }

  private void edge(int from, AbstractInsnNode to, Function<Instruction, Set<Instruction>> edges) {
    AbstractInsnNode source = method.instructions.get(from);
    AbstractInsnNode target = firstFrom(to);
    if (source.getOpcode() >= 0 && target != null) {
      edges.apply(flow.valueOf(source)).add(flow.valueOf(target));
    }
  }

  private static @Nullable AbstractInsnNode firstFrom(@Nullable AbstractInsnNode start) {
    AbstractInsnNode at = start;
    while (at != null && at.getOpcode() < 0) {
      at = at.getNext();
    }
    return at;
  }

  private void linkOperands(Instruction user) {
    boolean onlyChecks =
        user.node() instanceof MethodInsnNode call
            && call.owner.equals(LanguageRuntimes.KOTLIN_INTRINSICS)
            && call.name.startsWith("check");
    for (SourceValue value : operands.getOrDefault(user.node(), List.of())) {
      Set<Instruction> sources = new LinkedHashSet<>();
      value.insns.stream()
          .map(flow::valueOf)
          .sorted(Comparator.comparingInt(Instruction::offset))
          .forEach(sources::add);
      if (!onlyChecks) {
        sources.forEach(source -> source.uses.add(new Operand(user, user.operands.size())));
      }
      user.operands.add(sources);
    }
  }

  /** The range of a variable starts after its first store. */
  private void noteStore(VarInsnNode store, SourceValue value) {
    String name = nameOf(store.var, method.instructions.indexOf(store) + 1);
    for (AbstractInsnNode node : value.insns) {
      Instruction source = flow.valueOf(node);
      source.locals.add(store.var + " " + name);
      if (source.variable == null) {
        source.variable = name;
      }
    }
  }

  private @Nullable String nameOf(int slot, int index) {
    return Objects.requireNonNullElse(method.localVariables, List.<LocalVariableNode>of()).stream()
        .filter(
            local ->
                local.index == slot
                    && method.instructions.indexOf(local.start) <= index
                    && index <= method.instructions.indexOf(local.end))
        .map(local -> local.name)
        .findFirst()
        .orElse(null);
  }

  @Override
  public SourceValue newParameterValue(boolean isInstanceMethod, int local, Type type) {
    AbstractInsnNode standIn = new LabelNode();
    flow.addParameter(standIn, type);
    flow.valueOf(standIn).locals.add(local + " " + nameOf(local, 0));
    return new SourceValue(type.getSize(), standIn);
  }

  @Override
  public SourceValue newExceptionValue(
      TryCatchBlockNode block, Frame<SourceValue> frame, Type type) {
    return new SourceValue(1, block.handler);
  }

  @Override
  public SourceValue copyOperation(AbstractInsnNode node, SourceValue value) {
    if (node instanceof VarInsnNode store && node.getOpcode() == Opcodes.ASTORE) {
      stores.put(store, value);
    }
    return value;
  }

  @Override
  public SourceValue unaryOperation(AbstractInsnNode node, SourceValue value) {
    if (node.getOpcode() == Opcodes.CHECKCAST) {
      return value;
    }
    operands.put(node, List.of(value));
    return super.unaryOperation(node, value);
  }

  @Override
  public SourceValue binaryOperation(AbstractInsnNode node, SourceValue left, SourceValue right) {
    operands.put(node, List.of(left, right));
    return super.binaryOperation(node, left, right);
  }

  @Override
  public SourceValue ternaryOperation(
      AbstractInsnNode node, SourceValue array, SourceValue index, SourceValue value) {
    operands.put(node, List.of(array, index, value));
    return super.ternaryOperation(node, array, index, value);
  }

  @Override
  public SourceValue naryOperation(AbstractInsnNode node, List<? extends SourceValue> values) {
    operands.put(node, values);
    return super.naryOperation(node, values);
  }
}
