package dev.moat.tests;

import static com.tngtech.archunit.base.DescribedPredicate.alwaysTrue;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.equivalentTo;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toList;
import static java.util.stream.Collectors.toSet;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaField;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.moat.optimizer.OptimizerException;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/**
 * The stages of the analysis depend only on earlier ones, and tools reach them only through the
 * API.
 */
class ArchitectureTest {
  private static final List<String> STAGES =
      List.of(
          "program",
          "callgraph",
          "summaries",
          "cache",
          "ipo",
          "local",
          "ownership",
          "effects",
          "workspace");
  private static final List<String> TOOLS =
      List.of(
          "advice",
          "optimizer",
          "verifier",
          "report",
          "annotations",
          "check",
          "tasks",
          "lsp",
          "server",
          "batch",
          "cli",
          "maven",
          "spark",
          "examples");

  /** What lives as long as the JVM and may change, and why that is no fault. */
  private static final Map<String, String> ALLOWED_STATE =
      Map.of(
          "ScratchPool.threads",
          "Moat never runs it: it is copied into optimised jars",
          "NameTable.TABLE",
          "interns equal strings, so no result can tell",
          "Node.PLAIN",
          "interns equal nodes of summaries, so no result can tell",
          "Jdk.OPENED",
          "holds the classes of each JDK home, which are only read",
          "Digest.SHA_256",
          "is scratch space, reset by each use",
          "Station.OPEN",
          "is the only way to keep anything between the tasks of an executor",
          "Agent.started",
          "belongs to the agent, of which a JVM has one",
          "Hooks.listener",
          "is how woven code finds that agent",
          "ThreadState.STATES",
          "is that agent's record of each thread",
          "ReferenceLayout.LAYOUTS",
          "is that agent's record of each class");

  private static final List<Class<?>> MUTABLE_HOLDERS =
      List.of(ThreadLocal.class, ClassValue.class, Appendable.class, Random.class, BitSet.class);
  private static final Pattern MUTABLE_TYPES = Pattern.compile(".*\\.(atomic|cache)\\..*");
  private static final Pattern IMMUTABLE_COLLECTIONS =
      Pattern.compile(".*(Immutable|\\$Unmodifiable|\\$Empty|\\.collect\\.Sets\\$).*");

  private static final String TESTS =
      ArchitectureTest.class.getProtectionDomain().getCodeSource().getLocation().getPath();
  static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .withImportOption(
              location -> !location.contains(TESTS) && !location.contains("-tests.jar"))
          .importPackages("dev.moat")
          .that(resideInAPackage("dev.moat.."));

  @Test
  void aModuleDependsOnlyOnThoseBeforeIt() {
    List<String> order =
        Stream.of(List.of("bytecode"), STAGES, List.of("api"), TOOLS)
            .flatMap(List::stream)
            .toList();
    for (int i = 0; i < order.size() - 1; i++) {
      forbid(order.subList(i, i + 1), order.subList(i + 1, order.size()));
    }
  }

  @Test
  void toolsUseOnlyTheApi() {
    forbid(TOOLS, STAGES);
  }

  @Test
  void theVerifierSharesNoCodeWithTheAnalysis() {
    forbid(List.of("verifier"), List.of("bytecode", "api", "optimizer"));
  }

  /** The pom puts the plugin on the class path, and Spark too if that is built. */
  @Test
  @EnabledIfSystemProperty(named = "moat.shells", matches = ".+")
  void thePluginAndSparkAreCovered() {
    for (String shell : System.getProperty("moat.shells").split(",", -1)) {
      assertTrue(CLASSES.containPackage("dev.moat." + shell), shell);
    }
  }

  /** The released API has {@code jar.Jar} throw an exception of the package that uses it. */
  @Test
  void noPackagesFormACycle() {
    slices()
        .matching("dev.moat.(**)")
        .should()
        .beFreeOfCycles()
        .ignoreDependency(alwaysTrue(), equivalentTo(OptimizerException.class))
        .check(CLASSES);
  }

  @Test
  void noTwoClassesShareASimpleName() {
    Map<String, List<String>> byName =
        CLASSES.stream()
            .filter(JavaClass::isTopLevelClass)
            .filter(type -> !type.getSimpleName().equals("package-info"))
            .collect(groupingBy(JavaClass::getSimpleName, mapping(JavaClass::getName, toList())));
    assertEquals(List.of(), byName.values().stream().filter(names -> names.size() > 1).toList());
  }

  @Test
  void noMutableStateIsSharedByTheWholeJvm() {
    List<String> found =
        CLASSES.stream()
            .flatMap(type -> type.getFields().stream())
            .filter(
                field ->
                    !ALLOWED_STATE.containsKey(
                        field.getOwner().getSimpleName() + "." + field.getName()))
            .filter(ArchitectureTest::isSharedState)
            .map(JavaField::getFullName)
            .toList();
    assertEquals(List.of(), found);
  }

  @Test
  void sharedStateIsRecognised() {
    assertEquals(
        Set.of("count", "SEEN", "NEXT", "TABLE"),
        new ClassFileImporter()
            .importClass(Stateful.class).getFields().stream()
                .filter(ArchitectureTest::isSharedState)
                .map(JavaField::getName)
                .collect(toSet()));
  }

  static final class Stateful {
    static final List<String> CONSTANT = List.of("a");
    static final Set<String> SEEN = new HashSet<>();
    static final AtomicInteger NEXT = new AtomicInteger();
    static final String[] TABLE = new String[1];
    static int count;

    private Stateful() {}
  }

  private static boolean isSharedState(JavaField field) {
    Set<JavaModifier> modifiers = field.getModifiers();
    if (!modifiers.contains(JavaModifier.STATIC) || modifiers.contains(JavaModifier.SYNTHETIC)) {
      return false;
    }
    JavaClass type = field.getRawType();
    if (!modifiers.contains(JavaModifier.FINAL)
        || MUTABLE_TYPES.matcher(type.getName()).matches()
        || MUTABLE_HOLDERS.stream().anyMatch(type::isEquivalentTo)) {
      return true;
    }
    if (type.isAssignableTo(Collection.class) || type.isAssignableTo(Map.class)) {
      return !IMMUTABLE_COLLECTIONS.matcher(valueOf(field).getClass().getName()).matches();
    }
    return type.isArray() && Array.getLength(valueOf(field)) > 0;
  }

  private static Object valueOf(JavaField field) {
    try {
      Field reflected = field.reflect();
      reflected.setAccessible(true);
      return reflected.get(null);
    } catch (IllegalAccessException e) {
      throw new LinkageError(field.getFullName(), e);
    }
  }

  private static void forbid(List<String> from, List<String> to) {
    noClasses()
        .that()
        .resideInAnyPackage(packages(from))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages(to))
        .allowEmptyShould(from.equals(List.of("maven")) || from.equals(List.of("spark")))
        .check(CLASSES);
  }

  private static String[] packages(List<String> modules) {
    return modules.stream().map(module -> "dev.moat." + module + "..").toArray(String[]::new);
  }
}
