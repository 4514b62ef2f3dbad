package dev.moat.check.rules;

import dev.moat.api.MethodId;
import dev.moat.api.ProgramStructure;
import dev.moat.report.files.UserError;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** The classes of a program as their files declare them. Not thread-safe. */
public final class Declarations {
  private final ProgramStructure structure;
  private final Map<String, Optional<ClassNode>> outlines = new HashMap<>();

  public Declarations(ProgramStructure structure) {
    this.structure = structure;
  }

  public ProgramStructure structure() {
    return structure;
  }

  /** A class without its code; empty if it is missing or not trusted. */
  Optional<ClassNode> outline(String className) {
    return outlines.computeIfAbsent(className, name -> parse(name, ClassReader.SKIP_CODE));
  }

  /** The declared methods of a class, with their code, in the order of the file. */
  public Map<MethodId, MethodNode> code(String className) {
    Map<MethodId, MethodNode> methods = new LinkedHashMap<>();
    parse(className, ClassReader.SKIP_FRAMES)
        .ifPresent(
            file -> file.methods.forEach(method -> methods.put(id(className, method), method)));
    return methods;
  }

  /** The types of the instance fields of a class; for an array, that of its elements. */
  public List<String> fieldTypes(String className) {
    return outline(className).stream()
        .flatMap(file -> file.fields.stream())
        .filter(field -> (field.access & Opcodes.ACC_STATIC) == 0)
        .map(field -> Type.getType(field.desc).getClassName().replace("[]", ""))
        .toList();
  }

  /** The classes that a class makes, calls or has in the signature of a member. */
  public Set<String> mentionedTypes(String className) {
    Set<String> types = new TreeSet<>(fieldTypes(className));
    code(className)
        .forEach(
            (id, method) -> {
              types.addAll(parameters(id).values());
              for (AbstractInsnNode instruction : method.instructions) {
                if (instruction instanceof MethodInsnNode call) {
                  types.add(Type.getObjectType(call.owner).getClassName());
                  types.add(Type.getReturnType(call.desc).getClassName());
                }
              }
            });
    return types;
  }

  /** Null without debug information. */
  public @Nullable String sourceFile(String className) {
    return outline(className).map(file -> file.sourceFile).orElse(null);
  }

  /** The access flags of a method; 0 if it is not declared. */
  public int access(MethodId method) {
    return outline(method.className()).stream()
        .flatMap(file -> file.methods.stream())
        .filter(node -> node.name.equals(method.name()) && node.desc.equals(method.descriptor()))
        .mapToInt(node -> node.access)
        .findFirst()
        .orElse(0);
  }

  /** A call of a method handle or a variable handle has the descriptor of its own arguments. */
  boolean isCallOf(MethodId called, MethodId declared) {
    return called.name().equals(declared.name())
        && called.className().equals(declared.className())
        && (called.equals(declared) || structure.resolve(called).isEmpty());
  }

  /** The declared type of each reference parameter, by the names {@code this} and {@code pN}. */
  public Map<String, String> parameters(MethodId method) {
    Map<String, String> types = new LinkedHashMap<>();
    if ((access(method) & Opcodes.ACC_STATIC) == 0) {
      types.put("this", method.className());
    }
    Type[] declared = Type.getArgumentTypes(method.descriptor());
    for (int i = 0; i < declared.length; i++) {
      if (declared[i].getSort() >= Type.ARRAY) {
        types.put("p" + i, declared[i].getClassName());
      }
    }
    return types;
  }

  /** What the source calls a parameter, if the class file remembers. */
  public String sourceName(MethodId method, String parameter) {
    MethodNode node = code(method.className()).get(method);
    if (node == null || node.localVariables == null || parameter.equals("this")) {
      return parameter;
    }
    int slot =
        Arrays.stream(Type.getArgumentTypes(method.descriptor()))
                .limit(Integer.parseInt(parameter.substring(1)))
                .mapToInt(Type::getSize)
                .sum()
            + ((node.access & Opcodes.ACC_STATIC) == 0 ? 1 : 0);
    return node.localVariables.stream()
        .filter(local -> local.index == slot && local.start.getPrevious() == null)
        .map(local -> local.name)
        .findFirst()
        .orElse(parameter);
  }

  static MethodId id(String className, MethodNode method) {
    return new MethodId(className, method.name, method.desc);
  }

  /** The analysis does not read annotations, so this is where damaged ones first show. */
  private Optional<ClassNode> parse(String className, int flags) {
    Optional<byte[]> bytes = structure.classFile(className);
    try {
      return bytes.map(
          file -> {
            ClassNode node = new ClassNode();
            new ClassReader(file).accept(node, flags);
            return node;
          });
    } catch (RuntimeException | StackOverflowError e) {
      throw new UserError(className + ": its class file is malformed, so its rules cannot be read");
    }
  }
}
