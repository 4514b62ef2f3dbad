package dev.moat.tests;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.Report;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sootup.core.model.SootMethod;
import sootup.core.model.SourceType;
import sootup.java.bytecode.frontend.inputlocation.JavaClassPathAnalysisInputLocation;
import sootup.java.core.JavaSootClass;
import sootup.java.core.views.JavaView;

/** A client puts its own Jimple in the place of a method's code. */
class ClientBodyTest {
  private static final String SOURCE =
      """
      class A {
        static Object kept;
        static void take(long n, Object o) { %s }
        void run() { take(1, new Object()); }
      }
      """;

  @TempDir Path temp;

  @Test
  void callersSeeTheNewBodyAndItsStatementsHaveExactVerdicts() throws IOException {
    Path edited =
        Fixtures.compile(
            temp.resolve("edited"),
            SOURCE.formatted("Object a = new int[1], b = new int[1]; kept = n > 0 ? o : b;"));
    SootMethod take =
        view(edited)
            .getClasses()
            .findFirst()
            .orElseThrow()
            .getMethodsByName("take")
            .iterator()
            .next();
    try (Moat moat =
        Fixtures.cold(Fixtures.compile(temp.resolve("original"), SOURCE.formatted(""))).open()) {
      assertEquals(List.of(Scope.FRAME), Fixtures.scopes(moat.report(), "run"));
      moat.replaceBody(take.getBody());
      assertEquals(List.of(Scope.GLOBAL), Fixtures.scopes(moat.report(), "run"));
      assertEquals(
          List.of(Scope.FRAME, Scope.GLOBAL),
          take.getBody().getStmts().stream()
              .flatMap(statement -> moat.verdict(take, statement).stream())
              .map(SiteVerdict::scope)
              .toList());
    }
  }

  @Test
  void everyCaseKeepsItsVerdictsWhenItsBodyIsPutBack() throws IOException {
    Path classes =
        Fixtures.compileFiles(temp.resolve("cases"), Fixtures.filesBelow(Fixtures.CASES));
    Map<MethodId, List<String>> before = verdicts(Fixtures.report(Fixtures.warm(classes)));
    try (Moat moat = Fixtures.warm(classes).open()) {
      // In these two files SootUp's own bodies lose flows and the order of handlers.
      for (JavaSootClass type :
          view(classes)
              .getClasses()
              .filter(type -> !type.getName().matches("cases\\.(Hidden|Traps).*"))
              .toList()) {
        type.getMethods().stream()
            .filter(SootMethod::isConcrete)
            // The class of a constant is not followed through the locals of Jimple.
            .filter(method -> !method.getName().equals("<clinit>"))
            .forEach(method -> moat.replaceBody(method.getBody()));
      }
      Report report = moat.report();
      assertEquals(List.of(), report.problems());
      Map<MethodId, List<String>> after = verdicts(report);

      before.forEach(
          (method, verdicts) -> assertEquals(verdicts, after.get(method), method.toString()));
    }
  }

  @Test
  void bytesThatAreNoClassLeaveTheProgramAsItWas() throws IOException {
    try (Moat moat =
        Fixtures.cold(Fixtures.compile(temp.resolve("original"), SOURCE.formatted(""))).open()) {
      assertThrows(IllegalArgumentException.class, () -> moat.replaceClass(new byte[9]));
      assertEquals(List.of(Scope.FRAME), Fixtures.scopes(moat.report(), "run"));
    }
  }

  private static JavaView view(Path classes) {
    return new JavaView(
        new JavaClassPathAnalysisInputLocation(
            classes.toString(), SourceType.Application, List.of()));
  }

  private static Map<MethodId, List<String>> verdicts(Report report) {
    Map<MethodId, List<String>> verdicts = new TreeMap<>();
    report
        .methods()
        .forEach(
            method ->
                verdicts.put(
                    method.summary().method(),
                    method.sites().stream()
                        .map(site -> site.type() + " " + site.scope())
                        .sorted()
                        .toList()));
    return verdicts;
  }
}
