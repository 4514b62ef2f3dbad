package dev.moat.examples;

import static java.util.Objects.requireNonNull;

import dev.moat.api.Edits;
import dev.moat.api.Lifetime;
import dev.moat.api.MethodFacts;
import dev.moat.api.Moat;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import sootup.core.graph.ControlFlowGraph;
import sootup.core.graph.MutableBlockControlFlowGraph;
import sootup.core.graph.MutableControlFlowGraph;
import sootup.core.jimple.basic.StmtPositionInfo;
import sootup.core.jimple.common.Local;
import sootup.core.jimple.common.expr.JStaticInvokeExpr;
import sootup.core.jimple.common.ref.JParameterRef;
import sootup.core.jimple.common.stmt.AbstractDefinitionStmt;
import sootup.core.jimple.common.stmt.BranchingStmt;
import sootup.core.jimple.common.stmt.FallsThroughStmt;
import sootup.core.jimple.common.stmt.JAssignStmt;
import sootup.core.jimple.common.stmt.JGotoStmt;
import sootup.core.jimple.common.stmt.JIdentityStmt;
import sootup.core.jimple.common.stmt.JIfStmt;
import sootup.core.jimple.common.stmt.JInvokeStmt;
import sootup.core.jimple.common.stmt.JNopStmt;
import sootup.core.jimple.common.stmt.JReturnStmt;
import sootup.core.jimple.common.stmt.Stmt;
import sootup.core.jimple.javabytecode.stmt.JSwitchStmt;
import sootup.core.model.Body;
import sootup.core.model.SootMethod;
import sootup.core.model.SourceType;
import sootup.core.types.ClassType;
import sootup.java.bytecode.frontend.inputlocation.JavaClassPathAnalysisInputLocation;
import sootup.java.core.views.JavaView;

/**
 * Inlines the static calls of a method itself, and asks about the body before and after.
 *
 * <p>Moat believes a body whose edits are meant, so the edit must keep every flow. Here that takes
 * two things: to start only from bodies that have lost none, and to keep the exception edges.
 */
public final class InlineAndAsk {
  // SootUp's own graph cannot be cut at will, so the edges are edited here and it is built anew.
  private final Map<Stmt, List<Stmt>> successors = new LinkedHashMap<>();
  private final Map<Stmt, Map<ClassType, Stmt>> handlers = new LinkedHashMap<>();
  private final Map<Stmt, Stmt> replacements = new HashMap<>();
  private final Set<Local> locals;
  private final Body caller;

