package dev.moat.local;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.MethodContext;
import dev.moat.callgraph.types.Typing;
import dev.moat.ipo.Engine;
import dev.moat.ipo.extract.BottomUpVerdicts;
import dev.moat.ipo.query.BodyOf;
import dev.moat.ipo.query.Facts;
import dev.moat.ipo.reuse.CachedPass;
import dev.moat.local.code.ControlFlow;
import dev.moat.local.code.MethodCode;
import dev.moat.local.facts.MethodDetails;
import dev.moat.local.facts.PointRecorder;
import dev.moat.local.interpreter.AbstractInterpreter;
import dev.moat.local.interpreter.InliningBudget;
import dev.moat.local.verdict.Refinement;
import dev.moat.program.RecentCache;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Member;
import dev.moat.program.classfile.Site;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.memo.Memo;
import dev.moat.program.symbol.MethodRef;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The local pass over one program: it refines the bottom-up verdicts of a method by interpreting
 * the method with its callees inlined. Thread-safe, except for {@link #forget}.
 */
public final class Refiner {
  private static final long CACHED_INSTRUCTIONS = 200_000;

  /** Bounds the size of {@link MethodDetails}, which lists the live objects of each instruction. */
  private static final long MAX_INSTRUCTIONS_TIMES_OBJECTS = 2_000_000;

  private final Engine engine;
  private final Memo<MethodRef, CachedPass.Result<Refinement>> refinements;
  private final RecentCache<MethodContext, MethodCode> methodCodes =
      new RecentCache<>(CACHED_INSTRUCTIONS);

  /** Knowing that a callee is too large spares parsing its class again. */
  private final Map<MethodRef, Integer> sizes = new ConcurrentHashMap<>();

  public Refiner(Engine engine) {
    this.engine = engine;
    this.refinements = new Memo<>(engine.program().memos());
  }

  /**
   * The verdicts of a method's sites. It takes the code, since the program does not hold that of a
   * distrusted class.
   */
  public Refinement refinement(Code code) {
    return refined(code).value();
  }

  CachedPass.Result<Refinement> refined(Code code) {
    MethodRef method = code.method();
    return refinements.get(
        method,
        () -> refine(code, () -> engine.ownBody(method), Typing.SURE, engine.bottomUp(method)));
  }

  /** All that is known of each instruction of a method. It is seldom needed, and so not cached. */
  public MethodDetails details(Code code) {
    return details(
        code, engine.ownBody(code.method()), engine.bottomUp(code.method()), refinement(code));
  }

  /** The details of code that a client supplies. The program itself is not changed. */
  public MethodDetails detailsOfClient(Member member, Code given) {
    Code code = given.withLambdas(this::known);
    LinkedBody body = engine.linkClient(member, code);
    BottomUpVerdicts bottomUp = engine.bottomUp(body);
    return details(code, body, bottomUp, refine(code, () -> body, null, bottomUp).value());
  }

  /** Drops the refinements that read the old code of edited methods, and returns their classes. */
  public Set<String> forget(Set<MethodRef> edited) {
    methodCodes.clear();
    sizes.clear();
    Set<String> stale = new HashSet<>();
    refinements.forEach(
        (method, result) -> {
          if (edited.contains(method) || result.readCodeOf(edited)) {
            refinements.remove(method);
            stale.add(method.owner());
          }
        });
    return stale;
  }

  /** A lambda that a client has inlined has no class, but the one that it was copied from has. */
  private Lambda known(Lambda lambda) {
    return Stream.of(lambda.creator().owner(), lambda.implementation().getOwner())
        .map(engine.program()::find)
        .filter(Objects::nonNull)
        .flatMap(host -> host.traits().lambdas().values().stream())
        .filter(lambda::isSpunLike)
        .findFirst()
        .orElse(lambda);
  }

  CachedPass.Result<Refinement> refine(
      Code code,
      Supplier<@Nullable LinkedBody> linking,
      @Nullable Typing typing,
      BottomUpVerdicts bottomUp) {
    List<Site> sites = code.sites();
    if (sites.isEmpty() && bottomUp.calls().isEmpty()) {
      return new CachedPass.Result<>(Refinement.EMPTY, List.of());
    }
    // An exception that is thrown on, as most are, leaves nothing to refine. A lambda that
    // seems to be thrown was most likely merged with an exception in a summary.
    boolean onlyThrows =
        bottomUp.calls().isEmpty()
            && sites.stream()
                .allMatch(
                    site ->
                        site.kind() != Site.Kind.LAMBDA
                            && (bottomUp.routesOf(site.ordinal()) & EscapeRoute.THROW.bit()) != 0);
    if (onlyThrows) {
      return new CachedPass.Result<>(
          VerdictRefinement.unrefined(sites, bottomUp, new ControlFlow(code)::inCycle), List.of());
    }
    LinkedBody body = linking.get();
    if (body == null || body.flow().failure() != null) {
      return new CachedPass.Result<>(
          VerdictRefinement.unrefined(sites, bottomUp, at -> true), List.of());
    }
    return engine.run(
        body,
        code,
        typing,
        new VerdictRefinement(() -> new MethodCode(body, code), this::methodCode, sites, bottomUp));
  }

  private MethodDetails details(
      Code code, @Nullable LinkedBody body, BottomUpVerdicts bottomUp, Refinement refinement) {
    PointRecorder recorder = new PointRecorder(code.size());
    AbstractInterpreter interpreter =
        body == null
                || body.flow().failure() != null
                || code.size() == 0
                || !fitsDetails(code, code.sites().size())
            ? null
            : new AbstractInterpreter(
                new MethodCode(body, code),
                engine.facts(engine.typing(body)),
                this::methodCode,
                refinement.deep() ? InliningBudget.DEEP : InliningBudget.SHALLOW,
                VerdictRefinement.unproven(code.sites(), bottomUp),
                recorder);
    boolean usable =
        interpreter != null
            && interpreter.interpret()
            && fitsDetails(code, interpreter.objects().all().size());
    return new MethodDetails(
        code, body, bottomUp, refinement, usable ? interpreter : null, recorder);
  }

  private static boolean fitsDetails(Code code, int objects) {
    return (long) code.size() * objects <= MAX_INSTRUCTIONS_TIMES_OBJECTS;
  }

  private @Nullable MethodCode methodCode(MethodContext context, int maxSize, Facts facts) {
    LinkedBody body = facts.ask(new BodyOf(context)).orElse(null);
    if (body == null) {
      return null;
    }
    MethodCode methodCode = methodCodes.get(context);
    if (methodCode == null
        ? sizes.getOrDefault(context.method(), 0) > maxSize
        : methodCode.code().size() > maxSize) {
      return null;
    }
    if (methodCode == null) {
      Code code =
          requireNonNull(engine.program().find(context.method().owner())).code(context.method());
      sizes.put(context.method(), code.size());
      if (code.size() > maxSize) {
        return null;
      }
      methodCode = new MethodCode(body, code);
      methodCodes.put(context, methodCode, code.size());
    }
    return methodCode;
  }
}
