package dev.moat.program.lower;

import dev.moat.program.classfile.Code;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import sootup.core.jimple.common.Local;
import sootup.core.jimple.common.Value;
import sootup.core.jimple.common.ref.JParameterRef;
import sootup.core.jimple.common.ref.JThisRef;
import sootup.core.jimple.common.stmt.AbstractDefinitionStmt;
import sootup.core.jimple.common.stmt.BranchingStmt;
import sootup.core.jimple.common.stmt.JIfStmt;
import sootup.core.jimple.common.stmt.JNopStmt;
import sootup.core.jimple.common.stmt.Stmt;
import sootup.core.jimple.javabytecode.stmt.JSwitchStmt;
import sootup.core.model.Body;

/** The Jimple of a method as text, each statement with the instruction behind it. */
public final class JimpleText {
  private JimpleText() {}

  /**
   * One statement.
   *
   * @param label the number by which jumps name it, if any does
   * @param parameter the position of the parameter that it receives, counting the receiver;
   *     otherwise -1
   * @param yields whether it assigns the result of its instruction
   */
  public record Line(
      int ordinal, @Nullable Integer label, String text, int parameter, boolean yields) {}

  /** Empty if the method has no body that SootUp can build. */
  public static List<Line> of(Code code) {
    if (Lowering.lower(code).failure() != null) {
      return List.of();
    }
    Listing listing;
    try {
      listing = Listing.of(code);
    } catch (AnalyzerException e) {
      throw new IllegalStateException("the method has just been lowered", e);
    }
    Body body = JimpleBodies.named(code.method(), listing);
    Definitions definitions = new Definitions(body, listing);
    List<Stmt> statements =
        definitions.statements().stream()
            .filter(statement -> !(statement instanceof JNopStmt))
            .toList();
    IdentityHashMap<Stmt, Integer> labels = labels(body, statements);
    int firstParameter = (code.node().access & Opcodes.ACC_STATIC) == 0 ? 1 : 0;
    List<Line> lines = new ArrayList<>();
    for (Stmt statement : statements) {
      Value right =
          statement instanceof AbstractDefinitionStmt definition ? definition.getRightOp() : null;
      int parameter =
          right instanceof JParameterRef named
              ? firstParameter + named.getIndex()
              : right instanceof JThisRef ? 0 : -1;
      int index = StackSpill.indexOf(statement);
      boolean yields =
          index >= 0
              && right != null
              && !(right instanceof Local)
              && !definitions.isCatch(statement)
              && ((AbstractDefinitionStmt) statement).getLeftOp() instanceof Local;
      lines.add(
          new Line(
              index < 0 ? 0 : listing.ordinal(index),
              labels.get(statement),
              text(statement, body, labels, definitions),
              parameter,
              yields));
    }
    return lines;
  }

  private static IdentityHashMap<Stmt, Integer> labels(Body body, List<Stmt> statements) {
    Set<Stmt> targets = Collections.newSetFromMap(new IdentityHashMap<>());
    statements.forEach(statement -> targets.addAll(targetsOf(statement, body)));
    IdentityHashMap<Stmt, Integer> labels = new IdentityHashMap<>();
    statements.stream()
        .filter(targets::contains)
        .forEach(statement -> labels.put(statement, labels.size() + 1));
    return labels;
  }

  private static List<Stmt> targetsOf(Stmt statement, Body body) {
    return statement instanceof BranchingStmt branch ? branch.getTargetStmts(body) : List.of();
  }

  private static String text(
      Stmt statement, Body body, IdentityHashMap<Stmt, Integer> labels, Definitions definitions) {
    if (definitions.isCatch(statement)) {
      return ((AbstractDefinitionStmt) statement).getLeftOp() + " := @caughtexception";
    }
    String targets =
        targetsOf(statement, body).stream()
            .map(target -> "L" + labels.get(target))
            .collect(Collectors.joining(", "));
    if (statement instanceof JSwitchStmt choice) {
      return "switch ("
          + choice.getKey()
          + ") "
          + choice.getValues()
          + " or default goto "
          + targets;
    }
    return statement instanceof JIfStmt
        ? statement + " goto " + targets
        : (statement + " " + targets).strip();
  }
}
