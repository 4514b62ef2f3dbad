package dev.moat.local.facts;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import dev.moat.callgraph.LinkedBody;
import dev.moat.ipo.extract.Findings;
import dev.moat.ipo.trace.Hop;
import dev.moat.local.code.Liveness;
import dev.moat.local.run.Run;
import dev.moat.local.state.Fate;
import dev.moat.local.state.Thing;
import dev.moat.local.state.Value;
import dev.moat.local.verdict.Refinement;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Site;
import dev.moat.program.flow.Route;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.Types;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * All that is known of one method, instruction by instruction. If the method could not be
 * interpreted there are no moments, and every question gets the answer that claims the least. Not
 * thread-safe.
 */
public final class Details {
  private final Code code;
  private final @Nullable LinkedBody body;
  private final Findings findings;
  private final Refinement refinement;
  private final @Nullable Run run;
  private final @Nullable Moment[] moments;
  private final Map<Integer, List<Thing>> alive = new HashMap<>();

  public Details(
      Code code,
      @Nullable LinkedBody body,
      Findings findings,
      Refinement refinement,
      @Nullable Run run,
      Recording recording) {
    this(
        code,
        body,
        findings,
        refinement,
        run,
        run == null ? new Moment[code.size()] : recording.moments);
  }

  private Details(
      Code code,
      @Nullable LinkedBody body,
      Findings findings,
      Refinement refinement,
      @Nullable Run run,
      @Nullable Moment[] moments) {
    this.code = code;
    this.body = body;
    this.findings = findings;
    this.refinement = refinement;
    this.run = run;
    this.moments = moments;
  }

  /** The same facts of each instruction, with other verdicts. */
  public Details with(Findings otherFindings, Refinement otherRefinement) {
    return new Details(code, body, otherFindings, otherRefinement, run, moments);
  }

  public Code code() {
    return code;
  }

  /** Null if the method's class is not trusted. */
  public @Nullable LinkedBody body() {
    return body;
  }

  /** What the bottom-up pass found. */
  public Findings findings() {
    return findings;
  }

  public Refinement refinement() {
    return refinement;
  }

  public boolean isInterpreted() {
    return run != null;
  }

  public boolean mayRun(int at) {
    return run == null || moments[at] != null;
  }

  /** Null if the instruction never runs, or if nothing is known. */
  public @Nullable Moment moment(int at) {
    return moments[at];
  }

  /** What happens to the objects of a site; null likewise. */
  public @Nullable Fate fateOf(int site) {
    return run == null ? null : run.fateOf(site);
  }

  /** The routes of a local thing, by the better of the two passes. */
  public int routesOf(Thing thing) {
    Fate fate = thing.fate();
    if (fate.is(Fate.Trait.OWN)) {
      return refinement.site(fate.at()).routes();
    }
    return fate.getsOut() ? fate.routes() | Route.UNKNOWN_CALL.bit() : fate.routes();
  }

  /** The local things that may still be used before an instruction that may run. */
  public List<Thing> alive(int at) {
    Moment moment = requireNonNull(moments[at]);
    return alive.computeIfAbsent(
        at, key -> requireNonNull(run).alive(at, moment.frame, moment.heap));
  }

  public @Nullable Value value(int at, Place place) {
    Moment moment = moments[at];
    return moment == null ? null : place.in(moment.frame);
  }

  /** Whether two slots may point to one object. */
  public boolean mayAlias(int at, Place first, Place second) {
    Value left = value(at, first);
    Value right = value(at, second);
    return left == null
        || right == null
        || !left.isReference()
        || !right.isReference()
        || requireNonNull(moments[at]).heap.mayAlias(left, right);
  }

  /** Whether two slots are sure to hold the same reference, which may be null. */
  public boolean mustAlias(int at, Place first, Place second) {
    Value left = value(at, first);
    Value right = value(at, second);
    return left != null
        && right != null
        && left.isReference()
        && (first.equals(second) || left.isSameAs(right));
  }

  /** Whether no other live variable, and no object that is alive, points where a slot does. */
  public boolean isUnique(int at, Place place) {
    Value value = Objects.requireNonNullElse(value(at, place), Value.ANY);
    Thing thing = value.onlyObject();
    Moment moment = moments[at];
    if (thing == null || moment == null || moment.heap.isOut(thing)) {
      return false;
    }
    Liveness liveness = requireNonNull(run).liveness();
    List<Value> references =
        moment.frame.roots(
            local -> liveness.isLive(local, at) || (!place.onStack() && local == place.index()));
    for (Thing holder : Iterables.concat(alive(at), moment.heap.reach(value))) {
      Arrays.stream(moment.heap.of(holder).slots()).forEach(slot -> references.add(slot.value()));
    }
    return references.stream().filter(reference -> reference.contains(thing)).count() == 1;
  }

  /** The class of whatever object a value points to, or null if that is not known. */
  public static @Nullable String exactClass(@Nullable Value value, Predicate<String> isFinal) {
    Set<String> classes = new HashSet<>();
    for (Thing thing : value == null ? new Thing[0] : value.things()) {
      // A copy of an array is known only by its declared type, and the rows of a matrix not at all.
      boolean exact =
          Types.isArray(thing.type())
              ? Types.isPrimitiveArray(thing.type())
                  || (thing.isLocal()
                      && thing.fate().maker() != null
                      && !thing.type().startsWith("[["))
              : thing.isExact() || isFinal.test(thing.type());
      if (thing.isObject() && !exact) {
        return null;
      }
      if (thing.isObject()) {
        classes.add(thing.type());
      }
    }
    return classes.size() == 1 ? classes.iterator().next() : null;
  }

  /** The instructions at which some objects may leave by any of a set of routes. */
  public List<Integer> leavingBy(Fate fate, int routes) {
    return IntStream.range(0, moments.length)
        .filter(
            at -> {
              Moment moment = moments[at];
              return moment != null && (moment.routes(fate) & routes) != 0;
            })
        .boxed()
        .toList();
  }

  /** From a site to the first instruction that returns or throws its objects. */
  public List<Hop> trace(Site site, Route route) {
    Fate fate = fateOf(site.ordinal());
    List<Integer> exits = fate == null ? List.of() : leavingBy(fate, route.bit());
    return List.of(
        new Hop(code.method(), site.ordinal(), "allocates " + Types.display(site.type())),
        new Hop(
            code.method(),
            exits.isEmpty() ? Step.NOWHERE : exits.get(0),
            route == Route.RETURN
                ? "returned, or held by the result"
                : "thrown, or held by an exception"));
  }

  /**
   * The instructions that control may reach from one, where it goes on from each as a function
   * says.
   */
  public BitSet walk(int start, IntFunction<? extends Collection<Integer>> onward) {
    BitSet seen = new BitSet();
    Deque<Integer> pending = new ArrayDeque<>(onward.apply(start));
    while (!pending.isEmpty()) {
      int at = pending.pop();
      if (!seen.get(at)) {
        seen.set(at);
        pending.addAll(onward.apply(at));
      }
    }
    return seen;
  }

  /** The moment of an instruction that is known to run. */
  public Moment at(int ordinal) {
    return requireNonNull(moments[ordinal]);
  }
}
