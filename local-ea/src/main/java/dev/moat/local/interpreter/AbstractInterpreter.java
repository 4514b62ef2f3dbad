package dev.moat.local.interpreter;

import dev.moat.bytecode.LiveLocals;
import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.query.Facts;
import dev.moat.local.code.CallSite;
import dev.moat.local.code.MethodCode;
import dev.moat.local.state.AbstractFrame;
import dev.moat.local.state.AbstractHeap;
import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.AbstractState;
import dev.moat.local.state.AbstractValue;
import dev.moat.local.state.EscapeState;
import dev.moat.local.state.ObjectTable;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Interprets one method on abstract objects, to a fixed point. An object is <em>local</em> if it is
 * allocated during the call. It serves two invariants:
 *
 * <ol>
 *   <li>A local object that unseen code may reach is marked as escaped, with all that it holds.
 *       From then on any non-local abstract object may stand for it, and nothing is known of its
 *       fields.
 *   <li>A {@link AbstractObject.Kind#RECENT} object stands for at most one concrete object. Before
 *       its instruction runs again, it is dropped if it is dead, and otherwise merged into the
 *       instruction's summary object. This is the recency abstraction.
 * </ol>
 *
 * <p>So code that is given no local object cannot matter, and is skipped.
 */
public final class AbstractInterpreter {
  private static final int STEPS_PER_INSTRUCTION = 60;

  final Facts facts;
  final TypeTests types;
  final CodeSource codeSource;
  final InliningBudget budget;
  final @Nullable InterpreterListener listener;
  final ObjectTable objects = new ObjectTable();
  final AbstractState state = new AbstractState();
  final HeapRules rules;
  final UseRules uses;
  final CallChain root;

  /** The analysed method's instruction that is running, or under which a callee is. */
  private int at;

  /** How many inlined calls are under way. */
  private int depth;

  private int inlinedCalls;

  private final BitSet unproven;
  private final BitSet candidates;

  /** The instructions under which code runs that is not interpreted. */
  private final BitSet unseen = new BitSet();

  private @Nullable LiveLocals liveness;
  private long steps;

  /** Gives the code of a callee; null if it is too large, or if callers must use its summary. */
  public interface CodeSource {
    @Nullable MethodCode of(MethodContext context, int maxSize, Facts facts);
  }

  /**
   * Prepares to interpret a method.
   *
   * @param unproven the sites that are not yet known to stay in the frame
   * @param listener null if only the escape states are wanted
   */
  public AbstractInterpreter(
      MethodCode methodCode,
      Facts facts,
      CodeSource codeSource,
      InliningBudget budget,
      BitSet unproven,
      @Nullable InterpreterListener listener) {
    this.facts = facts;
    this.types = new TypeTests(facts, objects);
    this.codeSource = codeSource;
    this.budget = budget;

    this.listener = listener;
    this.unproven = unproven;
    this.candidates = (BitSet) unproven.clone();
    this.root = new CallChain(methodCode, null);
    this.rules = new HeapRules(this);
    this.uses = new UseRules(this);
    this.steps =
        (budget.steps() + (long) STEPS_PER_INSTRUCTION * methodCode.code().size())
            * (listener == null ? 1 : 4);
  }

  /** Interprets the method. If this returns false, nothing that was found may be used. */
  public boolean interpret() {
    MethodCode methodCode = root.methodCode;
    if (methodCode.control().hasSubroutines()) {
      return false;
    }
    @Nullable String[] types = methodCode.member().parameterTypes();
    AbstractValue[] arguments = new AbstractValue[types.length];
    for (int i = 0; i < types.length; i++) {
      String type = types[i];
      boolean receiver = i == 0 && !methodCode.member().isStatic();
      AbstractValue value =
          type == null
              ? AbstractValue.ANY
              : receiver
                  ? AbstractValue.of(objects.fromCaller(type))
                  : AbstractValue.nullable(objects.fromCaller(type));
      arguments[i] = value.named(AbstractValue.nameOfParameter(i));
    }
    try {
      CallSite own = CallSite.of(methodCode.member().ref(), !methodCode.member().isStatic());
      new Activation(this, root, false).run(own, arguments);
      return true;
    } catch (InterpreterAborted e) {
      return false;
    }
  }

  public MethodCode methodCode() {
    return root.methodCode;
  }

  public ObjectTable objects() {
    return objects;
  }

  /** Whether a local may still be read as a reference, before an instruction. */
  public boolean isLive(int local, int before) {
    if (liveness == null) {
      liveness = LiveLocals.ofReferences(root.methodCode.code().node());
    }
    return liveness.before(root.methodCode.code().instruction(before)).get(local);
  }

  /** What happens to the objects of one of the method's sites; null if it never runs. */
  public @Nullable EscapeState escapeOf(int site) {
    AbstractObject object = root.made(site);
    return object == null ? null : object.escape();
  }

  /** The objects that inlined code makes under a call, if no other code runs there. */
  public List<AbstractObject> allMadeUnder(int call) {
    return unseen.get(call) ? List.of() : root.madeUnder(call);
  }

  /** The local objects that the rest of the call, or unseen code, can still reach. */
  public List<AbstractObject> alive(int before, AbstractFrame frame, AbstractHeap heap) {
    List<AbstractValue> roots = frame.roots(local -> isLive(local, before));
    roots.add(heap.escapedObjects(objects));
    return heap.reach(roots.toArray(AbstractValue[]::new));
  }

  int at() {
    return at;
  }

  /** An instruction is about to run: one of the analysed method, or of an inlined callee. */
  void step(int instruction) {
    spend(1);
    at = isInCallee() ? at : instruction;
  }

  boolean isInCallee() {
    return depth > 0;
  }

  boolean mayInlineMore() {
    return depth < budget.maxDepth() && inlinedCalls < budget.maxCalls();
  }

  void countInlinedCall() {
    inlinedCalls++;
  }

  /** Interprets an inlined call, from the current heap. */
  CallOutcome runCallee(Activation callee, CallSite site, AbstractValue[] arguments) {
    depth++;
    CallOutcome outcome = callee.run(site, arguments);
    depth--;
    return outcome;
  }

  boolean isDeep() {
    return budget.steps() >= InliningBudget.DEEP.steps();
  }

  /** Whether more inlining may still improve what is known of some objects. */
  boolean mayImprove(EscapeState escape) {
    return !escape.is(EscapeState.Trait.PASSED_TO_CALL)
        || isDeep()
        || (escape.is(EscapeState.Trait.OWN) && unproven.get(escape.at()));
  }

  /** Notes that code which is not interpreted runs under the current instruction. */
  void runsUnseenCode() {
    unseen.set(at);
    if (listener != null) {
      listener.writesOutside(at);
    }
  }

  /** Deep inlining is aborted once all the sites that it was meant to improve have escaped. */
  void dropCandidate(EscapeState escape) {
    if (isDeep() && listener == null && escape.is(EscapeState.Trait.OWN)) {
      candidates.clear(escape.at());
      if (candidates.isEmpty()) {
        throw new InterpreterAborted();
      }
    }
  }

  void spend(int work) {
    steps -= work;
    if (steps < 0) {
      throw new InterpreterAborted();
    }
  }
}
