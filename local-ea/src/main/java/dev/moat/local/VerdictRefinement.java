package dev.moat.local;

import dev.moat.ipo.extract.BottomUpVerdicts;
import dev.moat.ipo.query.Facts;
import dev.moat.ipo.reuse.CachedPass;
import dev.moat.local.code.MethodCode;
import dev.moat.local.interpreter.AbstractInterpreter;
import dev.moat.local.interpreter.InliningBudget;
import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.EscapeState;
import dev.moat.local.verdict.LoopLifetime;
import dev.moat.local.verdict.Placement;
import dev.moat.local.verdict.Refinement;
import dev.moat.program.classfile.Site;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.ObjectEffect;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.Supplier;

/**
 * Interprets a method, and combines the result with the verdicts of the bottom-up pass. Both are
 * sound, so each site gets the better of the two answers.
 */
final class VerdictRefinement implements CachedPass<Refinement> {
  private static final Refinement.Verdict NEVER_RUNS =
      new Refinement.Verdict(0, false, LoopLifetime.NONE, 0, Placement.SCALAR);

  private final Supplier<MethodCode> methodCode;
  private final AbstractInterpreter.CodeSource codeSource;
  private final List<Site> sites;
  private final BottomUpVerdicts bottomUp;

  VerdictRefinement(
      Supplier<MethodCode> methodCode,
      AbstractInterpreter.CodeSource codeSource,
      List<Site> sites,
      BottomUpVerdicts bottomUp) {
    this.methodCode = methodCode;
    this.codeSource = codeSource;
    this.sites = sites;
    this.bottomUp = bottomUp;
  }

  /** The sites that the bottom-up pass could not keep in the frame. */
  static BitSet unproven(List<Site> sites, BottomUpVerdicts bottomUp) {
    BitSet unproven = new BitSet();
    sites.forEach(site -> unproven.set(site.ordinal(), bottomUp.routesOf(site.ordinal()) != 0));
    return unproven;
  }

  /** The verdicts that follow from the bottom-up pass alone. */
  static Refinement unrefined(List<Site> sites, BottomUpVerdicts bottomUp, IntPredicate inCycle) {
    SortedMap<Integer, Refinement.Verdict> verdicts = new TreeMap<>();
    for (Site site : sites) {
      LoopLifetime loop = inCycle.test(site.ordinal()) ? LoopLifetime.CARRIED : LoopLifetime.NONE;
      verdicts.put(
          site.ordinal(),
          cautious(
              bottomUp.routesOf(site.ordinal()),
              loop,
              site.kind() == Site.Kind.OBJECT || site.kind() == Site.Kind.LAMBDA));
    }
    return new Refinement(verdicts, List.of(), false);
  }

  @Override
  public void describe(Encoder out) {
    out.list(sites, site -> out.number(bottomUp.routesOf(site.ordinal())));
    out.list(bottomUp.calls(), call -> out.number(call.at()));
  }

  @Override
  public Refinement run(Facts facts) {
    MethodCode own = methodCode.get();
    AbstractInterpreter shallow =
        new AbstractInterpreter(
            own, facts, codeSource, InliningBudget.SHALLOW, unproven(sites, bottomUp), null);
    if (!shallow.interpret()) {
      return unrefined(sites, bottomUp, own.control()::inCycle);
    }
    SortedMap<Integer, Refinement.Verdict> verdicts = new TreeMap<>();
    BitSet candidates = new BitSet();
    for (Site site : sites) {
      EscapeState escape = shallow.escapeOf(site.ordinal());
      Refinement.Verdict verdict = combine(site.ordinal(), shallow);
      verdicts.put(site.ordinal(), verdict);
      candidates.set(
          site.ordinal(), escape != null && mayYetStay(escape, verdict) && mayBeMerged(site, own));
    }
    boolean deepened =
        !candidates.isEmpty()
            && deepen(
                new AbstractInterpreter(
                    own, facts, codeSource, InliningBudget.DEEP, candidates, null),
                verdicts);
    return new Refinement(verdicts, calleeSites(shallow), deepened);
  }

