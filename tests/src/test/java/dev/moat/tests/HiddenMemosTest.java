package dev.moat.tests;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.google.common.base.Suppliers;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * The next run reuses a result if nothing that it read has changed. An answer that is remembered
 * outside a {@code Memo} hides what it read from its second reader, which then goes stale unseen.
 * The analysis is shared by threads, so whatever remembers in it must use one of the means below.
 */
class HiddenMemosTest {
  private static final Pattern ANALYSIS =
      Pattern.compile(
          "dev\\.moat\\.(?!program\\.memo)(program|callgraph|summaries|ipo|local|ownership|workspace)\\..*");

  private static final Pattern MEANS =
      Pattern.compile(
          String.join(
              "|",
              "java\\.util\\.concurrent\\.(Concurrent|CopyOnWrite|atomic\\.)\\w+\\.(<init>|newKeySet)",
              "java\\.util\\.Collections\\.synchronized\\w+",
              "java\\.lang\\.Thread(Local)?\\.(<init>|withInitial)",
              ".*\\.(memoize|parallel|parallelStream|supplyAsync|runAsync|thenRunAsync)",
              ".*\\.(CacheBuilder|Caffeine)\\.newBuilder",
              ".*\\.RecentCache\\.<init>"));

  /** How many uses a class has, and why they hide nothing. */
  private static final Map<String, Allowed> ALLOWED =
      Map.ofEntries(
          allow("Analysis", 5, "serves questions that are not stored, or that read everything"),
          allow("BottomUpPass", 2, "keeps the node of each summary"),
          allow("CallGraph", 1, "keeps components, whose bodies the solver reads itself"),
          allow("ClassFile", 4, "notes a read whenever it is asked"),
          allow("ClassReports", 2, "holds whole answers, which nothing else reads"),
          allow("ControlFlow", 1, "looks at its own code alone"),
          allow("Digest", 1, "is scratch space"),
          allow("Hierarchy", 2, "keeps the node of each ancestry"),
          allow("Jdk", 2, "is durable"),
          allow("LastRun", 4, "only saves"),
          allow("Models", 2, "reads no class"),
          allow("OwnClasses", 3, "notes a read whenever it is asked"),
          allow("ParameterVerdicts", 1, "lasts for one solver run"),
          allow("ParsedCode", 1, "is behind ClassFile"),
          allow("RecentCache", 10, "counts for its users"),
          allow("Refiner", 2, "asks for the body of a callee before it looks one up"),
          allow("AnalysisVersion", 1, "reads no class"),
          allow("SiteTracer", 3, "lasts for one stored question, or serves one that is not"),
          allow("ThreadCrossings", 1, "lasts for one question"),
          allow("Tracer", 1, "lasts as long as its SiteTracer"),
          allow("WorkCounter", 4, "only counts"),
          allow("Workers", 3, "runs whole questions"),
          allow("Workspace", 5, "holds the analysis"));

  private record Allowed(long uses, String reason) {}

  @Test
  void theAnalysisRemembersOnlyThroughMemos() {
    Map<String, Long> expected = new TreeMap<>();
    ALLOWED.forEach((name, allowed) -> expected.put(name, allowed.uses()));
    assertEquals(
        expected,
        uses(
            ArchitectureTest.CLASSES.stream()
                .filter(type -> ANALYSIS.matcher(type.getName()).matches())),
        "use a Memo, MemoGraph.once or MemoGraph.fact, or say above why nothing is hidden");
  }

  @Test
  void eachMeansIsRecognised() {
    assertEquals(
        Map.of("HiddenMemosTest", 5L),
        uses(Stream.of(new ClassFileImporter().importClass(Forgetful.class))));
  }

  static final class Forgetful {
    final Map<String, String> table = new ConcurrentHashMap<>();
    final Supplier<String> once = Suppliers.memoize(this::toString);
    volatile String last = "";

    synchronized long spread(List<String> names) {
      return names.parallelStream().count();
    }
  }

  private static Map<String, Long> uses(Stream<JavaClass> types) {
    return types
        .flatMap(type -> usesIn(type).map(use -> type.getName().replaceAll(".*\\.|\\$.*", "")))
        .collect(groupingBy(name -> name, TreeMap::new, counting()));
  }

  private static Stream<?> usesIn(JavaClass type) {
    return Stream.concat(
        type.getAccessesFromSelf().stream()
            .map(call -> call.getTargetOwner().getName() + "." + call.getName())
            .filter(MEANS.asMatchPredicate()),
        type.getMembers().stream()
            .filter(
                member ->
                    member.getModifiers().contains(JavaModifier.VOLATILE)
                        || member.getModifiers().contains(JavaModifier.SYNCHRONIZED)));
  }

  private static Map.Entry<String, Allowed> allow(String name, int uses, String reason) {
    return Map.entry(name, new Allowed(uses, reason));
  }
}
