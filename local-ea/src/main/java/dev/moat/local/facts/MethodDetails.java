package dev.moat.local.facts;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import dev.moat.callgraph.LinkedBody;
import dev.moat.ipo.extract.BottomUpVerdicts;
import dev.moat.ipo.trace.TraceStep;
import dev.moat.local.interpreter.AbstractInterpreter;
import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.AbstractValue;
import dev.moat.local.state.EscapeState;
import dev.moat.local.verdict.Refinement;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Site;
import dev.moat.program.flow.EscapeRoute;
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
 * interpreted there are no program points, and every answer is the most conservative one. Not
 * thread-safe.
 */
public final class MethodDetails {
  private final Code code;
  private final @Nullable LinkedBody body;
  private final BottomUpVerdicts bottomUp;
  private final Refinement refinement;
  private final @Nullable AbstractInterpreter interpreter;
  private final PointRecorder recorder;
  private final @Nullable ProgramPoint[] points;
  private final Map<Integer, List<AbstractObject>> alive = new HashMap<>();

  public MethodDetails(
      Code code,
      @Nullable LinkedBody body,
      BottomUpVerdicts bottomUp,
      Refinement refinement,
      @Nullable AbstractInterpreter interpreter,
      PointRecorder recorder) {
    this.code = code;
    this.body = body;
    this.bottomUp = bottomUp;
    this.refinement = refinement;
    this.interpreter = interpreter;
    this.recorder = interpreter == null ? new PointRecorder(code.size()) : recorder;
    this.points = this.recorder.points;
  }

  /** The same facts of each instruction, with other verdicts. */
  public MethodDetails with(BottomUpVerdicts otherBottomUp, Refinement otherRefinement) {
    return new MethodDetails(code, body, otherBottomUp, otherRefinement, interpreter, recorder);
  }

  public Code code() {
    return code;
  }

  /** Null if the method's class is not trusted. */
  public @Nullable LinkedBody body() {
    return body;
  }

  /** What the bottom-up pass found. */
  public BottomUpVerdicts bottomUp() {
    return bottomUp;
  }

  public Refinement refinement() {
    return refinement;
  }

  public boolean isInterpreted() {
    return interpreter != null;
  }

  public boolean mayRun(int at) {
    return interpreter == null || points[at] != null;
  }

  /** Null if the instruction never runs, or if nothing is known. */
  public @Nullable ProgramPoint point(int at) {
    return points[at];
  }

  /** The escape state of a site's objects; null if the site never runs, or if nothing is known. */
  public @Nullable EscapeState escapeOf(int site) {
    return interpreter == null ? null : interpreter.escapeOf(site);
  }

  /** The routes of a local object, by the better of the two passes. */
  public int routesOf(AbstractObject object) {
    EscapeState escape = object.escape();
    if (escape.is(EscapeState.Trait.OWN)) {
      return refinement.site(escape.at()).routes();
    }
    return escape.escapes() ? escape.routes() | EscapeRoute.UNKNOWN_CALL.bit() : escape.routes();
  }

  /** The local objects that may still be used before an instruction that may run. */
  List<AbstractObject> alive(int at) {
    ProgramPoint point = requireNonNull(points[at]);
    return alive.computeIfAbsent(
        at, key -> requireNonNull(interpreter).alive(at, point.frame, point.heap));
  }

  public @Nullable AbstractValue value(int at, FrameSlot place) {
    ProgramPoint point = points[at];
    return point == null ? null : place.in(point.frame);
  }

  /** Whether two slots may point to one object. */
  public boolean mayAlias(int at, FrameSlot first, FrameSlot second) {
    AbstractValue left = value(at, first);
    AbstractValue right = value(at, second);
    return left == null
        || right == null
        || !left.isReference()
        || !right.isReference()
        || requireNonNull(points[at]).heap.mayAlias(left, right);
  }

  /** Whether two slots are sure to hold the same reference, which may be null. */
  public boolean mustAlias(int at, FrameSlot first, FrameSlot second) {
    AbstractValue left = value(at, first);
    AbstractValue right = value(at, second);
    return left != null
        && right != null
        && left.isReference()
        && (first.equals(second) || left.isSameAs(right));
  }

  /** Whether no other live variable, and no object that is alive, points where a slot does. */
  public boolean isUnique(int at, FrameSlot place) {
    AbstractValue value = Objects.requireNonNullElse(value(at, place), AbstractValue.ANY);
    AbstractObject object = value.onlyObject();
    ProgramPoint point = points[at];
    if (object == null || point == null || point.heap.hasEscaped(object)) {
      return false;
    }
    List<AbstractValue> references =
        point.frame.roots(
            local ->
                requireNonNull(interpreter).isLive(local, at)
                    || (!place.onStack() && local == place.index()));
    for (AbstractObject holder : Iterables.concat(alive(at), point.heap.reach(value))) {
      Arrays.stream(point.heap.of(holder).slots()).forEach(slot -> references.add(slot.value()));
    }
    return references.stream().filter(reference -> reference.contains(object)).count() == 1;
  }

  /** The class of whatever object a value points to, or null if that is not known. */
  public static @Nullable String exactClass(
      @Nullable AbstractValue value, Predicate<String> isFinal) {
    Set<String> classes = new HashSet<>();
    for (AbstractObject object : value == null ? new AbstractObject[0] : value.objects()) {
      // A copy of an array is known only by its declared type, and the rows of a matrix not at all.
      boolean exact =
          Types.isArray(object.type())
              ? Types.isPrimitiveArray(object.type())
                  || (object.isLocal()
                      && object.escape().allocator() != null
                      && !object.type().startsWith("[["))
              : object.isExact() || isFinal.test(object.type());
      if (object.isObject() && !exact) {
        return null;
      }
      if (object.isObject()) {
        classes.add(object.type());
      }
    }
    return classes.size() == 1 ? classes.iterator().next() : null;
  }

  /** The instructions at which some objects may leave by any of a set of routes. */
  public List<Integer> leavingBy(EscapeState escape, int routes) {
    return IntStream.range(0, points.length)
        .filter(
            at -> {
              ProgramPoint point = points[at];
              return point != null && (point.routes(escape) & routes) != 0;
            })
        .boxed()
        .toList();
  }

  /** From a site to the first instruction that returns or throws its objects. */
  public List<TraceStep> trace(Site site, EscapeRoute route) {
    EscapeState escape = escapeOf(site.ordinal());
    List<Integer> exits = escape == null ? List.of() : leavingBy(escape, route.bit());
    return List.of(
        new TraceStep(code.method(), site.ordinal(), "allocates " + Types.display(site.type())),
        new TraceStep(
            code.method(),
            exits.isEmpty() ? Step.NOWHERE : exits.get(0),
            route == EscapeRoute.RETURN
                ? "returned, or held by the result"
                : "thrown, or held by an exception"));
  }

  /** The instructions that are reachable from a start, by the successors that a function gives. */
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

  /** The program point of an instruction that is known to run. */
  public ProgramPoint at(int ordinal) {
    return requireNonNull(points[ordinal]);
  }
}
