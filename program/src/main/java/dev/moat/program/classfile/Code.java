package dev.moat.program.classfile;

import dev.moat.program.codec.Digest;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.Frame;
import org.objectweb.asm.tree.analysis.Interpreter;
import org.objectweb.asm.tree.analysis.Value;

/**
 * The instructions of one method. An instruction is named by its <em>ordinal</em>, its place among
 * them, which unlike an offset or a line survives recompiling. Nobody may change the ASM nodes.
 */
public final class Code {
  /** The line of an instruction in a class without debug information. */
  public static final int NO_LINE = -1;

  private final MethodRef method;
  private final MethodNode node;
  private final AbstractInsnNode[] instructions;
  private final int[] offsets;
  private final int[] lines;
  private final Map<Integer, Lambda> lambdas;
  private final Runnable onPosition;

  /** Set by {@link BodyHash}, on any thread. */
  @Nullable Digest hash;

  private Code(
      MethodRef method,
      MethodNode node,
      int[] offsets,
      UnaryOperator<Lambda> known,
      Runnable onPosition) {
    this.onPosition = onPosition;
    this.method = method;
    this.node = node;
    this.offsets = offsets;
    this.instructions = new AbstractInsnNode[offsets.length];
    this.lines = new int[offsets.length];
    int line = NO_LINE;
    int ordinal = 0;
    for (AbstractInsnNode instruction : node.instructions) {
      if (instruction instanceof LineNumberNode number) {
        line = number.line;
      } else if (instruction.getOpcode() >= 0) {
        lines[ordinal] = line;
        instructions[ordinal++] = instruction;
      }
    }
    if (ordinal > 0) {
      // InsnList builds its index on first use, which threads must not race for.
      node.instructions.get(0);
    }
    this.lambdas = Lambda.allIn(method, instructions, known);
  }

  static Map<MethodRef, Code> readAll(byte[] bytes, Runnable onPosition) {
    OffsetReader reader = new OffsetReader(bytes);
    Map<MethodRef, Code> all = new HashMap<>();
    List<ParsedMethod> methods = new ArrayList<>();
    List<int[]> offsets = new ArrayList<>();
    ClassVisitor visitor =
        new ClassVisitor(Opcodes.ASM9) {
          @Override
          public MethodVisitor visitMethod(
              int access,
              String name,
              String descriptor,
              @Nullable String generic,
              String @Nullable [] thrown) {
            offsets.add(reader.takeOffsets());
            methods.add(new ParsedMethod(access, name, descriptor));
            return methods.get(methods.size() - 1);
          }
        };
    reader.accept(visitor, ClassReader.SKIP_FRAMES);
    offsets.add(reader.takeOffsets());
    for (int i = 0; i < methods.size(); i++) {
      MethodNode node = methods.get(i);
      MethodRef ref = new MethodRef(reader.getClassName(), node.name, node.desc);
      // The offsets of a method are taken when the next one starts.
      all.put(ref, new Code(ref, node, offsets.get(i + 1), UnaryOperator.identity(), onPosition));
    }
    return all;
  }

  /** The same code, with each lambda replaced by one that is spun alike. */
  public Code withLambdas(UnaryOperator<Lambda> known) {
    return new Code(method, node, offsets, known, onPosition);
  }

  /** The same code with other instructions, one for each of its own. */
  public Code withNode(MethodNode other) {
    return new Code(
        method,
        other,
        offsets,
        lambda -> lambdas.getOrDefault(lambda.ordinal(), lambda),
        onPosition);
  }

  public MethodRef method() {
    return method;
  }

  public MethodNode node() {
    return node;
  }

  public int size() {
    return instructions.length;
  }

  public AbstractInsnNode instruction(int ordinal) {
    return instructions[ordinal];
  }

  /** The offset that {@code javap -c} shows. */
  public int offset(int ordinal) {
    onPosition.run();
    return offsets[ordinal];
  }

  /** The ordinal of the instruction at an offset; negative if none starts there. */
  public int ordinalAt(int offset) {
    onPosition.run();
    return Arrays.binarySearch(offsets, offset);
  }

  public int line(int ordinal) {
    onPosition.run();
    return lines[ordinal];
  }

  /** The lambda that an instruction makes, if it makes one. */
  public @Nullable Lambda lambda(int ordinal) {
    return lambdas.get(ordinal);
  }

  public Collection<Lambda> lambdas() {
    return lambdas.values();
  }

  /**
   * Runs ASM's data-flow analysis. Null if the code is invalid or too large.
   *
   * @param maxSlots bounds the memory, since every slot is kept for every instruction
   */
  public <V extends Value> @Nullable Frame<V> @Nullable [] analyse(
      Interpreter<V> interpreter, long maxSlots) {
    if ((long) size() * (node.maxLocals + node.maxStack) > maxSlots) {
      return null;
    }
    try {
      return new Analyzer<>(interpreter).analyze(method.owner(), node);
    } catch (AnalyzerException e) {
      return null;
    }
  }

  /** Whether it has {@code jsr} instructions. */
  public boolean hasSubroutines() {
    for (AbstractInsnNode instruction : instructions) {
      if (instruction.getOpcode() == Opcodes.JSR) {
        return true;
      }
    }
    return false;
  }

  /** Null if the instruction allocates nothing. */
  public @Nullable Site site(int ordinal) {
    return Site.at(ordinal, instructions[ordinal]);
  }

  /** Every allocating instruction, dead code included. */
  public List<Site> sites() {
    List<Site> sites = new ArrayList<>();
    for (int ordinal = 0; ordinal < instructions.length; ordinal++) {
      Site site = site(ordinal);
      if (site != null) {
        sites.add(site);
      }
    }
    return sites;
  }

  /** It has no outer object, or whoever keeps one method would keep the code of its whole class. */
  private static final class ParsedMethod extends MethodNode {
    ParsedMethod(int access, String name, String descriptor) {
      super(Opcodes.ASM9, access, name, descriptor, null, null);
    }

    @Override
    public void visitLocalVariable(
        String local, String type, @Nullable String signature, Label start, Label end, int index) {}
  }

  private static final class OffsetReader extends SymbolReader {
    private int[] offsets = new int[64];
    private int count;

    OffsetReader(byte[] bytes) {
      super(bytes);
    }

    @Override
    protected void readBytecodeInstructionOffset(int offset) {
      if (count == offsets.length) {
        offsets = Arrays.copyOf(offsets, count * 2);
      }
      offsets[count++] = offset;
    }

    int[] takeOffsets() {
      int[] taken = Arrays.copyOf(offsets, count);
      count = 0;
      return taken;
    }
  }
}
