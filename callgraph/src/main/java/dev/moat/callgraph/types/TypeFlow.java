package dev.moat.callgraph.types;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.BodySource;
import dev.moat.callgraph.CallGraph;
import dev.moat.callgraph.Dispatcher;
import dev.moat.callgraph.Targets;
import dev.moat.callgraph.UnseenCode;
import dev.moat.callgraph.world.Reachability;
import dev.moat.program.Hierarchy;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.flow.CallId;
import dev.moat.program.flow.Step;
import dev.moat.program.memo.Memo;
import dev.moat.program.memo.MemoGraph;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Which classes the receiver of a call can have. It works on demand and reads no summary, so no
 * summary depends on it either: only a method's own verdicts do. Thread-safe.
 *
 * <p>An answer without conditions is sure under what the user has declared. One with conditions is
 * sure whenever those hold, however they were found; type flow only makes it likely that they do.
 */
public final class TypeFlow {
  /** A condition on a receiver lists no more of the seen subtypes than this. */
  private static final int MAX_SEEN_CLASSES = 32;

  private final Dispatcher dispatcher;
  private final BodySource bodies;
  private final UnseenCode unseen;
  private final boolean trustsFields;
  private final Set<MethodRef> entries;
  private final Reflection reflection;
  private final CodeTables code;
  private final Memo<FieldRef, Boolean> constants;
  private final Memo<TypeQuestion, ClassSet> answers;
  private final Memo<Receivers, ClassSet> unions;
  private final Memo<Dispatch, Targets> dispatched;

  private record Receivers(List<CallId> calls, @Nullable FieldRef field, Typing typing) {}

  private record Dispatch(List<String> classes, MethodRef method) {}

  public TypeFlow(
      Dispatcher dispatcher, CallGraph callGraph, BodySource bodies, UnseenCode unseen) {
    this(
        dispatcher,
        bodies,
        unseen,
        new CodeTables(dispatcher.hierarchy().program(), callGraph, bodies));
  }

  private TypeFlow(Dispatcher dispatcher, BodySource bodies, UnseenCode unseen, CodeTables code) {
    this.dispatcher = dispatcher;
    this.bodies = bodies;
    this.unseen = unseen;
    this.code = code;
    MemoGraph memos = hierarchy().program().memos();
    this.constants = new Memo<>(memos);
    this.answers =
        new Memo<>(
            memos, unseen.memoName("types"), TypeQuestion.CODEC, ClassSet.CODEC, this::answer);
    this.unions = new Memo<>(memos);
    this.dispatched = new Memo<>(memos);
    this.trustsFields = unseen.assumptions().trustsFields();
    this.entries = unseen.assumptions().entries();
    this.reflection = new Reflection(hierarchy().program(), unseen, code.annotations());
  }

  /**
   * The type flow of the program once the code of one class is edited. It remembers no answer. This
   * one then serves only for {@link #agreesWith}.
   */
  public TypeFlow afterEditOf(String className) {
    code.forget(className);
    return new TypeFlow(dispatcher, bodies, unseen, code);
  }

  /** Whether another gives all the answers that this one has given. */
  public boolean agreesWith(TypeFlow other) {
    return entries.isEmpty()
        && constants.allMatch((field, constant) -> other.isConstant(field) == constant)
        && answers.allMatch((asked, classes) -> other.answer(asked).equals(classes));
  }

  /** Whether a static final field keeps what its class has stored in it. */
  public boolean isConstant(FieldRef field) {
    ClassFile owner = requireNonNull(hierarchy().program().find(field.owner()));
    return !hierarchy().program().isApplicationClass(owner.name())
        || constants.get(field, () -> !reflection.mayOverwrite(owner, field));
  }

  /** The targets of a call on objects of some classes. */
  public Targets targets(ClassSet receivers, MethodRef method) {
    return receivers.isSaturated()
        ? Targets.UNKNOWN
        : dispatched.get(
            new Dispatch(receivers.classes(), method),
            () -> dispatcher.onClasses(receivers.classes(), method));
  }

  /**
   * The classes of some receivers.
   *
   * @param calls the instructions that one of them may be the receiver of; empty if not known
   * @param field the field that they were all loaded from; null if not known
   */
  public ClassSet receivers(List<CallId> calls, @Nullable FieldRef field, Typing typing) {
    return unions.get(new Receivers(calls, field, typing), () -> union(calls, field, typing));
  }

  /** The classes that are sure to be all that the receiver of one instruction may have. */
  public ClassSet receiversAt(MethodRef method, int at) {
    List<CallId> calls =
        bodies.code(method).steps().stream()
            .filter(step -> step instanceof Step.Call && step.at() == at)
            .map(Step.Call.class::cast)
            .map(call -> CallId.of(method, call))
            .toList();
    return receivers(calls, null, Typing.SURE);
  }

