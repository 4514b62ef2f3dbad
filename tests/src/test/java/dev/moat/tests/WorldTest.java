package dev.moat.tests;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.Problem;
import dev.moat.api.Reopening;
import dev.moat.api.Report;
import dev.moat.api.Scope;
import dev.moat.api.World;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.objectweb.asm.ConstantDynamic;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Who may override what, in an open and in a closed world. */
class WorldTest {
  private static final int MAJOR_VERSION_OFFSET = 7;
  private static final String SINK = "package p; public interface Sink { void take(Object o); }";
  private static final String DROPPER =
      "package p; class Dropper implements Sink { public void take(Object o) {} }";
  private static final String USER =
      "package p; class User { void run(Sink s) { s.take(new Object()); } }";

  @TempDir Path temp;

  @Test
  void aPublicInterfaceIsKnownOnlyInAClosedWorld() throws IOException {
    assertEquals(Scope.GLOBAL, run(World.OPEN, SINK, DROPPER, USER));
    assertEquals(Scope.FRAME, run(World.CLOSED, SINK, DROPPER, USER));
  }

  @Test
  void aHiddenOrSealedInterfaceIsKnownInAnOpenWorld() throws IOException {
    assertEquals(Scope.FRAME, run(World.OPEN, SINK.replace("public ", ""), DROPPER, USER));
    assertEquals(
        Scope.FRAME,
        run(
            World.OPEN,
            SINK.replace("interface Sink", "sealed interface Sink permits Dropper"),
            DROPPER.replace("class", "final class"),
            USER));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "class Lambda { static Object k; Sink s = o -> k = o; }",
        "class Base { static Object k; public void take(Object o) { k = o; } } class Heir extends Base implements Sink {}",
        "interface Sub extends Sink { Object[] K = {0}; default void take(Object o) { K[0] = o; } void other(); Sub S = () -> {}; }",
        "class Handler implements java.lang.reflect.InvocationHandler { public Object invoke(Object p, java.lang.reflect.Method m, Object[] a) { return a; } }",
        "class Handlers { java.lang.reflect.InvocationHandler h = (p, m, a) -> a; }",
        "class ByReference { interface F { Object f(ClassLoader l, Class<?>[] c, java.lang.reflect.InvocationHandler h); } F f = java.lang.reflect.Proxy::newProxyInstance; }",
        "class Beans { Object p(Class<?> c) { return java.beans.EventHandler.create(c, this, null); } }",
        "class Spinner { Object p() throws Exception { return java.lang.invoke.LambdaMetafactory.altMetafactory(null, null, null); } }",
        "class Definer { interface F { Object f(byte[] b) throws Exception; } F f = java.lang.invoke.MethodHandles.lookup()::defineClass; }",
        "class Compiles { Object f(javax.tools.JavaFileManager m) { return m.getClassLoader(null); } }",
        "class Runs { Object f() { return javax.tools.ToolProvider.getSystemJavaCompiler(); } }",
        "class Scripts { Object f() { return new javax.script.ScriptEngineManager(); } }",
        "class Remote { Object f() throws Exception { return java.rmi.server.RMIClassLoader.loadClass(\"\", \"\"); } }",
        "class Reflects { Object f(Class<?> c) throws Exception { return c.getDeclaredMethod(\"defineClass\"); } }",
        "class Literal { Object c = Sink.class; }",
        "class Proxies { Object p(Object o) { return java.lang.reflect.Proxy.newProxyInstance(null, o.getClass().getInterfaces(), null); } }",
        "class Loader extends ClassLoader { Object load(byte[] b) { return defineClass(null, b, 0, 1); } }"
      })
  void everyKindOfImplementationCountsInAClosedWorld(String source) throws IOException {
    assertEquals(Scope.GLOBAL, run(World.CLOSED, SINK, DROPPER, USER, "package p; " + source));
  }

  @Test
  void aProxyThatADynamicConstantMakesCountsToo() throws IOException {
    Handle invoke =
        new Handle(
            Opcodes.H_INVOKESTATIC,
            "java/lang/invoke/ConstantBootstraps",
            "invoke",
            "(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/Class;"
                + "Ljava/lang/invoke/MethodHandle;[Ljava/lang/Object;)Ljava/lang/Object;",
            false);
    Handle asInstance =
        new Handle(
            Opcodes.H_INVOKESTATIC,
            "java/lang/invoke/MethodHandleProxies",
            "asInterfaceInstance",
            "(Ljava/lang/Class;Ljava/lang/invoke/MethodHandle;)Ljava/lang/Object;",
            false);
    Handle keep = new Handle(Opcodes.H_PUTSTATIC, "p/Maker", "kept", "Ljava/lang/Object;", false);
    byte[] maker =
        Fixtures.assemble(
            "p/Maker",
            "java/lang/Object",
            code -> {
              code.visitLdcInsn(
                  new ConstantDynamic(
                      "sink", "Lp/Sink;", invoke, asInstance, Type.getObjectType("p/Sink"), keep));
              code.visitInsn(Opcodes.RETURN);
            });
    maker[MAJOR_VERSION_OFFSET] = Opcodes.V11;
    Path classes = Fixtures.compile(temp.resolve("classes"), SINK, DROPPER, USER);
    Files.write(classes.resolve("p/Maker.class"), maker);
    Report report = Fixtures.report(Fixtures.cold(classes).world(World.CLOSED));
    assertEquals(List.of(Scope.GLOBAL), Fixtures.scopes(report, "run"));
  }

  @Test
  void usingALoaderThatExistsLeavesTheWorldClosed() throws IOException {
    String finder =
        "package p; class Finder { Object f() { return Thread.currentThread().getContextClassLoader().getResource(\"a\"); } }";
    assertEquals(Scope.FRAME, run(World.CLOSED, SINK, DROPPER, USER, finder));
  }

  @Test
  void aMissingClassIsToldAndReopensTheWorld() throws IOException {
    Path classes =
        Fixtures.compile(
            temp.resolve("classes"),
            SINK,
            DROPPER,
            USER,
            "package q; public class Plugin { public static p.Sink make() { return null; } }",
            "package p; class Main { Object sink = q.Plugin.make(); }");
    Files.delete(classes.resolve("q/Plugin.class"));
    Report report = Fixtures.report(Fixtures.cold(classes).world(World.CLOSED));
    assertEquals(List.of(Scope.GLOBAL), Fixtures.scopes(report, "run"));
    assertEquals(
        List.of(
            new Reopening(
                "q.Plugin", "is missing, and p.Main refers to it", Reopening.Extent.WORLD)),
        report.reopened());
    assertEquals(
        List.of("it refers to q.Plugin, which is missing"),
        report.problems().stream().map(Problem::message).toList());
  }

  @Test
  void anEditThatRefersToAMissingClassReopensTheWorld() throws IOException {
    String main = "package p; class Main { Object f() { return %s; } }";
    Path before = Fixtures.compile(temp.resolve("a"), SINK, DROPPER, USER, main.formatted("null"));
    Path after =
        Fixtures.compile(temp.resolve("b"), main.formatted("new Gone()") + " class Gone {}");
    try (Moat moat = Fixtures.cold(before).world(World.CLOSED).open()) {
      assertEquals(List.of(Scope.FRAME), Fixtures.scopes(moat.report(), "run"));
      moat.replaceClass(Files.readAllBytes(after.resolve("p/Main.class")));
      assertEquals(List.of(Scope.GLOBAL), Fixtures.scopes(moat.report(), "run"));
    }
  }

  @Test
  void aLibraryThatSubclassesAtRunTimeOpensHiddenTypesAndIsNamed() throws IOException {
    Path library =
        Fixtures.compile(
            temp.resolve("library"),
            "package gen; class Injector { Object f(java.lang.invoke.MethodHandles.Lookup l) throws Exception { return l.defineClass(null); } }");
    Report report = Fixtures.report(Fixtures.cold(hiddenSink()).classPath(library));
    assertEquals(List.of(Scope.GLOBAL), Fixtures.scopes(report, "run"));
    assertTrue(report.assumptions().get(0).startsWith(library + " can subclass at run time"));
  }

  @ParameterizedTest
  @CsvSource({
    "org.springframework.aop, class Main { Object f() { return %s.Api.class; } }, Spring",
    "jakarta.enterprise.context, @%s.Api class Main {}, CDI",
    "com.google.inject, class Main { @%s.Api void f() {} }, Guice",
    "org.plain, @%s.Api class Main { Object f() { return %<s.Api.class; } },"
  })
  void aSubclassingFrameworkThatIsUsedCountsThoughItIsNotGiven(
      String home, String user, @Nullable String framework) throws IOException {
    String api =
        "package %s; import java.lang.annotation.*; @Retention(RetentionPolicy.RUNTIME) public @interface Api {}";
    Path classes =
        Fixtures.compile(hiddenSink(), api.formatted(home), "package q; " + user.formatted(home));
    Files.delete(classes.resolve(home.replace('.', '/') + "/Api.class"));
    Report report = Fixtures.report(Fixtures.cold(classes).world(World.CLOSED));
    assertEquals(
        List.of(framework == null ? Scope.FRAME : Scope.GLOBAL), Fixtures.scopes(report, "run"));
    assertEquals(
        framework != null,
        report.assumptions().stream().anyMatch(line -> line.startsWith(framework + ", which")));
    assertTrue(report.assumptions().get(0).contains("treated as open"));
  }

  @ParameterizedTest
  @CsvSource({"OPEN, GLOBAL", "CLOSED, FRAME"})
  void aRewriterFearsSubclassesUnlessTheWorldIsClosed(World world, Scope scope) throws IOException {
    try (Moat moat = Fixtures.cold(hiddenSink()).world(world).open();
        Moat rewriting = moat.forRewriting()) {
      assertEquals(List.of(Scope.FRAME), Fixtures.scopes(moat.report(), "run"));
      assertEquals(List.of(scope), Fixtures.scopes(rewriting.report(), "run"));
    }
  }

  @Test
  void theJvmIgnoresPermittedSubclassesInAnOldClassFile() throws IOException {
    Path classes =
        Fixtures.compile(
            temp.resolve("classes"),
            SINK.replace("interface Sink", "sealed interface Sink permits Dropper"),
            DROPPER.replace("class", "final class"),
            USER);
    byte[] sink = Files.readAllBytes(classes.resolve("p/Sink.class"));
    sink[MAJOR_VERSION_OFFSET] = Opcodes.V11;
    Files.write(classes.resolve("p/Sink.class"), sink);
    assertEquals(Scope.GLOBAL, runOf(classes));
  }

  @Test
  void theExtensionsAndEventsOfJdk8AreKnown() throws IOException {
    Path jdk = Fixtures.jdk8();
    Path classes =
        Fixtures.compile(
            temp.resolve("classes"),
            """
            class Old {
              static Object kept;
              static final class Box {}
              static final class Slow extends jdk.jfr.Event {}
              static void script(javax.script.Invocable script) throws Exception {
                script.invokeFunction("keep", (Object[]) new Box[0]);
              }
              static void event() {
                Box box = new Box();
                if (new Slow().isEnabled()) kept = box;
              }
              static void field(jdk.jfr.Event event) { event.set(0, new Box()); }
            }
            """);
    Report report = Fixtures.report(Fixtures.cold(classes).jdk(jdk).world(World.CLOSED));
    assertEquals(List.of(), report.reopened());
    for (String method : List.of("script", "event", "field")) {
      assertEquals(Scope.GLOBAL, Fixtures.scopes(report, method).get(0), method);
    }
  }

  @Test
  void anUnreadableClassReopensItsPackage() throws IOException {
    Path classes =
        Fixtures.compile(temp.resolve("classes"), SINK.replace("public ", ""), DROPPER, USER);
    Files.writeString(classes.resolve("p/Broken.class"), "broken");
    Report report = Fixtures.report(Fixtures.cold(classes).world(World.CLOSED));
    assertEquals(List.of(Scope.GLOBAL), Fixtures.scopes(report, "run"));
    assertTrue(report.assumptions().get(0).contains("treated as open"));
  }

  @Test
  void anUnreadableClassOfAJmodReopensItsPackage() throws IOException {
    Path classes =
        Fixtures.compile(temp.resolve("classes"), SINK.replace("public ", ""), DROPPER, USER);
    Files.writeString(classes.resolve("p/Broken.class"), "broken");
    Path jmod =
        Files.write(temp.resolve("m.jmod"), Fixtures.zip(Fixtures.entries(classes, "classes/")));
    assertEquals(
        List.of(Scope.GLOBAL), Fixtures.scopes(Fixtures.report(Fixtures.cold(jmod)), "run"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"target", "target/classes/p"})
  void anUnreadableClassReopensItsPackageWhereverTheInputStarts(String input) throws IOException {
    Path classes = hiddenSink();
    assertEquals(Scope.FRAME, runOf(temp.resolve(input)));
    Files.writeString(classes.resolve("p/Broken.class"), "broken");
    assertEquals(Scope.GLOBAL, runOf(temp.resolve(input)));
  }

  @Test
  void anUnreadableClassFileOnItsOwnReopensEveryPackage() throws IOException {
    Path broken = Files.writeString(temp.resolve("Broken.class"), "broken");
    assertEquals(Scope.GLOBAL, runOf(hiddenSink(), broken));
  }

  @Test
  void anUnreadableClassLeavesOtherPackagesClosed() throws IOException {
    Path other = Files.createDirectory(hiddenSink().resolve("help"));
    Files.writeString(other.resolve("Dropper.class"), "broken");
    assertEquals(Scope.FRAME, runOf(temp.resolve("target")));
  }

  @Test
  void anUnreadableCopyOfAFinalClassIsItsRival() throws IOException {
    Fixtures.compile(
        temp.resolve("target/classes"),
        "package p; final class Keeper { static void take(Object o) {} }",
        "package p; class User { void run() { Keeper.take(new Object()); } }");
    assertEquals(Scope.FRAME, runOf(temp.resolve("target")));
    Path other = Files.createDirectories(temp.resolve("target/test-classes/p"));
    Files.writeString(other.resolve("Keeper.class"), "broken");
    assertEquals(Scope.GLOBAL, runOf(temp.resolve("target")));
  }

  @Test
  void anUnreadableNestedArchiveReopensEveryPackage() throws IOException {
    Path classes = hiddenSink();
    Files.writeString(classes.resolve("more.jar"), "broken");
    assertEquals(Scope.GLOBAL, runOf(classes));
  }

  @Test
  void anUnreadableManifestLeavesOpenWhichVersionRuns() throws IOException {
    Path classes = hiddenSink();
    Fixtures.compile(
        classes.resolve("META-INF/versions/9"),
        SINK.replace("public ", ""),
        DROPPER.replace("{} }", "{ kept = o; } static Object kept; }"));
    assertEquals(Scope.FRAME, runOf(Fixtures.pack(classes, temp.resolve("plain.jar"))));
    Files.writeString(
        classes.resolve("META-INF/MANIFEST.MF"),
        "Multi-Release: true\n" + "A: b\n".repeat(300_000));
    assertEquals(Scope.GLOBAL, runOf(Fixtures.pack(classes, temp.resolve("unread.jar"))));
  }

  private Path hiddenSink() throws IOException {
    return Fixtures.compile(
        temp.resolve("target/classes"), SINK.replace("public ", ""), DROPPER, USER);
  }

  private static Scope runOf(Path... inputs) {
    return Fixtures.scopes(Fixtures.report(Fixtures.cold(inputs)), "run").get(0);
  }

  @Test
  void aPackagePrivateMethodIsNotOverriddenFromAnotherPackage() throws IOException {
    String base =
        "package p; public class Base { static Object k; void take(Object o) { k = o; } }";
    String heir = "package q; public class Heir extends p.Base { void take(Object o) {} }";
    String user =
        "package p; class User { static final Base B = null; void run() { Base b = new q.Heir(); b.take(new Object()); } }";
    Report report =
        Fixtures.report(Fixtures.cold(Fixtures.compile(temp.resolve("classes"), base, heir, user)));
    assertEquals(List.of(Scope.FRAME, Scope.GLOBAL), Fixtures.scopes(report, "run"));
  }

  @Test
  void aPackagePrivateMethodMayBeOverriddenBelowAMissingClass() throws IOException {
    String base =
        "package p; public class Base { void take(Object o) {} void run(Base b) { b.take(new Object()); } }";
    String gone = "package q; public class Gone extends p.Base {}";
    String heir =
        "package p; class Heir extends q.Gone { static Object k; void take(Object o) { k = o; } }";
    Path classes = Fixtures.compile(temp.resolve("classes"), base, gone, heir);
    Files.delete(classes.resolve("q/Gone.class"));
    assertEquals(
        List.of(Scope.GLOBAL), Fixtures.scopes(Fixtures.report(Fixtures.cold(classes)), "run"));
  }

  /** Asks only about {@code run}: the other sources may call much of the JDK. */
  private Scope run(World world, String... sources) throws IOException {
    Path classes = Fixtures.compile(Files.createTempDirectory(temp, "classes"), sources);
    try (Moat moat = Fixtures.cold(classes).world(world).open()) {
      return moat.analyze(new MethodId("p.User", "run", "(Lp/Sink;)V")).sites().get(0).scope();
    }
  }
}
