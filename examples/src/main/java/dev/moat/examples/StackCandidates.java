package dev.moat.examples;

import dev.moat.api.Moat;
import dev.moat.api.Strategy;
import java.util.Comparator;
import java.util.List;
import sootup.core.jimple.common.stmt.Stmt;
import sootup.core.model.SootMethod;
import sootup.core.model.SourceType;
import sootup.java.bytecode.frontend.inputlocation.JavaClassPathAnalysisInputLocation;
import sootup.java.core.views.JavaView;

/** A SootUp pass that lists the allocations of its own bodies which need no heap. */
public final class StackCandidates {
  private StackCandidates() {}

  /** Takes a jar or a class directory. */
  public static void main(String[] arguments) {
    JavaView view =
        new JavaView(
            new JavaClassPathAnalysisInputLocation(
                arguments[0], SourceType.Application, List.of()));
    try (Moat moat = Moat.builder().view(view).noCache().open()) {
      view.getClasses()
          .flatMap(type -> type.getMethods().stream())
          .filter(SootMethod::isConcrete)
          .sorted(Comparator.comparing(SootMethod::getSignature))
          .forEach(method -> list(moat, method));
    }
  }

  private static void list(Moat moat, SootMethod method) {
    for (Stmt statement : method.getBody().getStmts()) {
      moat.verdict(method, statement)
          .filter(site -> site.strategy() == Strategy.SCALAR || site.strategy() == Strategy.STACK)
          .ifPresent(
              site ->
                  System.out.println(
                      site.position().method()
                          + ": "
                          + site.type()
                          + " "
                          + site.strategy().label()));
    }
  }
}