  private InlineAndAsk(Body caller) {
    this.caller = caller;
    this.locals = new LinkedHashSet<>(caller.getLocals());
    for (Stmt statement : caller.getStmts()) {
      successors.put(statement, caller.getControlFlowGraph().successors(statement));
      handlers.put(statement, caller.getControlFlowGraph().exceptionalSuccessors(statement));
    }
  }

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
      MethodFacts<Stmt, Local> before = moat.refine(method.getBody());
      print("before", before);
      if (before.lostFlow().isPresent()) {
        System.out.println("not inlined: " + before.lostFlow().get());
        return;
      }
      InlineAndAsk body = new InlineAndAsk(method.getBody());
      for (Stmt statement : method.getBody().getStmts()) {
        if (statement instanceof JAssignStmt assignment
            && assignment.getRightOp() instanceof JStaticInvokeExpr call) {
          view.getMethod(call.getMethodSignature())
              .filter(callee -> callee.isConcrete() && !callee.isSynchronized())
              .map(SootMethod::getBody)
              .filter(callee -> moat.refine(callee).lostFlow().isEmpty())
              .ifPresent(callee -> body.inline(assignment, call, callee));
        }
      }
      print("after", moat.refine(body.build(), Edits.MEANT));
    }
  }

  /** Puts a copy of the callee's graph, with locals of its own, in the place of the call. */
  private void inline(JAssignStmt site, JStaticInvokeExpr call, Body callee) {
    Map<Local, Local> renamed = new HashMap<>();
    String suffix = "#" + locals.size();
    callee
        .getLocals()
        .forEach(local -> renamed.put(local, local.withName(local.getName() + suffix)));
    locals.addAll(renamed.values());
    Map<Stmt, Stmt> copies = new HashMap<>();
    UnaryOperator<Stmt> copyOf =
        statement -> copies.computeIfAbsent(statement, key -> copy(key, renamed, site, call));

    ControlFlowGraph<?> graph = callee.getControlFlowGraph();
    List<Stmt> afterCall = requireNonNull(successors.remove(site));
    Map<ClassType, Stmt> siteHandlers = requireNonNull(handlers.remove(site));
    for (Stmt statement : callee.getStmts()) {
      List<Stmt> next = graph.successors(statement).stream().map(copyOf).toList();
      successors.put(
          copyOf.apply(statement),
          statement instanceof JReturnStmt ? List.of(jump(afterCall)) : next);
      // What the callee throws goes to its own handlers, and failing those to the call site's.
      Map<ClassType, Stmt> caught = new HashMap<>(siteHandlers);
      graph
          .exceptionalSuccessors(statement)
          .forEach((type, handler) -> caught.put(type, copyOf.apply(handler)));
      handlers.put(copyOf.apply(statement), caught);
    }
    replacements.put(site, jump(List.of(copyOf.apply(graph.getStartingStmt()))));
  }

  private Stmt jump(List<Stmt> target) {
    Stmt jump = new JGotoStmt(StmtPositionInfo.getNoStmtPositionInfo());
    successors.put(jump, target);
    return jump;
  }

  private Body build() {
    UnaryOperator<Stmt> current = statement -> replacements.getOrDefault(statement, statement);
    MutableControlFlowGraph graph = new MutableBlockControlFlowGraph();
    successors.keySet().forEach(graph::addNode);
    handlers.forEach(
        (from, caught) ->
            caught.forEach(
                (type, handler) -> graph.addExceptionalEdge(from, type, current.apply(handler))));
    // SootUp joins blocks at a straight edge and forgets their jumps, so the jumps come last.
    successors.forEach(
        (from, next) -> {
          if (from instanceof FallsThroughStmt straight && !from.branches()) {
            graph.putEdge(straight, current.apply(next.get(0)));
          }
        });
    successors.forEach(
        (from, next) -> {
          if (from instanceof BranchingStmt branch) {
            graph.setEdges(branch, next.stream().map(current).toList());
          }
        });
    graph.setStartingStmt(current.apply(caller.getControlFlowGraph().getStartingStmt()));
    return Body.builder(graph)
        .setMethodSignature(caller.getMethodSignature())
        .setLocals(locals)
        .build();
  }

  /** A new statement, so that one callee can be inlined twice. */
  private static Stmt copy(
      Stmt original, Map<Local, Local> renamed, JAssignStmt site, JStaticInvokeExpr call) {
    Stmt statement = original;
    for (Map.Entry<Local, Local> local : renamed.entrySet()) {
      if (statement.getUses().contains(local.getKey())) {
        statement = statement.withNewUse(local.getKey(), local.getValue());
      }
      if (statement instanceof AbstractDefinitionStmt definition
          && definition.getLeftOp().equals(local.getKey())) {
        statement = definition.withNewDef(local.getValue());
      }
    }
    StmtPositionInfo position = original.getPositionInfo();
    if (statement instanceof JReturnStmt exit) {
      return site.withRValue(exit.getOp());
    } else if (statement instanceof JIdentityStmt identity
        && identity.getRightOp() instanceof JParameterRef parameter) {
      return new JAssignStmt(identity.getLeftOp(), call.getArg(parameter.getIndex()), position);
    } else if (statement instanceof JAssignStmt assignment) {
      return assignment.withPositionInfo(position);
    } else if (statement instanceof JInvokeStmt invocation) {
      return invocation.withPositionInfo(position);
    } else if (statement instanceof JIfStmt branch) {
      return branch.withPositionInfo(position);
    } else if (statement instanceof JSwitchStmt choice) {
      return choice.withPositionInfo(position);
    } else if (statement instanceof JGotoStmt) {
      return new JGotoStmt(position);
    } else if (statement instanceof JNopStmt) {
      return new JNopStmt(position);
    } else if (statement.equals(original)) {
      throw new IllegalArgumentException("cannot copy " + original);
    }
    return statement;
  }

  private static void print(String title, MethodFacts<Stmt, Local> facts) {
    System.out.println(title + ":");
    for (Lifetime<Stmt> site : facts.sites()) {
      System.out.println("  " + site.verdict().type() + " " + site.verdict().strategy().label());
    }
  }
}
