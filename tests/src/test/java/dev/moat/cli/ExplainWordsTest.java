package dev.moat.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code moat explain} says what is known of a site, what each term means, and what to do. */
class ExplainWordsTest {
  private static final String SOURCE =
      """
      class B {
        static final Object LOCK = new Object();
        Object last;
        Object remember() { return last = new Object(); }
        static int count(int n) {
          int[] counts = new int[n];
          counts[0] = n;
          return counts[n / 2];
        }
        static int pick(int n) {
          int[] pair = {n, 2};
          return pair[n & 1];
        }
      }""";

  @TempDir static Path temp;
  private static Path classes;

  @BeforeAll
  static void compile() throws IOException {
    classes = Fixtures.compile(temp.resolve("classes"), SOURCE);
  }

  @Test
  void anObjectThatEscapesHasNoDefaultsForFacts() {
    assertEquals(
        """
        B#remember()Ljava/lang/Object;
          object java.lang.Object at B.java:4: caller by param, return
            It may outlive this call, but only in the hands of the caller.
            by param: stored in an object that the caller passed in
              B.remember (B.java:4)  allocates java.lang.Object
              B.remember (B.java:4)  stored in the field B.last of an object that the caller passed in
            by return: returned, or held by the result (--all-routes traces it)
            what to do about param: It lives as long as the object that holds it. If it is hot, \
        make it on first use, or update the one that is already there."""
            .lines()
            .toList(),
        explain("B#remember").subList(0, 8));
  }

  @Test
  void eachRouteThatIsTracedHasItsRemedy() {
    List<String> lines = explain("B#remember", "--all-routes");
    assertEquals(2, lines.stream().filter(line -> line.contains("what to do about")).count());
    assertTrue(lines.contains("    by return: returned, or held by the result"), lines.toString());
    assertTrue(lines.contains("  borrowed  the method leaves no new reference to it behind"));
  }

  @Test
  void anObjectThatStaysHasEachTermExplained() {
    assertEquals(
        """
        B#count(I)I
          array int[] at B.java:6: frame
            It is garbage once this call ends, and no other thread sees it.
            NoEscape: no call receives it, once small ones are inlined
            strategy arena: dies with the frame, but its size or count varies
            mutated: may be written after it is constructed
            not scalar, since at B.java:6 it is too large, or of a size that is no constant
            not scalar, since at B.java:8 it is indexed by a number that is no constant
            what to do: If it is hot, reset and reuse one object, which no other running call may share."""
            .lines()
            .toList(),
        explain("B#count").subList(0, 9));
  }

  @Test
  void aStackSiteNamesTheUseThatNeedsItsAddress() {
    assertEquals(
        List.of("    not scalar, since at B.java:12 it is indexed by a number that is no constant"),
        explain("B#pick").stream().filter(line -> line.contains("not scalar")).toList());
  }

  @Test
  void aConstantNeedsNoChange() {
    assertTrue(
        explain("B#<clinit>")
            .contains("    what to do: Nothing, as a rule: a class initialiser runs only once."));
  }

  private static List<String> explain(String method, String... options) {
    Invocation run =
        Invocation.of(
            Stream.concat(
                    Stream.of("explain", classes, "--no-cache", "--method", method),
                    Stream.of(options))
                .toArray());
    assertEquals(0, run.status(), run.err());
    return run.out().lines().toList();
  }
}
