package dev.moat.tests.types;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.api.Reopening;
import dev.moat.api.Reopening.Extent;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import dev.moat.api.World;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A missing class or a class generator reopens only what it can touch. */
class ReopeningTest {
  private static final String LIBRARY =
      """
      package lib;
      public class Library {
        public interface Hook { void take(Object o); }
        static class Idle implements Hook { public void take(Object o) {} }
        public static class Extra extends opt.Gone {}
        public static Object extra() { return new Extra(); }
        public static void plain() {}
        %s
      }
      """;

  private static final String GENERATOR =
      """
      public static class Loader extends ClassLoader {
        public Object load(byte[] b) { return defineClass(null, b, 0, 1); }
      }
      public static void generate() { new Loader().load(null); }
      """;

  private static final String APP =
      """
      package app;
      public class App {
        public interface Sink { void take(Object o); }
        static class Dropper implements Sink { public void take(Object o) {} }
        static Sink[] sinks;
        static void own() { sinks[0].take(new int[1]); }
        static void unused() { sinks[0].take(new int[1]); }
        static void library(lib.Library.Hook[] hooks) { hooks[0].take(new int[1]); }
        public static void main(String[] a) throws Exception { own(); library(null); %s }
      }
      """;

  @TempDir Path temp;

  @Test
  void anOptionalDependencyOfALibraryLeavesTheApplicationClosed() throws IOException {
    try (Moat moat = program("", "lib.Library.extra();").open()) {
      assertEquals(Scope.FRAME, site(moat, "own").scope());
      assertEquals(Scope.GLOBAL, site(moat, "library").scope());
      assertEquals(
          List.of(new Reopening("opt.Gone", "is a missing supertype", Extent.LIBRARIES)),
          moat.report().reopened());
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "|Object s = (Sink) lib.Library.extra();",
        "|Object s = (Dropper) lib.Library.extra();",
        "|Object[] all = new Sink[1];",
        "|java.util.function.Consumer<Sink> c = s -> {};",
        "|new lib.Library.Extra();",
        "static app.App.Sink known;static Object f() { return known; }|"
      })
  void theApplicationIsReopenedIfAnUnseenObjectCanBecomeOneOfItsTypes(
      String members, String statements) throws IOException {
    try (Moat moat = program(members == null ? "" : members, statements).open()) {
      assertEquals(Scope.GLOBAL, site(moat, "own").scope());
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Object s = (Sink) lib.Library.extra();",
        "java.lang.invoke.MethodHandles.lookup().defineClass(new byte[0]);",
        "new java.net.URLClassLoader(null);"
      })
  void anEditThatLetsUnseenObjectsInReopensTheirType(String statement) throws IOException {
    try (Moat moat = program("", "Object s = lib.Library.extra();").open()) {
      assertEquals(Scope.FRAME, site(moat, "own").scope());
      Path edited = compile("edited", "", statement);
      moat.replaceClass(Files.readAllBytes(edited.resolve("app/App.class")));
      assertEquals(Scope.GLOBAL, site(moat, "own").scope());
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "lib.Library.plain();|PACKAGE",
        "lib.Library.class.getMethod(\"plain\").invoke(null);|PACKAGE",
        "Class.forName(\"app.App\").getName(); App.class.getConstructor().newInstance();|PACKAGE",
        "String n = \"plain\"; lib.Library.class.getMethod(n).invoke(null);|PACKAGE",
        "String n = \"plain\"; if (a.length > 0) n = a[0]; lib.Library.class.getMethod(n).invoke(null);|WORLD",
        "lib.Library.generate();|WORLD",
        "lib.Library.class.getMethod(\"generate\").invoke(null);|WORLD",
        "lib.Library.class.getMethod(a[0]).invoke(null);|WORLD",
        "lib.Library.class.getMethods()[0].invoke(null);|WORLD",
        "Class.forName(a[0]).getConstructor().newInstance();|WORLD",
        "new java.beans.Statement(a, a[0], a).execute();|WORLD"
      })
  void fromAnEntryPointOnlyWhatMayRunReopens(String statements, Extent extent) throws IOException {
    try (Moat moat = program(GENERATOR, statements).entry("app.App").open()) {
      Scope scope = extent == Extent.PACKAGE ? Scope.FRAME : Scope.GLOBAL;
      assertEquals(scope, site(moat, "own").scope());
      assertEquals(scope, site(moat, "library").scope());
      assertEquals(
          extent == Extent.PACKAGE
              ? List.of("opt.Gone")
              : List.of("lib.Library$Loader", "opt.Gone"),
          moat.report().reopened().stream().map(Reopening::className).toList());
      assertEquals(extent, moat.report().reopened().get(0).extent());
    }
  }

  @Test
  void aSiteThatIsNotReachedHasItsVerdictWithoutEntryPoints() throws IOException {
    try (Moat moat = program(GENERATOR, "").entry("app.App").open()) {
      SiteVerdict unused = site(moat, "unused");
      assertFalse(unused.reachable());
      assertEquals(Scope.GLOBAL, unused.scope());
      assertFalse(moat.explain(unused).isEmpty());
      assertEquals(List.of(Scope.GLOBAL), Fixtures.scopes(moat.report(), "unused"));
    }
  }

  private Path compile(String directory, String members, String statements) throws IOException {
    return Fixtures.compile(
        temp.resolve(directory),
        "package opt; public class Gone {}",
        LIBRARY.formatted(members),
        APP.formatted(statements == null ? "" : statements));
  }

  private MoatBuilder program(String members, String statements) throws IOException {
    Path all = compile("all", members, statements);
    Path app = Files.createDirectory(temp.resolve("app"));
    Files.move(all.resolve("app"), app.resolve("app"));
    Files.delete(all.resolve("opt/Gone.class"));
    return Fixtures.cold(app).classPath(all).world(World.CLOSED);
  }

  private static SiteVerdict site(Moat moat, String name) {
    MethodId method =
        moat.methods("app.App").stream()
            .filter(m -> m.name().equals(name))
            .findFirst()
            .orElseThrow();
    return moat.analyze(method).sites().get(0);
  }
}
