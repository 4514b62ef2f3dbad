package dev.moat.tests;

import dev.moat.api.MoatBuilder;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A program, and edits of one class file each that change a result of another class. There is one
 * for each way in which a result can rest on the program.
 */
final class RebuildSketch {
  private static final int CHAIN = 300;

  enum Edit {
    CODE("p/Callee"),
    CODE_FAR_BELOW("p/Bottom"),
    CYCLE("p/Pong"),
    LINES("p/Maker"),
    OVERRIDE("p/Second"),
    EMPTY_ARRAY("p/Slots"),
    SINGLETON("p/Single"),
    NEW_SUBCLASS("p/Heir"),
    NEW_LAMBDA("p/Lambdas"),
    NEW_STORE("p/Writer"),
    ANNOTATION("p/Holder"),
    REFLECTION("p/Reflector"),
    PROXY("p/Handler"),
    INJECTION("p/Injector"),
    FRAMEWORK("p/Bean"),
    MISSING_CLASS("p/Needy"),
    THROWING_CALLEE("p/Thrower"),
    UNREADABLE("p/Fragile"),
    RIVAL_OF_THE_JDK("java/util/Objects");

    private final String entry;

    Edit(String className) {
      this.entry = className + ".class";
    }
  }

  private static final String SOURCE =
      """
      package p;
      import java.lang.reflect.*;
      @java.lang.annotation.Retention(java.lang.annotation.RetentionPolicy.RUNTIME) @interface Inject {}
      class Kept { static Object kept; }
      interface Sink { void take(Object o); }
      class Quiet implements Sink { public void take(Object o) {} }
      class Keeper implements Sink { public void take(Object o) { Kept.kept = o; } }
      interface Task { void run(Object o); }
      class Idle implements Task { public void run(Object o) {} }
      class Base { void look(Object o) {} }

      class Callee { static Object first; static void take(Object o) { first = <<ON?o::null>>; } }
      class Bottom { static void take(Object o) { <<ON?Kept.kept = o;>> } }
      class Ping { static void ping(Object a, Object b) { Pong.pong(b, a); } }
      class Pong { static void pong(Object a, Object b) { Kept.kept = a; <<ON?Ping.ping(a, b);>> } }
      class Second extends Base { <<ON?void look(Object o) { Kept.kept = o; }>> }
      class Slots { static final Object[] ALL = new Object[<<ON?1::0>>]; }
      class Single { static final Sink ONE = new <<ON?Keeper::Quiet>>(); }
      <<ON?class Heir extends Base { void look(Object o) { Kept.kept = o; } }>>
      class Lambdas { static Object make() { return <<ON?(Task) o -> { Kept.kept = o; }::null>>; } }
      class Holder { <<ON?@Inject>> static Sink stored = new Quiet(); }
      class Writer { static void write() { <<ON?Holder.stored = new Keeper();>> } }
      class Reflector { static void write(Field f) throws Exception { f.set(<<ON?"stored"::null>>, null); } }
      <<ON?abstract class Handler implements InvocationHandler {}>>
      class Injector { static void in(java.lang.invoke.MethodHandles.Lookup l) throws Exception { <<ON?l.defineClass(null);>> } }
      class Bean { static Object name() { return <<ON?"Lorg/springframework/Bean"::null>>; } }
      class Gone { static void call() {} }
      class Needy { static void call() { <<ON?Gone.call();>> } }
      class Thrower { static void fail() { <<ON?throw null;>> } }
      class Fragile { static void take(Object o) {} }
      class Chain { %s static void link0(Object o) { Bottom.take(o); } }

      class Users {
        void callee() { Callee.take(new int[1]); }
        void chain() { Chain.link%d(new int[1]); }
        void cycle() { Ping.ping(new int[1], null); }
        int capture() { return Maker.make().length; }
        void virtual(Base base) { base.look(new int[1]); }
        void slots() { Slots.ALL[0] = new int[1]; }
        void single() { Single.ONE.take(new int[1]); }
        void task(Task task) { task.run(new int[1]); }
        void stored() { Holder.stored.take(new int[1]); }
        void guard(boolean bad) { int[] made = new int[1]; if (bad) { Kept.kept = made; Thrower.fail(); } }
        void fragile() { Fragile.take(new int[1]); }
        boolean jdk() { return java.util.Objects.isNull(new int[1]); }
      }
      class Maker { <<ON?~>> static int[] make() { return new int[1]; } }
      """
          .formatted(
              IntStream.range(0, CHAIN)
                  .mapToObj(i -> "static void link%d(Object o) { link%d(o); }".formatted(i + 1, i))
                  .collect(Collectors.joining(" ")),
              CHAIN);

  /** The JDK's own code for reflection is large, and beside the point. */
  private static final String MODELS =
      """
      method java.lang.reflect.Field#set
      method java.lang.invoke.MethodHandles$Lookup#defineClass
      escape all by native
      """;

  private final Map<String, byte[]> original;
  private final Map<String, byte[]> edited;

  RebuildSketch(Path temp) throws IOException {
    this.original = compile(temp.resolve("original"), false);
    this.edited = compile(temp.resolve("edited"), true);
    edited.put(Edit.UNREADABLE.entry, new byte[original.get(Edit.UNREADABLE.entry).length]);
    try (InputStream stream = Objects.class.getResourceAsStream("Objects.class")) {
      byte[] rival = stream.readAllBytes();
      int minorVersion = 5;
      rival[minorVersion]++;
      edited.put(Edit.RIVAL_OF_THE_JDK.entry, rival);
    }
  }

  private static Map<String, byte[]> compile(Path classes, boolean on) throws IOException {
    Map<String, byte[]> entries =
        new TreeMap<>(
            Fixtures.entries(Fixtures.compile(classes, Sketch.resolve(SOURCE, name -> on)), ""));
    entries.remove("p/Gone.class");
    return entries;
  }

  static MoatBuilder builder(Path classes) {
    return Fixtures.cold(classes).models("test", MODELS).trustFields(true);
  }

  /** Makes a directory hold the program with some edits. Every file has the same time. */
  void write(Path classes, Edit... edits) throws IOException {
    Map<String, byte[]> entries = new TreeMap<>(original);
    Arrays.stream(edits).forEach(edit -> entries.put(edit.entry, edited.get(edit.entry)));
    for (Edit edit : Edit.values()) {
      Files.deleteIfExists(classes.resolve(edit.entry));
    }
    for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
      Path file = classes.resolve(entry.getKey());
      Files.createDirectories(file.getParent());
      Files.setLastModifiedTime(Files.write(file, entry.getValue()), FileTime.fromMillis(0));
    }
  }
}
