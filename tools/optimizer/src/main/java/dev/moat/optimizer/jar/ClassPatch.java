package dev.moat.optimizer.jar;

import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Method;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodNode;

/** The changes to one class file. Everything else in it is copied byte for byte. */
public final class ClassPatch {
  private final ClassInfo info;
  private final Map<String, MethodNode> replaced = new HashMap<>();
  private final List<MethodNode> addedMethods = new ArrayList<>();
  private final List<FieldNode> addedFields = new ArrayList<>();

  public ClassPatch(ClassInfo info) {
    this.info = info;
  }

  /** Gives a method new code. It keeps its declaration and the names of its parameters. */
  public void replace(Method method, MethodNode code) {
    MethodNode old = method.node;
    String[] thrown = old.exceptions.toArray(String[]::new);
    MethodNode merged = new MethodNode(old.access, old.name, old.desc, old.signature, thrown);
    old.accept(merged);
    merged.instructions = code.instructions;
    merged.tryCatchBlocks = code.tryCatchBlocks;
    merged.maxLocals = code.maxLocals;
    merged.maxStack = code.maxStack;
    merged.visibleLocalVariableAnnotations = null;
    merged.invisibleLocalVariableAnnotations = null;
    merged.localVariables = parameterNames(method, code);
    replaced.put(old.name + old.desc, merged);
  }

  private static List<LocalVariableNode> parameterNames(Method method, MethodNode code) {
    LabelNode start = new LabelNode();
    LabelNode end = new LabelNode();
    code.instructions.insert(start);
    code.instructions.add(end);
    int slots = method.parameterTypes().stream().mapToInt(Type::getSize).sum();
    return Objects.requireNonNullElse(method.node.localVariables, List.<LocalVariableNode>of())
        .stream()
        .filter(local -> local.index < slots && local.start == method.node.instructions.getFirst())
        .map(old -> new LocalVariableNode(old.name, old.desc, old.signature, start, end, old.index))
        .toList();
  }

  public void add(MethodNode method) {
    addedMethods.add(method);
  }

  /** Adds a field, unless none of the new code uses it. */
  public void addIfUsed(FieldNode field) {
    if (Stream.concat(replaced.values().stream(), addedMethods.stream())
        .flatMap(method -> Stream.of(method.instructions.toArray()))
        .anyMatch(instruction -> uses(instruction, field))) {
      addedFields.add(field);
    }
  }

  private boolean uses(AbstractInsnNode instruction, FieldNode field) {
    return instruction instanceof FieldInsnNode access
        && access.owner.equals(info.name())
        && access.name.equals(field.name);
  }

  public byte[] applyTo(byte[] classFile) {
    ClassReader reader = new ClassReader(classFile);
    ClassWriter writer = new ClassWriter(reader, 0);
    reader.accept(new Patcher(writer), 0);
    return writer.toByteArray();
  }

  private final class Patcher extends ClassVisitor {
    Patcher(ClassVisitor writer) {
      super(Opcodes.ASM9, writer);
    }

    @Override
    public @Nullable MethodVisitor visitMethod(
        int access,
        String name,
        String descriptor,
        @Nullable String signature,
        String @Nullable [] thrown) {
      MethodNode method = replaced.get(name + descriptor);
      if (method == null) {
        return super.visitMethod(access, name, descriptor, signature, thrown);
      }
      method.accept(cv);
      return null;
    }

    @Override
    public void visitEnd() {
      addedFields.forEach(field -> field.accept(cv));
      addedMethods.forEach(method -> method.accept(cv));
      super.visitEnd();
    }
  }
}