  private ClassSet union(List<CallId> calls, @Nullable FieldRef field, Typing typing) {
    ClassSet found =
        typing.conditional() ? receivers(calls, field, Typing.SURE) : ClassSet.SATURATED;
    if (found.isSaturated() && field != null) {
      found = answer(new TypeQuestion(field, typing.atMost(Typing.GIVEN_FIELDS)));
    }
    return found.isSaturated()
        ? calls.stream()
            .map(call -> answer(new TypeQuestion(call, typing)))
            .reduce(ClassSet::union)
            .orElse(found)
        : found;
  }

  private ClassSet answer(TypeQuestion asked) {
    return answers.get(
        asked,
        () ->
            asked.subject() instanceof CallId call
                ? ofCall(call, asked.typing())
                : ofField((FieldRef) asked.subject(), asked.typing()));
  }

  private ClassSet ofField(FieldRef field, Typing typing) {
    if (!typing.conditional()) {
      return new FlowSearch(this, assumed(), null).ofField(field);
    }
    return Lambda.hostOf(field.owner()) != null
        ? ClassSet.SATURATED
        : new FlowSearch(this, scope(FlowScope.Trust.FINAL_FIELDS), null)
            .ofField(field)
            .given(classes -> new TypeCondition.OnField(field, classes));
  }

  private ClassSet ofCall(CallId call, Typing typing) {
    List<Step.Call> steps = call.stepsIn(bodies.code(call.caller()));
    if (steps.isEmpty() || steps.get(0).dispatch() != Step.Dispatch.VIRTUAL) {
      return ClassSet.SATURATED;
    }
    List<String> given =
        unseen.assumptions().receivers().of(call.caller(), steps.get(0), dispatcher);
    if (!given.isEmpty()) {
      return new ClassSet(given, List.of());
    }
    Function<FieldRef, ClassSet> fields =
        field -> answer(new TypeQuestion(field, typing.atMost(Typing.GIVEN_FIELDS)));
    ClassSet found =
        new FlowSearch(this, assumed(), typing.conditional() ? fields : null).ofReceiver(call);
    if (!found.isSaturated() || typing == Typing.GIVEN_FIELDS) {
      return found;
    }
    String type = receiverType(call, steps);
    if (!typing.conditional()) {
      // With every way of making an object in sight, the classes that nothing makes cannot come.
      boolean allMadeInSight =
          unseen.reachability() != null
              && hierarchy().program().isApplicationClass(type)
              && dispatcher.onType(type, steps.get(0).method()).known();
      return allMadeInSight ? seenClasses(type) : found;
    }
    found = new FlowSearch(this, scope(FlowScope.Trust.SEEN_CODE), null).ofReceiver(call);
    return (found.isSaturated() ? seenClasses(type) : found)
        .given(classes -> new TypeCondition.OnReceiver(call, classes));
  }

  /**
   * The verifier does not check interface types, so only a class narrows a call on {@code this}.
   */
  private String receiverType(CallId call, List<Step.Call> steps) {
    ClassFile owner = requireNonNull(hierarchy().program().find(call.caller().owner()));
    boolean onThis =
        !requireNonNull(owner.method(call.caller())).isStatic()
            && steps.stream().allMatch(step -> step.arguments()[0] == 0);
    return onThis && !owner.isInterface() ? owner.name() : steps.get(0).method().owner();
  }

  private ClassSet seenClasses(String type) {
    List<String> classes = dispatcher.seenClasses(type, MAX_SEEN_CLASSES);
    Reachability reached = unseen.reachability();
    return new ClassSet(
        reached == null ? classes : classes.stream().filter(reached::makes).toList(), List.of());
  }

  private FlowScope assumed() {
    return scope(trustsFields ? FlowScope.Trust.FIELDS : FlowScope.Trust.NOTHING);
  }

  private FlowScope scope(FlowScope.Trust trust) {
    return new FlowScope(this, trust, unseen.reachability());
  }

  /** Whether every store and call outside the JDK is an instruction that can be seen. */
  boolean seesAllAccess() {
    return !unseen.isOpen() && !reflection.isUsed();
  }

  CodeTables code() {
    return code;
  }

  Hierarchy hierarchy() {
    return dispatcher.hierarchy();
  }

  Dispatcher dispatcher() {
    return dispatcher;
  }

  UnseenCode unseen() {
    return unseen;
  }

  Reflection reflection() {
    return reflection;
  }
}
