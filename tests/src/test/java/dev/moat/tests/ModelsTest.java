package dev.moat.tests;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.MoatBuilder;
import dev.moat.api.MoatException;
import dev.moat.api.Report;
import dev.moat.api.Scope;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Model files, and summaries that a client supplies. */
class ModelsTest {
  private static final String MODELS =
      """
      # The library is not on the class path.
      method lib.Bag#<init>
      method lib.Bag#log
        nothing

      method lib.Bag#put(Ljava/lang/Object;)V
        this.$items = p0   # a slot that only models know

      method lib.Bag#get
        return this.$items

      method p.A#visit
        call java.util.function.Consumer#accept(Ljava/lang/Object;)V p0 this.part

      method p.Plugin#see
        nothing
      """;

  @TempDir static Path temp;
  private static Path classes;

  @BeforeAll
  static void compile() throws IOException {
    classes =
        Fixtures.compile(
            temp.resolve("classes"),
            "package lib; public class Bag { public void put(Object o) {} public Object get() { return null; } public static void log(Object o) {} }",
            "package p; public interface Plugin { void see(Object o); }",
            """
            package p;
            import lib.Bag;
            final class A {
              static Object kept;
              Object part;
              native void visit(java.util.function.Consumer<Object> visitor);
              static void stays() { Bag bag = new Bag(); bag.put(new Object()); Bag.log(bag); }
              static void leaks() { Bag bag = new Bag(); bag.put(new Object()); kept = bag.get(); }
              static void calledBack() { A a = new A(); a.part = new Object(); a.visit(o -> kept = o); }
              static void plugged(Plugin plugin) { plugin.see(new Object()); }
            }
            """);
    Files.delete(classes.resolve("lib/Bag.class"));
  }

  @Test
  void modelsDescribeNativesUnseenLibrariesAndUnseenImplementations() {
    Report report = Fixtures.report(Fixtures.cold(classes).models("m", MODELS));
    assertEquals(List.of(Scope.FRAME, Scope.FRAME), Fixtures.scopes(report, "stays"));
    assertEquals(List.of(Scope.FRAME, Scope.GLOBAL), Fixtures.scopes(report, "leaks"));
    assertEquals(List.of(Scope.FRAME, Scope.GLOBAL), Fixtures.scopes(report, "calledBack"));
    assertEquals(List.of(Scope.FRAME), Fixtures.scopes(report, "plugged"));
    assertEquals(
        List.of(Scope.GLOBAL, Scope.GLOBAL),
        Fixtures.scopes(Fixtures.report(Fixtures.cold(classes)), "stays"));
  }

  @Test
  void aModelDoesNotSpeakForTheProgramsOwnOverrides() throws IOException {
    Path more =
        Fixtures.compile(
            temp.resolve("more"),
            "package lib; public class Bag {}",
            "package p; class Own extends lib.Bag { public void put(Object o) { } }");
    Files.delete(more.resolve("lib/Bag.class"));
    assertEquals(
        Scope.GLOBAL,
        Fixtures.scopes(Fixtures.report(Fixtures.cold(classes, more).models("m", MODELS)), "stays")
            .get(1));
  }

  @Test
  void lineEndsAndStraySpacesMeanNothing() throws IOException {
    assertEquals(
        Fixtures.json(Fixtures.report(Fixtures.cold(classes).models("m", MODELS))),
        Fixtures.json(
            Fixtures.report(
                Fixtures.cold(classes)
                    .models("m", "\uFEFF" + MODELS.replace("\n", " \t\r\n\r\n ")))));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "nothing | 1 | before any statement",
        "method p.A | 1 | not of the form",
        "method p.A#visit | 1 | no statements",
        "method p.A#vist~nothing | 1 | declares no method vist",
        "method p.A#visit~~return p3 | 3 | no 'p3'",
        "method p.A#visit~this.prat = p0 | 2 | no field prat",
        "method p.A#visit~this.prat=p0 | 2 | no field prat",
        "method p.A#visit~call p.Plugin#sea(Ljava/lang/Object;)V p0 this | 2 | method that exists",
        "method lib.Bag#at(I)V~p0[] = this | 2 | not a primitive",
        "method lib.Bag#put~escape p0 by magic | 2 | routes",
        "method lib.Bag#put~keep p0 | 2 | expected nothing, return",
        "method p.A#visit~call a.B#c(I)V p0 | 2 | 1 arguments"
      })
  void aMistakeIsReportedWithItsLine(String text, int line, String cause) {
    String message =
        assertThrows(
                MoatException.class,
                () -> Fixtures.cold(classes).models("my.models", text.replace('~', '\n')).open())
            .getMessage();
    assertTrue(message.startsWith("my.models:" + line + ": ") && message.contains(cause), message);
  }

  @Test
  void aClientsSummaryWinsAndIsNeverMistakenForAnother() {
    for (String statement : List.of("nothing", "escape p0 by thread", "nothing")) {
      MoatBuilder builder = Fixtures.cold(classes).models("m", MODELS).cache(temp.resolve("cache"));
      builder.summaries(
          method -> method.name().equals("log") ? Optional.of(statement) : Optional.empty());
      assertEquals(
          statement.equals("nothing") ? Scope.FRAME : Scope.GLOBAL,
          Fixtures.scopes(Fixtures.report(builder), "stays").get(0));
    }
  }
}
