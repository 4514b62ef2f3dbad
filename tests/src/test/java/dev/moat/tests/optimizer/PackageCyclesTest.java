package dev.moat.tests.optimizer;

import static com.tngtech.archunit.base.DescribedPredicate.alwaysTrue;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.equivalentTo;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.moat.optimizer.Optimizer;
import dev.moat.optimizer.OptimizerException;
import org.junit.jupiter.api.Test;

class PackageCyclesTest {
  /**
   * The released API fixes one edge upwards: {@code Optimizer} takes a {@code jar.Jar}, which
   * throws {@link OptimizerException}. That class uses nothing of Moat's, so it closes no cycle of
   * classes.
   */
  @Test
  void theOptimisersPackagesFormNoCycle() {
    slices()
        .matching("dev.moat.(**)")
        .should()
        .beFreeOfCycles()
        .ignoreDependency(alwaysTrue(), equivalentTo(OptimizerException.class))
        .check(
            new ClassFileImporter()
                .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
                .importPackagesOf(Optimizer.class));
  }
}
