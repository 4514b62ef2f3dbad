package dev.moat.optimizer.pool;

import static java.util.Objects.requireNonNull;

import com.google.common.hash.Hashing;
import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.classes.PoolClass;
import dev.moat.optimizer.ir.ControlPaths;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * The copy of the pool for one package, with the methods that its classes call. Each package has
 * its own, so that modules, bundles and relocation need no change. Its name has a hash of its code,
 * so jars that share a package cannot take each other's for their own.
 */
public final class PoolCopy {
  private static final String STEM = "ScratchPool$moat";

  private final ClassInfo pool;
  private final String packageName;
  private final List<MethodInsnNode> calls = new ArrayList<>();
  private final Set<Method> methods = new HashSet<>();

  /**
   * @param packageName like {@code a/b/}
   */
  public PoolCopy(Classes classes, String packageName) {
    this.pool = requireNonNull(classes.find(PoolClass.NAME));
    this.packageName = packageName;
  }

  /** The bytes of code by which the copy would grow for a rewritten method. */
  public long costOf(MethodNode code) {
    return neededBy(code).stream()
        .filter(method -> !methods.contains(method))
        .mapToLong(Method::size)
        .sum();
  }

  /** Makes the copy serve a rewritten method. */
  public void serve(MethodNode code) {
    calls.addAll(callsIn(code));
    methods.addAll(neededBy(code));
  }

  /** Points the calls that it serves at the copy, and returns that by name if there are any. */
  public Map<String, byte[]> link() {
    if (calls.isEmpty()) {
      return Map.of();
    }
    byte[] classFile = classFile();
    String name = packageName + STEM + Hashing.crc32().hashBytes(classFile);
    calls.forEach(call -> call.owner = name);
    return Map.of(name, PoolClass.renamed(classFile, PoolClass.NAME, name));
  }

  private byte[] classFile() {
    ClassNode copy = new ClassNode();
    new ClassReader(PoolClass.classFile()).accept(copy, 0);
    copy.version = PoolClass.VERSION;
    copy.access |= Opcodes.ACC_SYNTHETIC;
    copy.fields.removeIf(field -> field.value != null);
    copy.fields.forEach(field -> field.visibleTypeAnnotations = null);
    copy.methods.removeIf(method -> !methods.contains(pool.method(method.name, method.desc)));
    for (MethodNode method : copy.methods) {
      method.visibleTypeAnnotations = null;
      method.visibleLocalVariableAnnotations = null;
    }
    ClassWriter writer = new ClassWriter(0);
    copy.accept(writer);
    return writer.toByteArray();
  }

  private Set<Method> neededBy(MethodNode code) {
    return ControlPaths.closure(calledBy(code), method -> calledBy(method.node));
  }

  private List<Method> calledBy(MethodNode code) {
    return callsIn(code).stream()
        .map(call -> requireNonNull(pool.method(call.name, call.desc)))
        .toList();
  }

  private static List<MethodInsnNode> callsIn(MethodNode code) {
    return Stream.of(code.instructions.toArray())
        .filter(MethodInsnNode.class::isInstance)
        .map(MethodInsnNode.class::cast)
        .filter(call -> call.owner.equals(PoolClass.NAME))
        .toList();
  }
}
