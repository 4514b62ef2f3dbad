package dev.moat.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code analyze --with}. */
class EffectsOutputTest {
  @TempDir static Path temp;
  private static Path classes;

  @BeforeAll
  static void compile() throws IOException {
    classes =
        Fixtures.compile(
            temp.resolve("classes"),
            "final class P { static int n; static void a() { n = 1; } }",
            "interface Q {}");
  }

  @Test
  void jsonHasOnlyWhatIsAskedFor() throws IOException {
    JsonNode plain = Invocation.of("analyze", classes, "--no-cache", "--format=json").json();
    assertFalse(plain.has("classes") || plain.get("methods").get(1).has("effects"));
    JsonNode both =
        Invocation.of(
                "analyze",
                classes,
                "--no-cache",
                "--format=json",
                "--with",
                "effects",
                "--with",
                "classes")
            .json();
    assertEquals(
        "{'purity':'impure','writes':['P#n'],'reads':[],'modifies':['*'],'alwaysReturns':true}",
        both.get("methods").get(1).get("effects").toString().replace('"', '\''));
    assertEquals(
        "[{'class':'P','immutable':true,'identityFree':true}]",
        both.get("classes").toString().replace('"', '\''));
  }

  @Test
  void textCountsThem() {
    String text =
        Invocation.of("analyze", "--with=effects,classes", classes, "--no-cache")
            .out()
            .replaceAll("\\s+", " ");
    assertTrue(
        text.contains("pure 1 read-only 0 impure 1") && text.endsWith("and 1 both P "), text);
  }

  @Test
  void whatCannotBeGivenIsRefused() {
    Invocation.of("analyze", classes, "--with=effects", "--format=html").assertRefused("--with");
    Invocation.of("analyze", classes, "--with=sugar").assertRefused("sugar");
  }
}
