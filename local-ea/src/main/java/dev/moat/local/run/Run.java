package dev.moat.local.run;

import dev.moat.callgraph.Unit;
import dev.moat.ipo.query.Facts;
import dev.moat.local.code.CallSite;
import dev.moat.local.code.Liveness;
import dev.moat.local.code.Routine;
import dev.moat.local.state.AbstractState;
import dev.moat.local.state.Fate;
import dev.moat.local.state.Frame;
import dev.moat.local.state.Heap;
import dev.moat.local.state.Thing;
import dev.moat.local.state.Things;
import dev.moat.local.state.Value;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One interpretation of a method, to a fixed point. It serves two invariants:
 *
 * <ol>
 *   <li>A local object that unseen code may reach is marked as out, with all that it holds. From
 *       then on any thing that is not local may be that object, and nothing is known of its fields.
 *   <li>A {@link Thing.Kind#LATEST} thing is at most one object. Before its instruction runs again,
 *       that object is dropped if it is dead, and otherwise joins the earlier ones.
 * </ol>
 *
 * <p>So code that is given no local object cannot matter, and is skipped.
 */
public final class Run {
  private static final int STEPS_PER_INSTRUCTION = 60;

  final Facts facts;
  final TypeTests types;
  final Routines routines;
  final Effort effort;
  final @Nullable Observer observer;
  final Things things = new Things();
  final AbstractState state = new AbstractState();
  final Memory memory;
  final Context root;

  /** The analysed method's instruction that is running, or under which a callee is. */
  int at;

  /** How many inlined calls are under way. */
  int depth;

  int inlinedCalls;

  private final boolean deep;
  private final BitSet doubtful;
  private final BitSet hoped;

  /** The instructions under which code runs that is not interpreted. */
  private final BitSet unseen = new BitSet();

  private @Nullable Liveness liveness;
  private long steps;

  /**
   * Gives the code of a unit, or null if it is larger than a size or callers must use its summary.
   */
  public interface Routines {
    @Nullable Routine of(Unit unit, int maxSize, Facts facts);
  }

  /**
   * Prepares a run.
   *
   * @param doubtful the sites that are not yet known to stay in the frame
   * @param observer null if only the fates are wanted
   */
  public Run(
      Routine routine,
      Facts facts,
      Routines routines,
      Effort effort,
      BitSet doubtful,
      @Nullable Observer observer) {
    this.facts = facts;
    this.types = new TypeTests(facts, things);
    this.routines = routines;
    this.effort = effort;
    this.deep = effort.steps() >= Effort.DEEP.steps();
    this.observer = observer;
    this.doubtful = doubtful;
    this.hoped = (BitSet) doubtful.clone();
    this.root = new Context(routine, null);
    this.memory = new Memory(this);
    this.steps =
        (effort.steps() + (long) STEPS_PER_INSTRUCTION * routine.code().size())
            * (observer == null ? 1 : 4);
  }

  /** Runs the method. If this fails, nothing that was found may be used. */
  public boolean complete() {
    Routine routine = root.routine;
    if (routine.control().hasSubroutines()) {
      return false;
    }
    @Nullable String[] types = routine.member().parameterTypes();
    Value[] arguments = new Value[types.length];
    for (int i = 0; i < types.length; i++) {
      String type = types[i];
      boolean receiver = i == 0 && !routine.member().isStatic();
      Value value =
          type == null
              ? Value.ANY
              : receiver ? Value.of(things.passed(type)) : Value.nullable(things.passed(type));
      arguments[i] = value.named(Value.nameOfParameter(i));
    }
    try {
      CallSite own = CallSite.of(routine.member().ref(), !routine.member().isStatic());
      new Activation(this, root, false).run(own, arguments);
      return true;
    } catch (Abandoned e) {
      return false;
    }
  }

  public Routine routine() {
    return root.routine;
  }

  public Things things() {
    return things;
  }

  public Liveness liveness() {
    if (liveness == null) {
      liveness = new Liveness(root.routine);
    }
    return liveness;
  }

  /** What happens to the objects of one of the method's sites; null if it never runs. */
  public @Nullable Fate fateOf(int site) {
    Thing thing = root.made(site);
    return thing == null ? null : thing.fate();
  }

  /** The objects that inlined code makes under a call, if no other code runs there. */
  public List<Thing> allMadeUnder(int call) {
    return unseen.get(call) ? List.of() : root.madeUnder(call);
  }

  /** The local things that the rest of the call, or unseen code, can still reach. */
  public List<Thing> alive(int before, Frame frame, Heap heap) {
    List<Value> roots = frame.roots(local -> liveness().isLive(local, before));
    roots.add(heap.gone(things));
    return heap.reach(roots.toArray(Value[]::new));
  }

  boolean isDeep() {
    return deep;
  }

  /** Whether more inlining may still improve what is known of some objects. */
  boolean isOpen(Fate fate) {
    return !fate.is(Fate.Trait.LENT)
        || isDeep()
        || (fate.is(Fate.Trait.OWN) && doubtful.get(fate.at()));
  }

  /** Notes that code which is not interpreted runs under the current instruction. */
  void runsUnseenCode() {
    unseen.set(at);
    if (observer != null) {
      observer.writesOutside(at);
    }
  }

  /** A deep run ends once all the sites that it was started for are out. */
  void lose(Fate fate) {
    if (isDeep() && observer == null && fate.is(Fate.Trait.OWN)) {
      hoped.clear(fate.at());
      if (hoped.isEmpty()) {
        throw new Abandoned();
      }
    }
  }

  void spend(int work) {
    steps -= work;
    if (steps < 0) {
      throw new Abandoned();
    }
  }
}
