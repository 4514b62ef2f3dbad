package dev.moat.bench.peers;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Copies a jar, and makes one method begin with {@code System.out.println} of its first parameter.
 * That lets the parameter escape, so the change may reach the method's callers.
 *
 * <p>Arguments: the jar, the copy, and the seed that picks the method.
 */
public final class Edit {
  private Edit() {}

  public static void main(String[] arguments) throws IOException {
    Path copy = Files.write(Path.of(arguments[1]), Files.readAllBytes(Path.of(arguments[0])));
    Random random = new Random(Long.parseLong(arguments[2]));
    try (FileSystem jar = FileSystems.newFileSystem(copy);
        Stream<Path> files = Files.walk(jar.getPath("/"))) {
      List<Path> classes = new ArrayList<>(files.filter(Edit::isClass).sorted().toList());
      Collections.shuffle(classes, random);
      for (Path file : classes) {
        if (edit(file, random)) {
          return;
        }
      }
    }
    throw new IllegalArgumentException(arguments[0] + " has no method that takes an object");
  }

  private static boolean isClass(Path file) {
    return file.toString().endsWith(".class") && !file.startsWith("/META-INF");
  }

  private static boolean edit(Path file, Random random) throws IOException {
    ClassNode type = new ClassNode();
    new ClassReader(Files.readAllBytes(file)).accept(type, 0);
    List<MethodNode> candidates = type.methods.stream().filter(Edit::canPrint).toList();
    if (candidates.isEmpty()) {
      return false;
    }
    MethodNode method = candidates.get(random.nextInt(candidates.size()));
    InsnList print = new InsnList();
    print.add(
        new FieldInsnNode(Opcodes.GETSTATIC, "java/lang/System", "out", "Ljava/io/PrintStream;"));
    print.add(new VarInsnNode(Opcodes.ALOAD, (method.access & Opcodes.ACC_STATIC) == 0 ? 1 : 0));
    print.add(
        new MethodInsnNode(
            Opcodes.INVOKEVIRTUAL, "java/io/PrintStream", "println", "(Ljava/lang/Object;)V"));
    method.instructions.insert(print);
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    type.accept(writer);
    Files.write(file, writer.toByteArray());
    System.out.println("  edited " + type.name.replace('/', '.') + "#" + method.name);
    return true;
  }

  private static boolean canPrint(MethodNode method) {
    Type[] parameters = Type.getArgumentTypes(method.desc);
    return method.instructions.size() > 0
        && (method.access & Opcodes.ACC_SYNTHETIC) == 0
        && parameters.length > 0
        && parameters[0].getSort() == Type.OBJECT;
  }
}
