package dev.moat.api;

import dev.moat.program.edit.JimpleNames;
import dev.moat.program.flow.ObjectEffect;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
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
final class Statements {
  private Statements() {}

  /**
   * The verdict of a statement; empty if it allocates nothing.
   *
   * @param installed the body that has replaced the method's code, if any has
   */
  static Optional<SiteVerdict> verdict(
      Analysis analysis, @Nullable ClientBody installed, SootMethod method, Stmt statement) {
    MethodId id = MethodId.of(method.getSignature());
    Integer offset = installed == null ? null : installed.assembly().offsets().get(statement);
    if (offset != null) {
      return analysis.sites(id).stream()
          .filter(site -> site.position().offset() == offset)
          .findFirst();
    }
    if (installed != null || analysis.declared(id) == null || !method.hasBody()) {
      return match(id, List.of(), statement, List.of());
    }
    Body body = method.getBody();
    return match(id, body.getControlFlowGraph().getNodes(), statement, analysis.sites(id))
        .map(
            site -> site.scope() == Scope.GLOBAL ? site : widen(site, analysis, method, statement));
  }

  /** An edit of the body may let out an object that stays in the class file. */
  private static SiteVerdict widen(
      SiteVerdict site, Analysis analysis, SootMethod method, Stmt statement) {
    try {
      ClientBody client = ClientBody.of(analysis, method.getBody(), Edits.CHECKED, null);
      return !client.seemsEdited(method.getBodySource() instanceof AsmMethodSource)
          ? site
          : join(
              site.position(),
              List.of(site, analysis.verdict(client, statement).orElseGet(() -> unknown(site))));
    } catch (IllegalArgumentException refused) {
      return join(site.position(), List.of(site, unknown(site)));
    }
  }

  private static Optional<SiteVerdict> match(
      MethodId method, Collection<Stmt> body, Stmt statement, List<SiteVerdict> sites) {
    Made made = madeBy(statement);
    if (made == null) {
      return Optional.empty();
    }
    List<SiteVerdict> candidates =
        sites.stream().filter(site -> made.equals(new Made(site.kind(), site.type()))).toList();
    List<Stmt> occurrences = body.stream().filter(other -> made.equals(madeBy(other))).toList();
    if (occurrences.size() > candidates.size() || !occurrences.contains(statement)) {
      return Optional.of(unknown(new Position(method, -1, null, null), made));
    }
    // SootUp can give a statement the line of a jump to it, so lines count only if they all agree.
    List<Integer> lines = occurrences.stream().map(Statements::lineOf).sorted().toList();
    if (lines.equals(candidates.stream().map(Statements::lineOf).sorted().toList())) {
      candidates = candidates.stream().filter(site -> lineOf(site) == lineOf(statement)).toList();
    }
    Position first = candidates.get(0).position();
    Position position =
        candidates.size() == 1 ? first : new Position(method, -1, first.file(), null);
    return Optional.of(join(position, candidates));
  }

  private static SiteVerdict unknown(SiteVerdict site) {
    return unknown(site.position(), new Made(site.kind(), site.type()));
  }

  private static SiteVerdict unknown(Position position, Made made) {
    return new SiteVerdict(
        position,
        made.kind(),
        made.type(),
        Set.of(Route.LIMIT),
        State.GLOBAL_ESCAPE,
        Loop.CARRIED,
        Presenter.effects(ObjectEffect.ALL),
        Strategy.HEAP);
  }

  private static SiteVerdict join(Position position, List<SiteVerdict> sites) {
    Set<Route> routes = EnumSet.noneOf(Route.class);
    Set<Effect> effects = EnumSet.noneOf(Effect.class);
    sites.forEach(site -> routes.addAll(site.routes()));
    sites.forEach(site -> effects.addAll(site.effects()));
    return new SiteVerdict(
        position,
        sites.get(0).kind(),
        sites.get(0).type(),
        Collections.unmodifiableSet(routes),
        weakest(sites, SiteVerdict::state),
        weakest(sites, SiteVerdict::loop),
        Collections.unmodifiableSet(effects),
        weakest(sites, SiteVerdict::strategy));
  }

  private static <T extends Comparable<T>> T weakest(
      List<SiteVerdict> sites, Function<SiteVerdict, T> claim) {
    return Collections.max(sites.stream().map(claim).toList());
  }

  private record Made(SiteVerdict.Kind kind, String type) {}

  private static @Nullable Made madeBy(Stmt statement) {
    Value value = statement instanceof JAssignStmt assignment ? assignment.getRightOp() : null;
    if (statement instanceof JInvokeStmt call) {
      value = call.getInvokeExpr().orElse(null);
    }
    SiteVerdict.Kind kind = value == null ? null : kindOf(value);
    return value == null || kind == null
        ? null
        : new Made(kind, JimpleNames.type(value.getType()).getClassName());
  }

  private static SiteVerdict.@Nullable Kind kindOf(Value value) {
    if (value instanceof JDynamicInvokeExpr call) {
      return switch (call.getBootstrapMethodSignature()
          .getDeclClassType()
          .getFullyQualifiedName()) {
        case "java.lang.invoke.StringConcatFactory" -> SiteVerdict.Kind.CONCAT;
        case "java.lang.invoke.LambdaMetafactory" ->
            call.getArgCount() > 0 ? SiteVerdict.Kind.LAMBDA : null;
        default -> null;
      };
    }
    if (value instanceof JNewArrayExpr || value instanceof JNewMultiArrayExpr) {
      return SiteVerdict.Kind.ARRAY;
    }
    return value instanceof JNewExpr ? SiteVerdict.Kind.OBJECT : null;
  }

  private static int lineOf(Stmt statement) {
    return Math.max(-1, statement.getPositionInfo().getStmtPosition().getFirstLine());
  }

  private static int lineOf(SiteVerdict site) {
    return Objects.requireNonNullElse(site.position().line(), -1);
  }
}
