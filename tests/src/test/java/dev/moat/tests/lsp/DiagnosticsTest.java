package dev.moat.tests.lsp;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.advice.Recordings;
import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.check.Check;
import dev.moat.tests.Fixtures;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.eclipse.lsp4j.Diagnostic;
import org.eclipse.lsp4j.DiagnosticSeverity;
import org.eclipse.lsp4j.Position;
import org.eclipse.lsp4j.Range;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Findings, arenas, and what is said about wrong settings. */
class DiagnosticsTest {
  private static final String SOURCE =
      """
      package a;
      public class B {
        static Object kept;
        static void hot() {
          cold();
        }
        static void cold() {
          kept = new Object();
        }
        static void lend(Object it) {
          kept = it;
        }
      }
      """;

  @TempDir Path root;

  private static List<String> related(Diagnostic diagnostic) {
    return diagnostic.getRelatedInformation().stream()
        .map(it -> (it.getLocation().getRange().getStart().getLine() + 1) + " " + it.getMessage())
        .toList();
  }

  @Test
  void findingsHaveTracesFollowEditsAndHonourTheBaseline() throws Exception {
    Project project = new Project(root);
    Path file = project.build(SOURCE);
    Path rules = project.write("hot.rules", "no-allocation a.B#hot\n");
    Path baseline = project.write("moat.baseline", "moat-baseline 1\n");
    try (Client client = Client.start(root, "{rules: [hot.rules], baseline: moat.baseline}")) {
      Diagnostic finding = client.awaitDiagnostics(file, "no-allocation@5").get(0);
      assertEquals(DiagnosticSeverity.Error, finding.getSeverity());
      assertEquals(new Range(new Position(4, 4), new Position(4, 8)), finding.getRange());
      assertTrue(finding.getMessage().getLeft().startsWith("B.hot must not allocate"));
      assertEquals(
          List.of("5 B.hot: calls B.cold", "8 B.cold: allocates java.lang.Object"),
          related(finding));

      client.open(file);
      client.awaitDiagnostics(file, "no-allocation@5");
      client.type(file, "\n\n" + SOURCE);
      client.awaitDiagnostics(file, "no-allocation@7");
      client.type(file, SOURCE.replace("cold();", "cool();"));
      String moved = client.awaitDiagnostics(file, "no-allocation@1").get(0).getMessage().getLeft();
      assertTrue(moved.startsWith("In the last build, B.hot (B.java:5): "), moved);
      client.type(file, SOURCE);

      try (Moat moat = Fixtures.cold(project.classes()).open()) {
        new Check(List.of(rules), false).update(moat, baseline, false);
      }
      Files.writeString(rules, "no-allocation a.B#hot\nno-escape a.B#lend:p0\n");
      client.notifyChange(rules);
      client.awaitDiagnostics(file, "no-escape@11");

      project.build(SOURCE.replace("kept = it;", ""));
      client.notifyChange(project.classes());
      client.awaitDiagnostics(file);
      assertEquals(List.of(), client.messages);
    }
  }

  @Test
  void anArenaIsSuggestedWithThePlaceToFreeIt() throws Exception {
    Path file =
        new Project(root)
            .build(
                """
                package a;
                public class B {
                  static int run(int size) {
                    int[] fixed = new int[2];
                    int[] scratch = new int[size];
                    int first = scratch[0];
                    return first + fixed[0];
                  }
                }
                """);
    try (Client client = Client.start(root, "{}")) {
      client.open(file);
      Diagnostic arena = client.awaitDiagnostics(file, "arena@5").get(0);
      assertEquals(DiagnosticSeverity.Information, arena.getSeverity());
      assertTrue(arena.getMessage().getLeft().startsWith("An arena could hold int[]:"));
      assertEquals(
          List.of("5 allocated in the arena", "6 the arena can be freed here"), related(arena));
    }
  }

