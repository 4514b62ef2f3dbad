package dev.moat.local;

import dev.moat.ipo.extract.Findings;
import dev.moat.ipo.query.Facts;
import dev.moat.ipo.reuse.Pass;
import dev.moat.local.code.Routine;
import dev.moat.local.run.Effort;
import dev.moat.local.run.Run;
import dev.moat.local.state.Fate;
import dev.moat.local.state.Thing;
import dev.moat.local.verdict.Placement;
import dev.moat.local.verdict.Refinement;
import dev.moat.local.verdict.Turn;
import dev.moat.program.classfile.Site;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.flow.Route;
import dev.moat.program.flow.Touch;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.Supplier;

/**
 * Runs the interpreter over a method and weighs what it finds against the bottom-up pass. Both are
 * sound, so each site gets the better of the two answers.
 */
final class Assessment implements Pass<Refinement> {
  private static final Refinement.Verdict NEVER_RUNS =
      new Refinement.Verdict(0, false, Turn.NONE, 0, Placement.SCALAR);

  private final Supplier<Routine> routine;
  private final Run.Routines routines;
  private final List<Site> sites;
  private final Findings findings;

  Assessment(
      Supplier<Routine> routine, Run.Routines routines, List<Site> sites, Findings findings) {
    this.routine = routine;
    this.routines = routines;
    this.sites = sites;
    this.findings = findings;
  }

  /** The sites that the bottom-up pass could not keep in the frame. */
  static BitSet doubtful(List<Site> sites, Findings findings) {
    BitSet doubtful = new BitSet();
    sites.forEach(site -> doubtful.set(site.ordinal(), findings.routesOf(site.ordinal()) != 0));
    return doubtful;
  }

  /** What follows from the bottom-up pass alone. */
  static Refinement unrefined(List<Site> sites, Findings findings, IntPredicate inCycle) {
    SortedMap<Integer, Refinement.Verdict> verdicts = new TreeMap<>();
    for (Site site : sites) {
      Turn turn = inCycle.test(site.ordinal()) ? Turn.CARRIED : Turn.NONE;
      verdicts.put(
          site.ordinal(),
          cautious(
              findings.routesOf(site.ordinal()),
              turn,
              site.kind() == Site.Kind.OBJECT || site.kind() == Site.Kind.LAMBDA));
    }
    return new Refinement(verdicts, List.of(), false);
  }

  @Override
  public void describe(Encoder out) {
    out.list(sites, site -> out.number(findings.routesOf(site.ordinal())));
    out.list(findings.calls(), call -> out.number(call.at()));
  }

  @Override
  public Refinement run(Facts facts) {
    Routine own = routine.get();
    Run shallow = new Run(own, facts, routines, Effort.SHALLOW, doubtful(sites, findings), null);
    if (!shallow.complete()) {
      return unrefined(sites, findings, own.control()::inCycle);
    }
    SortedMap<Integer, Refinement.Verdict> verdicts = new TreeMap<>();
    BitSet hoped = new BitSet();
    for (Site site : sites) {
      Fate fate = shallow.fateOf(site.ordinal());
      Refinement.Verdict verdict = weigh(site.ordinal(), shallow);
      verdicts.put(site.ordinal(), verdict);
      hoped.set(site.ordinal(), fate != null && mayYetStay(fate, verdict));
    }
    boolean deepened =
        !hoped.isEmpty()
            && deepen(new Run(own, facts, routines, Effort.DEEP, hoped, null), verdicts);
    return new Refinement(verdicts, made(shallow), deepened);
  }

  /** An object that is seen to reach the caller seldom repays a deep run. */
  private static boolean mayYetStay(Fate fate, Refinement.Verdict verdict) {
    int toCaller = Route.RETURN.bit() | Route.THROW.bit() | Route.PARAM.bit();
    return verdict.routes() != 0
        && (verdict.routes() & toCaller) == 0
        && !fate.is(Fate.Trait.PLAINLY_OUT);
  }

  private boolean deepen(Run deep, SortedMap<Integer, Refinement.Verdict> verdicts) {
    if (!deep.complete()) {
      return false;
    }
    boolean improved = false;
    for (Map.Entry<Integer, Refinement.Verdict> entry : verdicts.entrySet()) {
      Refinement.Verdict verdict = weigh(entry.getKey(), deep);
      if (isNarrower(verdict.routes(), entry.getValue().routes())) {
        entry.setValue(verdict);
        improved = true;
      }
    }
    return improved;
  }

  private Refinement.Verdict weigh(int ordinal, Run run) {
    Fate fate = run.fateOf(ordinal);
    if (fate == null) {
      return NEVER_RUNS;
    }
    Turn turn = turn(fate, run);
    boolean sized = !fate.is(Fate.Trait.UNSIZED);
    if (fate.routes() != 0) {
      // What happens inside a caller's object is not followed, so such a route proves nothing.
      int earlier = findings.routesOf(ordinal);
      return cautious(
          !fate.getsOut() && isNarrower(fate.routes(), earlier) ? fate.routes() : earlier,
          turn,
          sized);
    }
    Placement placement = isScalar(fate) ? Placement.SCALAR : placeInFrame(turn, sized);
    return new Refinement.Verdict(0, fate.is(Fate.Trait.LENT), turn, fate.touches(), placement);
  }

  private static Refinement.Verdict cautious(int routes, Turn turn, boolean sized) {
    return new Refinement.Verdict(
        routes, true, turn, Touch.ALL, routes != 0 ? Placement.HEAP : placeInFrame(turn, sized));
  }

  private static Placement placeInFrame(Turn turn, boolean sized) {
    return sized && turn != Turn.CARRIED ? Placement.STACK : Placement.ARENA;
  }

  private static Turn turn(Fate fate, Run run) {
    if (fate.is(Fate.Trait.CARRIED)) {
      return Turn.CARRIED;
    }
    return run.routine().control().inCycle(fate.at()) ? Turn.ITERATION : Turn.NONE;
  }

  /** An object needs an address if anything that holds it does. */
  private static boolean isScalar(Fate first) {
    Set<Fate> seen = new HashSet<>();
    Deque<Fate> pending = new ArrayDeque<>(List.of(first));
    while (!pending.isEmpty()) {
      Fate fate = pending.remove();
      if (fate.routes() != 0
          || Touch.IDENTITY.in(fate.touches())
          || fate.is(Fate.Trait.LENT)
          || fate.is(Fate.Trait.CARRIED)
          || fate.is(Fate.Trait.ADDRESSED)
          || fate.is(Fate.Trait.UNSIZED)) {
        return false;
      }
      fate.holders().stream().filter(seen::add).forEach(pending::add);
    }
    return true;
  }

  private List<Refinement.Made> made(Run run) {
    List<Refinement.Made> made = new ArrayList<>();
    for (Findings.Call call : findings.calls()) {
      List<Thing> things = run.allMadeUnder(call.at());
      for (Thing thing : things) {
        Fate.Maker maker = thing.fate().maker();
        if (maker != null
            && thing.kind() == Thing.Kind.LATEST
            && things.stream().filter(other -> maker.equals(other.fate().maker())).count() == 1) {
          made.add(new Refinement.Made(call.at(), maker, turn(thing.fate(), run)));
        }
      }
    }
    return made;
  }

  static boolean isNarrower(int routes, int than) {
    return routes == 0 ? than != 0 : !Route.isGlobal(routes) && Route.isGlobal(than);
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
