package dev.moat.workspace;

import static java.util.Objects.requireNonNull;

import dev.moat.local.verdict.Refinement;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Site;
import dev.moat.program.edit.JimpleNames;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import sootup.core.jimple.common.Value;
import sootup.core.jimple.common.expr.JDynamicInvokeExpr;
import sootup.core.jimple.common.expr.JNewArrayExpr;
import sootup.core.jimple.common.expr.JNewExpr;
import sootup.core.jimple.common.expr.JNewMultiArrayExpr;
import sootup.core.jimple.common.stmt.JAssignStmt;
import sootup.core.jimple.common.stmt.JInvokeStmt;
import sootup.core.jimple.common.stmt.Stmt;
import sootup.core.model.Body;
import sootup.core.model.SootMethod;
import sootup.java.bytecode.frontend.conversion.AsmMethodSource;

/**
 * Maps a statement of a caller's Jimple body to the sites of the bytecode. Jimple has no offsets,
 * so sites are matched by type and line, and where several match the verdict covers them all.
 */
public final class StatementVerdicts {

  /** What a statement or a site makes, with a type such as {@code a.Point}. */
  public record Made(Site.Kind kind, String type) {}

  /**
   * The verdict of a statement.
   *
   * @param code what holds its sites; null if it cannot be mapped to any
   * @param ordinal that of its site; -1 unless there is exactly one
   * @param edited whether the body does more than that code
   */
  public record Match(
      Made made, @Nullable Code code, int ordinal, Refinement.Verdict verdict, boolean edited) {
    Match(Made made, @Nullable Code code, int ordinal, Refinement.Verdict verdict) {
      this(made, code, ordinal, verdict, false);
    }

    private Match widened(Refinement.Verdict other) {
      return new Match(made, code, ordinal, verdict.join(other), true);
    }

    private int line() {
      return requireNonNull(code).line(ordinal);
    }
  }

  private StatementVerdicts() {}

  /**
   * The verdict of a statement; empty if it allocates nothing.
   *
   * @param installed the body that has replaced the method's code, if any has
   */
  static Optional<Match> verdict(
      Analysis analysis, @Nullable ClientBody installed, SootMethod method, Stmt statement) {
    MethodRef id = JimpleNames.method(method.getSignature());
    Integer offset = installed == null ? null : installed.assembly().offsets().get(statement);
    if (offset != null) {
      int ordinal = analysis.code(id).ordinalAt(offset);
      return sites(analysis, id).stream().filter(site -> site.ordinal() == ordinal).findFirst();
    }
    if (installed != null || analysis.declared(id) == null || !method.hasBody()) {
      return match(List.of(), statement, List.of());
    }
    Body body = method.getBody();
    return match(body.getControlFlowGraph().getNodes(), statement, sites(analysis, id))
        .map(
            site ->
                EscapeRoute.isGlobal(site.verdict().routes())
                        && analysis.conditional(analysis.code(id)) == null
                    ? site
                    : widen(site, analysis, method, statement));
  }

  private static List<Match> sites(Analysis analysis, MethodRef method) {
    Code code = analysis.code(method);
    Refinement refinement = analysis.refiner().refinement(code);
    List<Match> sites = new ArrayList<>();
    for (Site site : code.sites()) {
      Made made = new Made(site.kind(), Types.display(site.type()));
      sites.add(new Match(made, code, site.ordinal(), refinement.site(site.ordinal())));
    }
    return sites;
  }

  /** An edit of the body may let out an object that stays in the class file. */
  private static Match widen(Match site, Analysis analysis, SootMethod method, Stmt statement) {
    try {
      ClientBody client = ClientBody.of(analysis, method.getBody(), false, null);
      if (!client.seemsEdited(method.getBodySource() instanceof AsmMethodSource)) {
        return site;
      }
      Refinement alone =
          analysis.refiner().detailsOfClient(client.member(), client.code()).refinement();
      int at = new Naming.Jimple(client.code(), client.assembly()).operation(statement);
      return site.widened(alone.sites().getOrDefault(at, Refinement.Verdict.UNKNOWN));
    } catch (IllegalArgumentException refused) {
      return site.widened(Refinement.Verdict.UNKNOWN);
    }
  }

  private static Optional<Match> match(Collection<Stmt> body, Stmt statement, List<Match> sites) {
    Made made = madeBy(statement);
    if (made == null) {
      return Optional.empty();
    }
    List<Match> candidates = sites.stream().filter(site -> made.equals(site.made())).toList();
    List<Stmt> occurrences = body.stream().filter(other -> made.equals(madeBy(other))).toList();
    if (occurrences.size() > candidates.size() || !occurrences.contains(statement)) {
      return Optional.of(new Match(made, null, -1, Refinement.Verdict.UNKNOWN));
    }
    // SootUp can give a statement the line of a jump to it, so lines count only if they all agree.
    List<Integer> lines = occurrences.stream().map(StatementVerdicts::lineOf).sorted().toList();
    if (lines.equals(candidates.stream().map(Match::line).sorted().toList())) {
      candidates = candidates.stream().filter(site -> site.line() == lineOf(statement)).toList();
    }
    return candidates.stream()
        .reduce((all, next) -> new Match(made, all.code(), -1, all.verdict().join(next.verdict())));
  }

  private static @Nullable Made madeBy(Stmt statement) {
    Value value = statement instanceof JAssignStmt assignment ? assignment.getRightOp() : null;
    if (statement instanceof JInvokeStmt call) {
      value = call.getInvokeExpr().orElse(null);
    }
    Site.Kind kind = value == null ? null : kindOf(value);
    return value == null || kind == null
        ? null
        : new Made(kind, JimpleNames.type(value.getType()).getClassName());
  }

  private static Site.@Nullable Kind kindOf(Value value) {
    if (value instanceof JDynamicInvokeExpr call) {
      return switch (call.getBootstrapMethodSignature()
          .getDeclClassType()
          .getFullyQualifiedName()) {
        case "java.lang.invoke.StringConcatFactory" -> Site.Kind.CONCAT;
        case "java.lang.invoke.LambdaMetafactory" ->
            call.getArgCount() > 0 ? Site.Kind.LAMBDA : null;
        default -> null;
      };
    }
    if (value instanceof JNewArrayExpr || value instanceof JNewMultiArrayExpr) {
      return Site.Kind.ARRAY;
    }
    return value instanceof JNewExpr ? Site.Kind.OBJECT : null;
  }

  private static int lineOf(Stmt statement) {
    return Math.max(Code.NO_LINE, statement.getPositionInfo().getStmtPosition().getFirstLine());
  }
}
