package dev.moat.tests.types;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import dev.moat.api.World;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Traps for type flow. In each program a field seems to hold only a {@code Quiet}, but a run shows
 * that a {@code Keeper} gets there, and keeps the array.
 */
class UnseenWritesTest {
  private static final String PROGRAM =
      """
      import java.io.*;
      import java.lang.invoke.*;
      import java.util.*;
      import java.util.concurrent.atomic.*;
      import java.util.function.*;
      public class Trap implements Serializable {
        public static Object kept;
        public interface Sink extends Serializable { void take(Object o); }
        static final class Quiet implements Sink { public void take(Object o) {} }
        public static final class Keeper implements Sink { public void take(Object o) { kept = o; } }
        private volatile Sink sink = new Quiet();
        private final Sink[] sinks = {new Quiet()};
        private void set(Sink given) { sink = given; }
        void run() { sink.take(new int[1]); }
        void runFirst() { sinks[0].take(new int[1]); }
        %s
        public static void main(String[] arguments) throws Throwable {
          Trap it = new Trap();
          it.set(new Quiet());
          %s
          it.run();
          it.runFirst();
        }
      }
      """;

  @TempDir Path temp;

  /**
   * A way in.
   *
   * @param signless whether nothing about the field shows it, so that trusting fields is wrong
   */
  private record Trap(String members, String statements, boolean signless) {
    static Trap of(String statements) {
      return new Trap("", statements, false);
    }
  }

  static List<Trap> traps() {
    return List.of(
        Trap.of(
            "it.sink = (Sink) Class.forName(\"Trap$Keep\" + \"er\".trim()).getConstructor().newInstance();"),
        Trap.of("it.sink = (Sink) Class.forName(\"Trap$Keep\" + \"er\".trim()).newInstance();"),
        new Trap("", "Trap.class.getDeclaredFields()[1].set(it, new Keeper());", true),
        Trap.of("Trap.class.getDeclaredField(\"sink\").set(it, new Keeper());"),
        Trap.of("Arrays.asList(it.sinks).replaceAll(old -> new Keeper());"),
        Trap.of(
            "AtomicReferenceFieldUpdater.newUpdater(Trap.class, Sink.class, \"sink\").set(it, new Keeper());"),
        Trap.of(
            "MethodHandles.lookup().findVarHandle(Trap.class, \"sink\", Sink.class).set(it, new Keeper());"),
        Trap.of(
            "Trap.class.getDeclaredMethod(\"s\" + \"et\".trim(), Sink.class).invoke(it, new Keeper());"),
        Trap.of("List.<Sink>of(new Keeper()).forEach(it::set);"),
        Trap.of(
            "Sink captured = new Keeper(); Thread t = new Thread(() -> it.set(captured)); t.start(); t.join();"),
        Trap.of("it.set(Objects.requireNonNullElse(null, new Keeper()));"),
        new Trap(
            "class Setter { public void accept(Object o) { sink = (Sink) o; } } class Back extends Setter implements Consumer<Object> {}",
            "it.new Setter().accept(new Quiet()); Optional.of(new Keeper()).ifPresent(it.new Back());",
            false),
        new Trap(
            "static final class Raised extends Exception implements Sink { public void take(Object o) { kept = o; } }",
            "try { throw new Raised(); } catch (Raised e) { it.set(e); }",
            false),
        new Trap(
            "interface Writer { void write(java.lang.reflect.Field f, Object o, Object v) throws Exception; }",
            "Writer w = java.lang.reflect.Field::set; w.write(Trap.class.getDeclaredFields()[1], it, new Keeper());",
            true),
        new Trap(
            "static final class Swap implements Sink { public void take(Object o) {} Object readResolve() { return new Keeper(); } }",
            "it.set(new Swap()); it = new java.rmi.MarshalledObject<>(it).get();",
            false),
        Trap.of(
            """
            var bytes = new ByteArrayOutputStream();
            new ObjectOutputStream(bytes) {
              { enableReplaceObject(true); }
              protected Object replaceObject(Object o) { return o instanceof Quiet ? new Keeper() : o; }
            }.writeObject(it);
            it = (Trap) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
            """));
  }

