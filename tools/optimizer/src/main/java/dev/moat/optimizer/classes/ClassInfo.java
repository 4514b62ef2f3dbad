package dev.moat.optimizer.classes;

import dev.moat.optimizer.ir.MemberRef;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;

/** A parsed class. */
public final class ClassInfo {
  private static final int MAJOR_VERSION = 0xffff;

  /** Leaves room in the constant pool for whatever rewriting adds. */
  private static final int MAX_CONSTANTS = 40_000;

  /** Bounds the memory for the stack maps of a class: locals times instructions. */
  private static final long MAX_STACK_MAP_ENTRIES = 20_000_000;

  /** Where a class was found. Only the code of the input and of stand-ins is ever copied. */
  public enum Home {
    INPUT,
    STAND_IN,
    CLASS_PATH,
    JDK
  }

  public final ClassNode node = new ClassNode();
  public final Home home;
  private final Map<String, Method> methods = new LinkedHashMap<>();
  private final List<FieldNode> addedFields = new ArrayList<>();
  private final int constants;
  private final byte[] bytes;

  ClassInfo(byte[] bytes, Home home) {
    this.home = home;
    this.bytes = bytes;
    List<Integer> offsets = new ArrayList<>();
    ClassReader reader =
        new ClassReader(bytes) {
          @Override
          protected void readBytecodeInstructionOffset(int offset) {
            offsets.add(offset);
          }
        };
    reader.accept(node, ClassReader.SKIP_FRAMES);
    this.constants = reader.getItemCount();
    int next = 0;
    for (MethodNode method : node.methods) {
      int start = next;
      for (AbstractInsnNode instruction : method.instructions) {
        next += instruction.getOpcode() >= 0 ? 1 : 0;
      }
      int[] own = offsets.subList(start, next).stream().mapToInt(Integer::intValue).toArray();
      declare(new Method(this, method, own));
    }
  }

  public String name() {
    return node.name;
  }

  public int version() {
    return node.version & MAJOR_VERSION;
  }

  public boolean has(int flags) {
    return (node.access & flags) != 0;
  }

  public boolean isInterface() {
    return has(Opcodes.ACC_INTERFACE);
  }

  public boolean isWritable() {
    return home == Home.INPUT && constants < MAX_CONSTANTS;
  }

  public boolean mayBeCopied() {
    return home == Home.INPUT || home == Home.STAND_IN;
  }

  /** The methods of the class file, in its order. */
  public List<Method> methods() {
    return methods.values().stream().filter(method -> !method.isGenerated()).toList();
  }

  /** The methods of the class file with their stack maps expanded; null if that cannot be done. */
  @Nullable List<MethodNode> withStackMaps() {
    if (node.methods.stream()
            .mapToLong(method -> (long) method.maxLocals * method.instructions.size())
            .sum()
        > MAX_STACK_MAP_ENTRIES) {
      return null;
    }
    ClassNode whole = new ClassNode();
    try {
      int frames = version() < Opcodes.V1_6 ? ClassReader.SKIP_FRAMES : ClassReader.EXPAND_FRAMES;
      new ClassReader(bytes).accept(whole, frames | ClassReader.SKIP_DEBUG);
    } catch (RuntimeException e) {
      return null;
    }
    return whole.methods;
  }

  /** The direct superclass and interfaces. */
  List<String> parents() {
    return Stream.concat(Stream.ofNullable(node.superName), node.interfaces.stream()).toList();
  }

  /** Makes a method known to later look-ups. */
  public void declare(Method method) {
    methods.put(method.node.name + method.node.desc, method);
  }

  /** Makes a field known to {@link #field}. It is written only if some new code uses it. */
  public void declare(FieldNode field) {
    addedFields.add(field);
  }

  private Stream<FieldNode> fields() {
    return Stream.concat(node.fields.stream(), addedFields.stream());
  }

  public @Nullable Method method(String name, String descriptor) {
    return methods.get(name + descriptor);
  }

  public @Nullable FieldNode field(MemberRef like) {
    return fields()
        .filter(field -> field.name.equals(like.name()) && field.desc.equals(like.descriptor()))
        .findFirst()
        .orElse(null);
  }

  /** A name that no member of the class has yet. */
  public String freshName(String stem) {
    for (int number = 0; ; number++) {
      String name = stem + "$moat" + number;
      if (methods.values().stream().noneMatch(method -> method.node.name.equals(name))
          && fields().noneMatch(field -> field.name.equals(name))) {
        return name;
      }
    }
  }

  public boolean isInPackageOf(ClassInfo other) {
    return packageName().equals(other.packageName());
  }

  /** Like {@code a/b/}; empty for the unnamed package. */
  public String packageName() {
    return node.name.substring(0, node.name.lastIndexOf('/') + 1);
  }
}
