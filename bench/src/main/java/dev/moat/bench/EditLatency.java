package dev.moat.bench;

import dev.moat.api.MethodId;
import dev.moat.api.MethodReport;
import dev.moat.api.Moat;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.zip.ZipFile;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Keeps a jar open, edits methods chosen at random, and times each edit together with a new report
 * on the whole jar. An edit puts a {@code nop} first, which changes the body hash and moves every
 * offset but leaves the summary as it was.
 */
public final class EditLatency {
  private static final int EDITS = 41;
  private static final double NANOS_PER_MILLI = 1e6;

  private EditLatency() {}

  public static void main(String[] arguments) throws IOException {
    long start = System.nanoTime();
    try (Moat moat = Moat.builder().input(arguments[0]).cache(Path.of(arguments[1])).open();
        ZipFile jar = new ZipFile(arguments[0])) {
      List<MethodReport> methods =
          moat.report().methods().stream().filter(method -> !method.sites().isEmpty()).toList();
      double cold = (System.nanoTime() - start) / NANOS_PER_MILLI;
      Random random = new Random(1);
      Map<String, byte[]> classes = new HashMap<>();
      double[] millis = new double[EDITS];
      for (int i = 0; i < EDITS; i++) {
        MethodId method = methods.get(random.nextInt(methods.size())).summary().method();
        byte[] before = classes.get(method.className());
        byte[] after = withNop(before != null ? before : read(jar, method.className()), method);
        classes.put(method.className(), after);
        start = System.nanoTime();
        moat.replaceClass(after);
        moat.report();
        millis[i] = (System.nanoTime() - start) / NANOS_PER_MILLI;
      }
      double first = millis[0];
      Arrays.sort(millis);
      System.out.printf(
          Locale.ROOT,
          "cold %.0f ms; edit: first %.1f ms, median %.1f ms, slowest %.1f ms%nedit / cold = 1/%.0f%n",
          cold,
          first,
          millis[EDITS / 2],
          millis[EDITS - 1],
          cold / millis[EDITS / 2]);
    }
  }

  private static byte[] read(ZipFile jar, String className) throws IOException {
    try (InputStream stream =
        jar.getInputStream(jar.getEntry(className.replace('.', '/') + ".class"))) {
      return stream.readAllBytes();
    }
  }

  private static byte[] withNop(byte[] classFile, MethodId edited) {
    ClassNode node = new ClassNode();
    new ClassReader(classFile).accept(node, 0);
    for (MethodNode method : node.methods) {
      if (method.name.equals(edited.name()) && method.desc.equals(edited.descriptor())) {
        method.instructions.insert(new InsnNode(Opcodes.NOP));
      }
    }
    ClassWriter writer = new ClassWriter(0);
    node.accept(writer);
    return writer.toByteArray();
  }
}
