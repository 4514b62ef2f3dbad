package dev.moat.tests;

import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.program.Program;
import dev.moat.program.Sources;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Flow;
import dev.moat.program.flow.Step;
import dev.moat.program.input.InputReader;
import dev.moat.program.input.Jdk;
import dev.moat.program.lower.Lowering;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.Frame;
import org.objectweb.asm.tree.analysis.SourceInterpreter;
import org.objectweb.asm.tree.analysis.SourceValue;

/**
 * Checks that no reference flow is lost between bytecode and the flow form. ASM's own data-flow
 * analysis says which instructions may supply each operand, and the flow form must name them all.
 */
class FlowComparisonTest {
  @ParameterizedTest
  @MethodSource("dev.moat.tests.CorpusTest#jarsToLower")
  void losesNoFlow(String name) throws AnalyzerException {
    Jdk jdk = Jdk.running();
    Program program =
        new Program(
            new Sources(
                List.of(InputReader.read(Fixtures.corpus(name).toString(), jdk)), List.of(), jdk));
    int compared = 0;
    for (ClassFile file : program.reported().values()) {
      for (Member member : file.methods()) {
        Code code = file.code(member.ref());
        compared += code.size() == 0 ? 0 : compare(member, code);
      }
    }
    assertTrue(compared > 1000, compared + " operands compared");
  }

  private static int compare(Member member, Code code) throws AnalyzerException {
    Flow flow = Lowering.lower(code);
    assertNull(flow.failure(), member::toString);
    Map<AbstractInsnNode, Integer> ordinals = new HashMap<>();
    IntStream.range(0, code.size())
        .forEach(ordinal -> ordinals.put(code.instruction(ordinal), ordinal));
    Map<Integer, Set<Integer>> sources = sourcesOfValues(flow, member.parameterTypes().length);
    Map<List<Integer>, Set<Integer>> lowered = new HashMap<>();
    for (Step step : flow.steps()) {
      int[] operands = operands(step, code);
      for (int i = 0; i < operands.length; i++) {
        lowered
            .computeIfAbsent(List.of(step.at(), operands.length - i), key -> new HashSet<>())
            .addAll(sources.getOrDefault(operands[i], Set.of()));
      }
    }
    unguardLastStores(code.node());
    Origins origins = new Origins(member, ordinals);
    Frame<SourceValue>[] frames =
        new Analyzer<>(origins).analyze(member.ref().owner(), code.node());
    int compared = 0;
    for (int ordinal = 0; ordinal < code.size(); ordinal++) {
      Frame<SourceValue> frame =
          frames[code.node().instructions.indexOf(code.instruction(ordinal))];
      for (int depth = frame == null ? 0 : operandCount(code.instruction(ordinal), frame);
          depth > 0;
          depth--) {
        Set<Integer> expected =
            frame.getStack(frame.getStackSize() - depth).insns.stream()
                .map(ordinals::get)
                .collect(Collectors.toSet());
        Set<Integer> found = lowered.getOrDefault(List.of(ordinal, depth), Set.of());
        String where = member.ref() + "@" + code.offset(ordinal);
        assertTrue(found.containsAll(expected), () -> where + " has " + found + " for " + expected);
        compared++;
      }
    }
    return compared;
  }

  /** ASM lets a handler see the result of the last guarded store, after which nothing can throw. */
  private static void unguardLastStores(MethodNode method) {
    for (TryCatchBlockNode block : method.tryCatchBlocks) {
      AbstractInsnNode last = block.end;
      while (last.getOpcode() < 0) {
        last = last.getPrevious();
      }
      if (last.getOpcode() == Opcodes.ASTORE) {
        block.end = new LabelNode();
        method.instructions.insertBefore(last, block.end);
      }
    }
  }

  /** A source is the ordinal of an instruction, or the complement of a parameter's position. */
  private static Map<Integer, Set<Integer>> sourcesOfValues(Flow flow, int parameters) {
    Map<Integer, Set<Integer>> sources = new HashMap<>();
    IntStream.range(0, parameters).forEach(position -> sources.put(position, Set.of(~position)));
    for (Step step : flow.steps()) {
      sources.put(target(step), Set.of(step.at()));
    }
    sources.remove(Step.NONE);
    for (Step step : flow.steps()) {
      if (step instanceof Step.Merge merge && merge.at() == Step.NOWHERE) {
        sources.put(
            merge.target(),
            Arrays.stream(merge.sources())
                .boxed()
                .flatMap(value -> sources.get(value).stream())
                .collect(Collectors.toSet()));
      }
    }
    return sources;
  }

  private static int target(Step step) {
    if (step instanceof Step.Allocate allocate) {
      return allocate.target();
    } else if (step instanceof Step.Shared shared) {
      return shared.target();
    } else if (step instanceof Step.Cast cast) {
      return cast.target();
    } else if (step instanceof Step.Merge merge) {
      return merge.target();
    } else if (step instanceof Step.Load load) {
      return load.target();
    } else if (step instanceof Step.LoadStatic load) {
      return load.target();
    }
    return step instanceof Step.Call call ? call.result() : Step.NONE;
  }

