package dev.moat.tests.optimizer;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.api.Moat;
import dev.moat.optimizer.Level;
import dev.moat.optimizer.passes.Protocols;
import dev.moat.tests.Fixtures;
import io.netty.buffer.ByteBuf;
import io.netty.util.ReferenceCounted;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.tree.MethodInsnNode;

/** Balanced calls of {@code retain} and {@code release} go, and all others stay. */
class CountingTest {
  private static final String NETTY =
      """
      import io.netty.buffer.*;
      public class Main {
        static ByteBuf kept;
        static String pair() {
          ByteBuf b = Unpooled.buffer(8);
          b.retain().writeInt(7);
          boolean last = b.release();
          return last + " " + b.readInt() + " " + b.release();
        }
        static String nested() {
          ByteBuf b = Unpooled.buffer(8);
          b.retain(); b.retain(); b.writeByte(1); b.release(); b.release();
          return b.refCnt() + " " + b.release();
        }
        static String guarded() {
          ByteBuf b = Unpooled.buffer(8);
          try {
            b.retain();
            try { b.readInt(); } finally { b.release(); }
          } catch (IndexOutOfBoundsException e) { b.writeByte(1); }
          return b.refCnt() + " " + b.release();
        }
        static String observed() {
          ByteBuf b = Unpooled.buffer(8);
          b.retain(); int count = b.refCnt(); b.release();
          return count + " " + b.release();
        }
        static String sliced() {
          ByteBuf b = Unpooled.buffer(8);
          ByteBuf slice = b.slice();
          b.retain(); slice.release();
          return "" + b.release();
        }
        static String onePath(boolean flag) {
          ByteBuf b = Unpooled.buffer(8);
          if (flag) b.retain();
          return "" + b.release();
        }
        static String afterTheLast() {
          ByteBuf b = Unpooled.buffer(8);
          b.release();
          try { b.retain(); return "" + b.release(); } catch (IllegalStateException e) { return "freed"; }
        }
        static String given(ByteBuf b) { b.retain(); b.writeByte(1); return "" + b.release(); }
        public static String run() {
          return String.join(",", pair(), nested(), guarded(), observed(), sliced(), onePath(true),
              onePath(false), afterTheLast(), given(Unpooled.buffer(8)));
        }
      }
      """;

  @TempDir Path directory;

  private static Path jarOf(Class<?> type) throws Exception {
    return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
  }

  private static String counting(Subject subject, String method, String names) throws Exception {
    return Arrays.stream(subject.method("Main", method).instructions.toArray())
        .filter(MethodInsnNode.class::isInstance)
        .map(call -> ((MethodInsnNode) call).name)
        .filter(name -> name.matches(names))
        .collect(Collectors.joining(" "));
  }

  @Test
  void nettyIsKnown() throws Exception {
    Path buffer = jarOf(ByteBuf.class);
    Path common = jarOf(ReferenceCounted.class);
    List<Path> source = List.of(Files.writeString(directory.resolve("Main.java"), NETTY));
    Subject original =
        Subject.packed(
            Fixtures.compileFiles(
                directory.resolve("classes"), source, "-cp", buffer + File.pathSeparator + common));
    try (Moat moat = original.program().classPath(buffer).classPath(common).open()) {
      Subject optimized = original.optimized(moat, Level.STANDARD, Protocols.builtIn(), directory);
      assertEquals(original.run("Main", buffer, common), optimized.run("Main", buffer, common));
      for (String method : List.of("pair", "nested", "guarded")) {
        assertEquals(
            "release", counting(optimized, method, "retain|release"), optimized.log(method));
      }
      for (String method : List.of("observed", "sliced", "onePath", "afterTheLast", "given")) {
        assertEquals(
            counting(original, method, "retain|release"),
            counting(optimized, method, "retain|release"));
      }
    }
  }

  @Test
  void anotherProtocolCanBeDescribed() throws Exception {
    Subject original =
        Subject.compiled(
            directory,
            """
            public class Main {
              static class Handle {
                static Handle last;
                int count = 1;
                int uses;
                static Handle open() { return Handle.class.cast(new Handle()); }
                void hold() { count++; }
                void drop() { if (--count == 0) last = this; }
                int use() { return ++uses; }
              }
              public static int run() {
                Handle handle = Handle.open();
                handle.hold(); handle.use(); handle.drop(); handle.drop();
                return Handle.last.uses;
              }
            }
            """);
    String text =
        """
        create Main$Handle#open
        retain Main$Handle#hold
        release Main$Handle#drop
        neutral Main$Handle#us*
        """;
    try (Moat moat = original.program().open()) {
      Protocols protocols = Protocols.builtIn().and("handles", text);
      Subject optimized = original.optimized(moat, Level.STANDARD, protocols, directory);
      assertEquals("drop", counting(optimized, "run", "hold|drop"));
      assertEquals(1, optimized.run("Main"));
    }
  }
}
