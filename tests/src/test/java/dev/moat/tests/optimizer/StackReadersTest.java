package dev.moat.tests.optimizer;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.moat.optimizer.Level;
import dev.moat.optimizer.Optimizer;
import dev.moat.tests.Fixtures;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.Logger;

/** What looks at the stack finds the method that it found before. */
class StackReadersTest {
  @Test
  void loggersAndChecksNameTheirCaller(@TempDir Path directory) throws Exception {
    Path kotlin = Fixtures.corpus("kotlin-stdlib-2.2.21");
    Path slf4j = Path.of(Logger.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    Path classes =
        Subject.classesOf(
            "Callers.java",
            directory.resolve("classes"),
            "-cp",
            kotlin + File.pathSeparator + slf4j);
    Map<String, byte[]> own = Fixtures.entries(classes, "");
    String audit = "Callers$LibraryAudit.class";
    Path library =
        Files.write(
            directory.resolve("library.jar"), Fixtures.zip(Map.of(audit, own.remove(audit))));
    Subject original = Subject.of(Files.write(directory.resolve("in.jar"), Fixtures.zip(own)));
    Subject optimized =
        original.optimized(
            original.program().classPath(library).classPath(kotlin),
            Level.FULL,
            Optimizer.SAME_RELEASE);

    for (Subject subject : List.of(original, optimized)) {
      assertEquals(
          "audited traced system jul printed reported caught Parameter specified as non-null is null: method Callers.length, parameter name",
          subject.run("Callers", library, kotlin));
    }
    assertFalse(optimized.passes("unseenBackEnd").contains("scalar"));
    assertEquals(List.of("scalar"), optimized.passes("noReader"));
    for (String method : List.of("cannotFail", "mayFail", "readsAnothersTrace")) {
      assertEquals(List.of("scalar"), optimized.passes(method), optimized.log(method));
    }
  }
}