  /** The operands of a step, as they lie on the stack. */
  private static int[] operands(Step step, Code code) {
    if (step instanceof Step.Cast cast) {
      return new int[] {cast.source()};
    } else if (step instanceof Step.Load load) {
      return load.field().isImaginary()
          ? new int[] {load.base(), Step.NONE}
          : new int[] {load.base()};
    } else if (step instanceof Step.Store store) {
      boolean element = code.instruction(step.at()).getOpcode() == Opcodes.AASTORE;
      return element
          ? new int[] {store.base(), Step.NONE, store.value()}
          : new int[] {store.base(), store.value()};
    } else if (step instanceof Step.StoreStatic store) {
      return new int[] {store.value()};
    } else if (step instanceof Step.Return exit) {
      return new int[] {exit.value()};
    } else if (step instanceof Step.Throw exit) {
      return new int[] {exit.value()};
    }
    return step instanceof Step.Call call ? call.arguments() : new int[0];
  }

  /** A store of null or of a primitive has no step, and neither has a store through null. */
  private static int operandCount(AbstractInsnNode instruction, Frame<SourceValue> frame) {
    int top = frame.getStackSize() - 1;
    IntUnaryOperator ifStored =
        count ->
            frame.getStack(top).insns.isEmpty() || frame.getStack(top + 1 - count).insns.isEmpty()
                ? 0
                : count;
    if (instruction instanceof MethodInsnNode call) {
      return Type.getArgumentCount(call.desc) + (call.getOpcode() == Opcodes.INVOKESTATIC ? 0 : 1);
    }
    return switch (instruction.getOpcode()) {
      case Opcodes.ARETURN, Opcodes.ATHROW, Opcodes.CHECKCAST, Opcodes.PUTSTATIC -> 1;
      case Opcodes.GETFIELD -> Origins.makesReference(instruction) ? 1 : 0;
      case Opcodes.AALOAD -> 2;
      case Opcodes.PUTFIELD -> ifStored.applyAsInt(2);
      case Opcodes.AASTORE -> ifStored.applyAsInt(3);
      default -> 0;
    };
  }

  /** Tracks, through copies, the instructions and parameters that make references. */
  private static final class Origins extends SourceInterpreter {
    private final Member member;
    private final Map<AbstractInsnNode, Integer> ordinals;
    private int parameters;

    Origins(Member member, Map<AbstractInsnNode, Integer> ordinals) {
      super(Opcodes.ASM9);
      this.member = member;
      this.ordinals = ordinals;
    }

    static boolean makesReference(AbstractInsnNode instruction) {
      String descriptor = instruction instanceof FieldInsnNode field ? field.desc : "";
      descriptor = instruction instanceof MethodInsnNode call ? call.desc : descriptor;
      descriptor = instruction instanceof InvokeDynamicInsnNode call ? call.desc : descriptor;
      return descriptor.substring(descriptor.indexOf(')') + 1).matches("[L\\[].*")
          || Set.of(
                  Opcodes.NEW,
                  Opcodes.NEWARRAY,
                  Opcodes.ANEWARRAY,
                  Opcodes.MULTIANEWARRAY,
                  Opcodes.AALOAD,
                  Opcodes.CHECKCAST)
              .contains(instruction.getOpcode());
    }

    private static SourceValue only(AbstractInsnNode instruction, SourceValue value) {
      return makesReference(instruction) ? value : new SourceValue(value.size);
    }

    @Override
    public SourceValue newParameterValue(boolean instance, int local, Type type) {
      AbstractInsnNode marker = new InsnNode(Opcodes.NOP);
      int position = parameters++;
      ordinals.put(marker, ~position);
      return member.parameterTypes()[position] == null
          ? new SourceValue(type.getSize())
          : new SourceValue(1, marker);
    }

    @Override
    public SourceValue copyOperation(AbstractInsnNode instruction, SourceValue value) {
      return value;
    }

    @Override
    public SourceValue newOperation(AbstractInsnNode instruction) {
      return only(instruction, super.newOperation(instruction));
    }

    @Override
    public SourceValue unaryOperation(AbstractInsnNode instruction, SourceValue value) {
      return only(instruction, super.unaryOperation(instruction, value));
    }

    @Override
    public SourceValue binaryOperation(
        AbstractInsnNode instruction, SourceValue left, SourceValue right) {
      return only(instruction, super.binaryOperation(instruction, left, right));
    }

    @Override
    public SourceValue naryOperation(
        AbstractInsnNode instruction, List<? extends SourceValue> values) {
      return only(instruction, super.naryOperation(instruction, values));
    }
  }
}
