package dev.moat.tests;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * The stages of the analysis depend only on earlier ones, and tools reach them only through the
 * API.
 */
class ArchitectureTest {
  private static final List<String> STAGES =
      List.of(
          "program", "callgraph", "summaries", "cache", "ipo", "local", "ownership", "workspace");
  private static final List<String> TOOLS =
      List.of(
          "optimizer",
          "verifier",
          "report",
          "annotations",
          "check",
          "lsp",
          "server",
          "batch",
          "tasks",
          "cli",
          "examples");
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("dev.moat");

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

  private static void forbid(List<String> from, List<String> to) {
    noClasses()
        .that()
        .resideInAnyPackage(packages(from))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages(to))
        .check(CLASSES);
  }

  private static String[] packages(List<String> modules) {
    return modules.stream().map(module -> "dev.moat." + module + "..").toArray(String[]::new);
  }
}