  @ParameterizedTest
  @MethodSource("traps")
  void theArrayIsNeverSaidToStay(Trap trap) throws Exception {
    Path classes =
        Fixtures.compile(
            temp.resolve("classes"), PROGRAM.formatted(trap.members(), trap.statements()));
    assertKeeps(classes);
    String method = trap.statements().contains("sinks") ? "runFirst" : "run";
    for (boolean trusted : trap.signless() ? List.of(false) : List.of(false, true)) {
      MoatBuilder builder = Fixtures.cold(classes).trustFields(trusted);
      for (SiteVerdict site :
          List.of(site(builder, method), site(builder.world(World.CLOSED).entry("Trap"), method))) {
        assertEquals(Scope.GLOBAL, site.scope());
        // Only a write by reflection may bring a class that a condition does not list.
        assertTrue(trap.signless() || site.conditional() == null, site.toString());
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"getDeclaredField(\"SINK\")", "getDeclaredFields()[1]"})
  void unsafeWritesEvenAStaticFinalField(String lookup) throws Exception {
    Path classes =
        Fixtures.compile(
            temp.resolve("classes"),
            """
            import java.util.function.Consumer;
            public class Trap {
              public static Object kept;
              static final Consumer<Object> SINK = o -> {};
              static void run() { SINK.accept(new int[1]); }
              public static void main(String[] arguments) throws Exception {
                var door = sun.misc.Unsafe.class.getDeclaredField("theUnsafe");
                door.setAccessible(true);
                var unsafe = (sun.misc.Unsafe) door.get(null);
                var field = Trap.class.%s;
                Consumer<Object> keeper = o -> kept = o;
                unsafe.putObject(Trap.class, unsafe.staticFieldOffset(field), keeper);
                run();
              }
            }
            """
                .formatted(lookup));
    assertKeeps(classes);
    assertEquals(Scope.GLOBAL, scope(Fixtures.cold(classes), "run"));
  }

  @Test
  void anInheritedAnnotationIsASignOfReflection() throws Exception {
    Path classes =
        Fixtures.compile(
            temp.resolve("classes"),
            """
            import java.lang.annotation.*;
            import java.util.function.Consumer;
            public class Trap extends Base {
              public static Object kept;
              private Consumer<Object> sink = o -> {};
              void run() { sink.accept(new int[1]); }
              public static void main(String[] arguments) throws Exception {
                Trap it = new Trap();
                if (Trap.class.isAnnotationPresent(Managed.class)) {
                  Trap.class.getDeclaredFields()[1].set(it, (Consumer<Object>) o -> kept = o);
                }
                it.run();
              }
            }
            @Inherited @Retention(RetentionPolicy.RUNTIME) @interface Managed {}
            @Managed class Base {}
            """);
    assertKeeps(classes);
    assertEquals(Scope.GLOBAL, scope(Fixtures.cold(classes).trustFields(true), "run"));
  }

  private static void assertKeeps(Path classes) throws Exception {
    try (URLClassLoader loader = new URLClassLoader(new URL[] {classes.toUri().toURL()})) {
      Class<?> main = loader.loadClass("Trap");
      main.getMethod("main", String[].class).invoke(null, (Object) new String[0]);
      assertNotNull(main.getField("kept").get(null));
    }
  }

  @Test
  void withoutATrapItStaysInAClosedWorldOrIfFieldsAreTrusted() throws IOException {
    Path classes = Fixtures.compile(temp.resolve("classes"), PROGRAM.formatted("", ""));
    assertEquals(Scope.GLOBAL, scope(Fixtures.cold(classes), "run"));
    assertEquals(Scope.FRAME, scope(Fixtures.cold(classes).trustFields(true), "run"));
    assertEquals(Scope.FRAME, scope(Fixtures.cold(classes).world(World.CLOSED), "run"));
  }

  private static Scope scope(MoatBuilder builder, String method) {
    return site(builder, method).scope();
  }

  private static SiteVerdict site(MoatBuilder builder, String method) {
    try (Moat moat = builder.open()) {
      return moat.analyze(new MethodId("Trap", method, "()V")).sites().get(0);
    }
  }
}
