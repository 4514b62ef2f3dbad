package dev.moat.tests.local;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.api.Scope;
import dev.moat.tests.Fixtures;
import java.nio.file.Path;
import java.util.List;
import org.jetbrains.kotlin.cli.common.ExitCode;
import org.jetbrains.kotlin.cli.jvm.K2JVMCompiler;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A value that is alive across a suspension goes into the continuation, and no other does. */
class KotlinTest {
  @TempDir Path classes;

  @Test
  void onlyWhatSurvivesASuspensionEscapes() {
    Path library = Fixtures.corpus("kotlin-stdlib-2.2.21");
    assertEquals(
        ExitCode.OK,
        new K2JVMCompiler()
            .exec(
                System.err,
                "-no-stdlib",
                "-no-reflect",
                "-cp",
                library.toString(),
                "-d",
                classes.toString(),
                "src/test/resources/kotlin/Suspensions.kt"));
    List<String> verdicts =
        Fixtures.report(Fixtures.cold(classes).classPath(library)).methods().stream()
            .flatMap(method -> method.sites().stream())
            .filter(site -> site.type().matches("suspensions\\.(Across|Before|After|Held)"))
            .map(
                site ->
                    site.position().method().name()
                        + " "
                        + site.type().substring("suspensions.".length())
                        + (site.scope() == Scope.FRAME ? " stays" : " escapes"))
            .sorted()
            .toList();
    assertEquals(
        List.of(
            "function Across escapes",
            "function After stays",
            "function Before stays",
            "function Held escapes",
            "invokeSuspend Across escapes",
            "invokeSuspend Before stays"),
        verdicts);
  }
}
