package dev.moat.examples;

import dev.moat.api.Lifetime;
import dev.moat.api.MethodFacts;
import dev.moat.api.Moat;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import sootup.core.jimple.common.Local;
import sootup.core.jimple.common.expr.JStaticInvokeExpr;
import sootup.core.jimple.common.ref.JParameterRef;
import sootup.core.jimple.common.stmt.AbstractDefinitionStmt;
import sootup.core.jimple.common.stmt.FallsThroughStmt;
import sootup.core.jimple.common.stmt.JAssignStmt;
import sootup.core.jimple.common.stmt.JIdentityStmt;
import sootup.core.jimple.common.stmt.JReturnStmt;
import sootup.core.jimple.common.stmt.Stmt;
import sootup.core.model.Body;
import sootup.core.model.SootMethod;
import sootup.core.model.SourceType;
import sootup.java.bytecode.frontend.inputlocation.JavaClassPathAnalysisInputLocation;
import sootup.java.core.views.JavaView;

/** Inlines the static calls of a method itself, and asks about the body before and after. */
public final class InlineAndAsk {
  private InlineAndAsk() {}

  /** Takes a jar or a class directory, a class name and a method name. */
  public static void main(String[] arguments) {
    JavaView view =
        new JavaView(
            new JavaClassPathAnalysisInputLocation(
                arguments[0], SourceType.Application, List.of()));
    SootMethod method =
        view.getClass(view.getIdentifierFactory().getClassType(arguments[1]))
            .orElseThrow()
            .getMethodsByName(arguments[2])
            .iterator()
            .next();
    try (Moat moat = Moat.builder().view(view).noCache().open()) {
      print("before", moat.refine(method.getBody()));
      Body.BodyBuilder body = Body.builder(method.getBody(), Set.of());
      for (Stmt statement : List.copyOf(body.getStmts())) {
        if (statement instanceof JAssignStmt assignment
            && assignment.getRightOp() instanceof JStaticInvokeExpr call) {
          view.getMethod(call.getMethodSignature())
              .filter(InlineAndAsk::isStraight)
              .ifPresent(callee -> inline(body, assignment, call, callee.getBody()));
        }
      }
      print("after", moat.refine(body.build()));
    }
  }

  private static boolean isStraight(SootMethod callee) {
    return callee.isConcrete()
        && !callee.isSynchronized()
        && callee.getBody().getControlFlowGraph().getBlocks().size() == 1
        && callee.getBody().getStmts().stream().anyMatch(JReturnStmt.class::isInstance);
  }

  /** Puts the callee's statements, with locals of their own, in the place of the call. */
  private static void inline(
      Body.BodyBuilder body, JAssignStmt site, JStaticInvokeExpr call, Body callee) {
    Map<Local, Local> renamed = new HashMap<>();
    callee
        .getLocals()
        .forEach(
            local ->
                renamed.put(
                    local, local.withName(local.getName() + "_" + body.getLocals().size())));
    renamed.values().forEach(body::addLocal);
    for (Stmt original : callee.getStmts()) {
      Stmt statement = original;
      for (Map.Entry<Local, Local> local : renamed.entrySet()) {
        statement =
            statement.getUses().contains(local.getKey())
                ? statement.withNewUse(local.getKey(), local.getValue())
                : statement;
        if (statement instanceof AbstractDefinitionStmt definition
            && definition.getLeftOp().equals(local.getKey())) {
          statement = definition.withNewDef(local.getValue());
        }
      }
      if (statement instanceof JReturnStmt exit) {
        body.getControlFlowGraph().replaceNode(site, site.withRValue(exit.getOp()));
      } else if (statement instanceof JIdentityStmt identity
          && identity.getRightOp() instanceof JParameterRef parameter) {
        body.getControlFlowGraph()
            .insertBefore(
                site,
                new JAssignStmt(
                    identity.getLeftOp(),
                    call.getArg(parameter.getIndex()),
                    site.getPositionInfo()));
      } else {
        body.getControlFlowGraph().insertBefore(site, (FallsThroughStmt) statement);
      }
    }
  }

  private static void print(String title, MethodFacts<Stmt, Local> facts) {
    System.out.println(title + ":");
    for (Lifetime<Stmt> site : facts.sites()) {
      System.out.println("  " + site.verdict().type() + " " + site.verdict().strategy().label());
    }
  }
}