  @Test
  void loopsGetAdviceAndWithAProfileHotLinesDo() throws Exception {
    Path file =
        new Project(root)
            .build(
                """
                package a;
                public class B {
                  static int[] table(int at) {
                    int[] primes = {2, 3, 5};
                    return primes[at] > 2 ? null : table(0);
                  }
                  static boolean any(String[] words) {
                    for (String word : words) {
                      if (word.matches("[a-z]+")) return true;
                    }
                    return false;
                  }
                }
                """);
    try (Client client = Client.start(root, "{}")) {
      client.open(file);
      Diagnostic advice = client.awaitDiagnostics(file, "regex@9").get(0);
      assertEquals(DiagnosticSeverity.Hint, advice.getSeverity());
      assertTrue(advice.getMessage().getLeft().endsWith("Proven safe."));
    }
    Recordings.profile(root.resolve("run.json"), new MethodId("a.B", "table", "(I)[I"), 1);
    try (Client client = Client.start(root, "{\"profile\": \"run.json\"}")) {
      client.open(file);
      Diagnostic advice = client.awaitDiagnostics(file, "constant@4").get(0);
      assertTrue(advice.getMessage().getLeft().startsWith("Up to 100.0% of all bytes. Fills"));
    }
  }

  @Test
  void wrongSettingsAreNamedAndTheRestGoesOn() throws Exception {
    Project project = new Project(root);
    Path file = project.build(SOURCE);
    Path rules = project.write("hot.rules", "\nno-alloc a.B#hot\n");
    try (Client client =
        Client.start(root, "{rules: hot.rules, world: flat, colour: 1, jdk: 17}")) {
      client.awaitMessage("Error moat: the setting 'world' must be open or closed, not 'flat'");
      client.awaitMessage("the setting 'colour' is unknown");
      client.awaitMessage("the setting 'jdk' must be a string");
      client.awaitMessage("Error moat: " + rules + ":2");
      client.open(file);
      assertTrue(client.view(file).contains("«global (static)»new Object"));

      Files.writeString(rules, "no-allocation a.B#cold\n");
      client.notifyChange(rules);
      client.awaitDiagnostics(file, "no-allocation@8");
    }
  }

  @Test
  void aProfileThatIsLostAgainIsNamedAgain() throws Exception {
    String source =
        """
        package a;
        public class B {
          static int prime(int at) {
            int[] primes = {2, 3, 5};
            return primes[at];
          }
        }
        """;
    Project project = new Project(root);
    Path file = project.build(source);
    Path profile = root.resolve("run.json");
    try (Client client = Client.start(root, "{profile: run.json}")) {
      client.open(file);
      client.awaitMessage("Error moat: " + profile);

      Recordings.profile(profile, new MethodId("a.B", "prime", "(I)I"), 1);
      project.build(source);
      client.awaitDiagnostics(file, "constant@4");

      client.messages.clear();
      Files.delete(profile);
      project.build(source);
      client.awaitMessage("Error moat: " + profile);
    }
  }

  @Test
  void aPatternOnTheClassPathMeansWhatItDoesOnTheCommandLine() throws Exception {
    Project project = new Project(root);
    Path file =
        project.build(
            """
            package a;
            public class B {
              static void run() {
                Library.ignore(new Object());
              }
            }
            class Library {
              static void ignore(Object it) {}
            }
            """);
    Path library = Files.createDirectories(root.resolve("lib/tools-1.0/a"));
    Files.move(project.classes().resolve("a/Library.class"), library.resolve("Library.class"));
    try (Client client = Client.start(root, "{classpath: ['lib/tools*']}")) {
      client.open(file);
      String view = client.view(file);
      assertTrue(view.contains("ignore(«frame"), view);
    }
  }

  @Test
  void aMissingClassPathEntryIsAnErrorUntilItAppears() throws Exception {
    Path file = new Project(root).build(SOURCE);
    try (Client client = Client.start(root, "{classpath: [lib]}")) {
      client.open(file);
      client.awaitMessage("Error moat: " + root.resolve("lib"));
      assertEquals(List.of(), client.hints(file, 0, 99));
      client.notifyChange(Files.createDirectory(root.resolve("lib")));
      Client.await(() -> client.hints(file, 0, 99).size(), count -> count == 2);
    }
  }
}
