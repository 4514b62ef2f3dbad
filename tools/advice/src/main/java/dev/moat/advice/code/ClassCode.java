package dev.moat.advice.code;

import static java.util.Objects.requireNonNull;

import dev.moat.api.MethodId;
import dev.moat.api.Position;
import dev.moat.bytecode.InlinedLines;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/** A class file, whose methods are linked on demand. */
public final class ClassCode {
  private final ClassNode node;
  private final Map<MethodNode, List<Integer>> offsets = new HashMap<>();
  private final Map<MethodNode, DataFlow> linked = new HashMap<>();
  private final InlinedLines inlined;

  ClassCode(byte[] bytes) {
    node = new ClassNode();
    new ClassReader(bytes) {
      @Override
      protected void readBytecodeInstructionOffset(int offset) {
        MethodNode current = node.methods.get(node.methods.size() - 1);
        offsets.computeIfAbsent(current, key -> new ArrayList<>()).add(offset);
      }
    }.accept(node, ClassReader.SKIP_FRAMES);
    inlined = new InlinedLines(Objects.toString(node.sourceDebug, ""));
  }

  /** Such as {@code a.B$C}. */
  public String name() {
    return node.name.replace('/', '.');
  }

  /** Nobody may change it. */
  public ClassNode node() {
    return node;
  }

  public Optional<DataFlow> method(String name, String descriptor) {
    return methods(method -> method.name.equals(name) && method.desc.equals(descriptor))
        .findFirst();
  }

  /** The methods that have code and pass a test. */
  public Stream<DataFlow> methods(Predicate<MethodNode> wanted) {
    return node.methods.stream().filter(offsets::containsKey).filter(wanted).map(this::linked);
  }

  /** The instructions that pass a test. Only methods that have one are linked. */
  public Stream<Instruction> instructions(Predicate<AbstractInsnNode> wanted) {
    return methods(method -> Arrays.stream(method.instructions.toArray()).anyMatch(wanted))
        .flatMap(method -> method.instructions().stream())
        .filter(instruction -> wanted.test(instruction.node()));
  }

  private DataFlow linked(MethodNode method) {
    return linked.computeIfAbsent(
        method, key -> new DataFlow(this, key, requireNonNull(offsets.get(key))));
  }

  Position position(MethodId method, int offset, int line) {
    InlinedLines.SourceLine source = inlined.resolve(node.sourceFile, line);
    return new Position(method, offset, source.file(), line > 0 ? source.number() : null);
  }
}
