package dev.moat.examples;

import dev.moat.api.Lifetime;
import dev.moat.api.MethodFacts;
import dev.moat.api.Moat;
import dev.moat.api.MonitorFacts;
import dev.moat.api.Purity;
import dev.moat.api.Strategy;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import sootup.core.jimple.common.Local;
import sootup.core.jimple.common.Value;
import sootup.core.jimple.common.stmt.InvokableStmt;
import sootup.core.jimple.common.stmt.JAssignStmt;
import sootup.core.jimple.common.stmt.JNopStmt;
import sootup.core.jimple.common.stmt.Stmt;
import sootup.core.jimple.javabytecode.stmt.JEnterMonitorStmt;
import sootup.core.model.Body;
import sootup.core.model.SootMethod;
import sootup.core.model.SourceType;
import sootup.java.bytecode.frontend.inputlocation.JavaClassPathAnalysisInputLocation;
import sootup.java.core.views.JavaView;

/**
 * A SootUp pass that removes the locks which no other thread can see and the calls which do
 * nothing, and lists the allocations that need no heap.
 */
public final class JimpleOptimizer {
  private final Moat moat;
  private final Consumer<String> log;

  public JimpleOptimizer(Moat moat, Consumer<String> log) {
    this.moat = moat;
    this.log = log;
  }

  /** Takes a jar or a class directory, and prints each body that it changes. */
  public static void main(String[] arguments) {
    JavaView view =
        new JavaView(
            new JavaClassPathAnalysisInputLocation(
                arguments[0], SourceType.Application, List.of()));
    try (Moat moat = Moat.builder().view(view).noCache().open()) {
      JimpleOptimizer optimizer = new JimpleOptimizer(moat, System.out::println);
      view.getClasses()
          .flatMap(type -> type.getMethods().stream())
          .filter(SootMethod::isConcrete)
          .sorted(Comparator.comparing(SootMethod::getSignature))
          .flatMap(method -> optimizer.optimize(method.getBody()).stream())
          .forEach(System.out::println);
    }
  }

  /** The new body; empty if nothing can go. */
  public Optional<Body> optimize(Body body) {
    String name =
        body.getMethodSignature().getDeclClassType() + "#" + body.getMethodSignature().getName();
    MethodFacts<Stmt, Local> facts;
    try {
      facts = moat.refine(body);
    } catch (IllegalArgumentException refused) {
      log.accept(name + ": skipped, since " + refused.getMessage());
      return Optional.empty();
    }
    // SootUp can build a body that does less than its class file. Such a body is best left alone.
    if (facts.lostFlow().isPresent()) {
      log.accept(name + ": skipped, since " + facts.lostFlow().get());
      return Optional.empty();
    }

    // Decide first and edit afterwards, since the facts are those of the body as it was.
    Set<Stmt> needless = new LinkedHashSet<>();
    for (Stmt statement : body.getStmts()) {
      if (statement instanceof JEnterMonitorStmt) {
        MonitorFacts<Stmt> monitor = facts.monitor(statement).orElseThrow();
        if (monitor.removable() && needless.addAll(monitor.statements())) {
          log.accept(name + ": removed a lock");
        }
      } else if (isDeadCall(statement, body, facts)) {
        needless.add(statement);
        log.accept(name + ": removed a call of " + calleeOf(statement).orElseThrow());
      }
      facts
          .site(statement)
          .map(Lifetime::verdict)
          .filter(site -> site.strategy() == Strategy.SCALAR || site.strategy() == Strategy.STACK)
          .ifPresent(
              site ->
                  log.accept(
                      name
                          + ": "
                          + site.type()
                          + " is "
                          + site.strategy().label()
                          + facts.addressUses(statement).stream()
                              .map(use -> "; " + use.text())
                              .distinct()
                              .collect(Collectors.joining())));
    }
    return needless.isEmpty() ? Optional.empty() : Optional.of(without(needless, body));
  }

  private static boolean isDeadCall(Stmt statement, Body body, MethodFacts<Stmt, Local> facts) {
    // The JVM demands the call of a constructor, even if it does nothing.
    return calleeOf(statement).filter(callee -> !callee.equals("<init>")).isPresent()
        && (!(statement instanceof JAssignStmt assignment)
            || isUnused(assignment.getLeftOp(), body))
        && facts
            .effects(statement)
            .filter(effects -> effects.purity() != Purity.IMPURE && effects.alwaysReturns())
            .isPresent();
  }

  private static Optional<String> calleeOf(Stmt statement) {
    return statement instanceof InvokableStmt invokable
        ? invokable.getInvokeExpr().map(call -> call.getMethodSignature().getName())
        : Optional.empty();
  }

  private static boolean isUnused(Value result, Body body) {
    return result instanceof Local
        && body.getStmts().stream().noneMatch(other -> other.getUses().contains(result));
  }

  /** A statement that does nothing keeps the edges of the one that it replaces. */
  private static Body without(Set<Stmt> needless, Body body) {
    Body.BodyBuilder builder = Body.builder(body, Set.of());
    needless.forEach(
        statement ->
            builder
                .getControlFlowGraph()
                .replaceNode(statement, new JNopStmt(statement.getPositionInfo())));
    return builder.build();
  }
}
