package dev.moat.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;

/** The names that {@code --method} takes. */
class MethodNamesTest {
  @TempDir Path temp;

  @Test
  void aNameIsTakenAsItWasPrinted() throws IOException {
    String owner = "a/B" + Character.toString(0x1b);
    byte[] keeper =
        Fixtures.assemble(
            owner,
            "java/lang/Object",
            code -> {
              Fixtures.newObject(code, "java/lang/Object");
              code.visitFieldInsn(Opcodes.PUTSTATIC, owner, "kept", "Ljava/lang/Object;");
              code.visitInsn(Opcodes.RETURN);
            });
    ClassNode node = new ClassNode();
    new ClassReader(keeper).accept(node, 0);
    // The second is a formatting character whose escape has five digits.
    node.methods.get(0).name = "run\n" + Character.toString(0xe0001);
    ClassWriter writer = new ClassWriter(0);
    node.accept(writer);
    Path jar = temp.resolve("app.jar");
    Files.write(jar, Fixtures.zip(Map.of(owner + ".class", writer.toByteArray())));

    String printed = "a.B\\u001b#run\\u000a\\ue0001";
    String summary = Invocation.of("analyze", jar, "--no-cache").out();
    assertTrue(summary.contains("--method '" + printed + "'"), summary);
    for (String name : new String[] {printed, printed.substring("a.".length())}) {
      Invocation run = Invocation.of("explain", jar, "--no-cache", "--method", name);
      assertEquals(0, run.status(), run.err());
      assertTrue(run.out().contains("global"), run.out());
    }
  }
}