  /**
   * Whether deep inlining is worth trying for a site. It seldom helps an object that is seen to
   * reach the caller.
   */
  private static boolean mayYetStay(EscapeState escape, Refinement.Verdict verdict) {
    int toCaller = EscapeRoute.RETURN.bit() | EscapeRoute.THROW.bit() | EscapeRoute.PARAM.bit();
    return verdict.routes() != 0
        && (verdict.routes() & toCaller) == 0
        && !escape.is(EscapeState.Trait.ESCAPED_WHILE_INTERPRETED);
  }

  /**
   * A string holds nothing and has no flag, so a summary loses it needlessly only together with a
   * lambda, as in a stream.
   */
  private static boolean mayBeMerged(Site site, MethodCode method) {
    return !site.type().equals(Types.STRING) || !method.code().lambdas().isEmpty();
  }

  private boolean deepen(
      AbstractInterpreter deep, SortedMap<Integer, Refinement.Verdict> verdicts) {
    if (!deep.interpret()) {
      return false;
    }
    boolean improved = false;
    for (Map.Entry<Integer, Refinement.Verdict> entry : verdicts.entrySet()) {
      Refinement.Verdict verdict = combine(entry.getKey(), deep);
      if (isNarrower(verdict.routes(), entry.getValue().routes())) {
        entry.setValue(verdict);
        improved = true;
      }
    }
    return improved;
  }

  private Refinement.Verdict combine(int ordinal, AbstractInterpreter interpreter) {
    EscapeState escape = interpreter.escapeOf(ordinal);
    if (escape == null) {
      return NEVER_RUNS;
    }
    LoopLifetime loop = loop(escape, interpreter);
    boolean sized = !escape.is(EscapeState.Trait.UNSIZED);
    if (escape.routes() != 0) {
      // What happens inside a caller's object is not followed, so such a route proves nothing.
      int earlier = bottomUp.routesOf(ordinal);
      return cautious(
          !escape.escapes() && isNarrower(escape.routes(), earlier) ? escape.routes() : earlier,
          loop,
          sized);
    }
    Placement placement = escape.isScalar() ? Placement.SCALAR : placeInFrame(loop, sized);
    return new Refinement.Verdict(
        0, escape.is(EscapeState.Trait.PASSED_TO_CALL), loop, escape.effects(), placement);
  }

  private static Refinement.Verdict cautious(int routes, LoopLifetime loop, boolean sized) {
    return new Refinement.Verdict(
        routes,
        true,
        loop,
        ObjectEffect.ALL,
        routes != 0 ? Placement.HEAP : placeInFrame(loop, sized));
  }

  private static Placement placeInFrame(LoopLifetime loop, boolean sized) {
    return sized && loop != LoopLifetime.CARRIED ? Placement.STACK : Placement.ARENA;
  }

  private static LoopLifetime loop(EscapeState escape, AbstractInterpreter interpreter) {
    if (escape.is(EscapeState.Trait.CARRIED)) {
      return LoopLifetime.CARRIED;
    }
    return interpreter.methodCode().control().inCycle(escape.at())
        ? LoopLifetime.ITERATION
        : LoopLifetime.NONE;
  }

  private List<Refinement.CalleeSite> calleeSites(AbstractInterpreter interpreter) {
    List<Refinement.CalleeSite> calleeSites = new ArrayList<>();
    for (BottomUpVerdicts.Call call : bottomUp.calls()) {
      List<AbstractObject> objects = interpreter.allMadeUnder(call.at());
      for (AbstractObject object : objects) {
        EscapeState.Allocator allocator = object.escape().allocator();
        if (allocator != null
            && object.kind() == AbstractObject.Kind.RECENT
            && objects.stream()
                    .filter(other -> allocator.equals(other.escape().allocator()))
                    .count()
                == 1) {
          calleeSites.add(
              new Refinement.CalleeSite(call.at(), allocator, loop(object.escape(), interpreter)));
        }
      }
    }
    return calleeSites;
  }

  static boolean isNarrower(int routes, int than) {
    return routes == 0 ? than != 0 : !EscapeRoute.isGlobal(routes) && EscapeRoute.isGlobal(than);
  }

  @Override
  public void write(Refinement result, Encoder out) {
    result.write(out);
  }

  @Override
  public Refinement read(Decoder in) {
    return Refinement.read(in);
  }
}
