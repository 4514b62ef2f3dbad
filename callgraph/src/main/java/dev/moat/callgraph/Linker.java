package dev.moat.callgraph;

import dev.moat.program.Hierarchy;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.ClassTraits;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.CallId;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.Flow;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Resolves the names in one flow, and finds the calls whose target is known without solving. */
final class Linker {
  private static final Link UNKNOWN = new Link.Escapes(EscapeRoute.UNKNOWN_CALL);
  private static final Set<String> HANDLES =
      Set.of("java/lang/invoke/MethodHandle", "java/lang/invoke/VarHandle");

  private final Hierarchy hierarchy;
  private final Dispatcher dispatcher;
  private final BodySource bodies;
  private final MethodContext context;
  private final Member member;
  private final Flow flow;
  private final CallRelevance relevance;
  private final @Nullable String[] exactClasses;

  Linker(
      Hierarchy hierarchy,
      Dispatcher dispatcher,
      BodySource bodies,
      MethodContext context,
      Member member,
      Flow flow) {
    this.hierarchy = hierarchy;
    this.dispatcher = dispatcher;
    this.bodies = bodies;
    this.context = context;
    this.member = member;
    this.flow = flow;
    this.relevance =
        new CallRelevance(flow, Math.min(flow.valueCount(), member.parameterTypes().length));
    this.exactClasses = new String[flow.valueCount()];
  }

  LinkedBody link() {
    findExactClasses();
    List<Link> links = new ArrayList<>(flow.steps().size());
    SortedSet<MethodContext> callees = new TreeSet<>();
    for (Step step : flow.steps()) {
      Link link = link(step);
      links.add(link);
      if (link instanceof Link.Direct direct && direct.needed()) {
        callees.add(direct.target());
      }
    }
    return new LinkedBody(context, member, flow, List.copyOf(links), List.copyOf(callees));
  }

  private void findExactClasses() {
    if (!member.isStatic() && exactClasses.length > 0) {
      exactClasses[0] =
          context.receiver() != null
              ? context.receiver()
              : dispatcher.exactClass(context.method().owner());
    }

    for (Step step : flow.steps()) {
      if (step instanceof Step.Allocate allocate) {
        exactClasses[allocate.target()] = allocate.type();
      } else if (step instanceof Step.Shared shared) {
        exactClasses[shared.target()] = shared.exactType();
      } else if (step instanceof Step.LoadStatic load) {
        exactClasses[load.target()] = classOfJdkConstant(load.field());
      }
    }
  }

  private Link link(Step step) {
    if (step instanceof Step.Allocate allocate) {
      return linkAllocation(allocate.type());
    }
    if (step instanceof Step.Load load) {
      return linkField(load.field());
    }
    if (step instanceof Step.Store store) {
      return linkField(store.field());
    }
    if (step instanceof Step.LoadStatic load) {
      String exact = exactClasses[load.target()];
      if (exact != null) {
        return new Link.Constant(exact);
      }
      return holdsEmptyArray(load.field()) ? Link.EMPTY_ARRAY : Link.PLAIN;
    }
    return step instanceof Step.Call call ? linkCall(call) : Link.PLAIN;
  }

  /** If a superclass is missing, so is its constructor, and that call lets the object escape. */
  private Link linkAllocation(String type) {
    for (ClassFile file : hierarchy.ancestry(type).chain()) {
      Member finalizer = file.method(ClassTraits.FINALIZE);
      if (finalizer != null && !finalizer.isStatic()) {
        if (!file.name().equals(Types.OBJECT) && !file.traits().emptyFinalizer()) {
          return new Link.Escapes(EscapeRoute.FINALIZER);
        }
        if (!finalizer.isPrivate()) {
          break;
        }
      }
    }
    return Link.PLAIN;
  }

  private Link linkField(FieldRef field) {
    FieldRef declared = hierarchy.resolve(field);
    return declared == null ? UNKNOWN : new Link.Field(declared);
  }

  /** The class initialiser of an input may be edited, so its constants are left to type flow. */
  private @Nullable String classOfJdkConstant(FieldRef field) {
    FieldRef declared = Types.isArray(field.descriptor()) ? null : hierarchy.resolve(field);
    ClassFile owner = declared == null ? null : hierarchy.program().find(declared.owner());
    return owner != null
            && hierarchy.program().isJdkClass(owner.name())
            && hierarchy.program().reported(owner.name()) == null
        ? owner.singletons().get(declared)
        : null;
  }

  private boolean holdsEmptyArray(FieldRef field) {
    FieldRef declared = Types.isArray(field.descriptor()) ? hierarchy.resolve(field) : null;
    ClassFile owner = declared == null ? null : hierarchy.program().find(declared.owner());
    return owner != null && owner.traits().emptyArrays().contains(declared);
  }

  private Link linkCall(Step.Call call) {
    if (call.dispatch() == Step.Dispatch.DYNAMIC) {
      return UNKNOWN;
    }
    MethodRef method =
        call.dispatch() == Step.Dispatch.SPECIAL && context.joinedBelow() == null
            ? startOfSpecialLookup(call.method())
            : call.method();
    Member resolved = hierarchy.resolve(method);
    if (resolved == null) {
      return linkUnresolved(call);
    }
    if (resolved.isStatic() == call.hasReceiver()) {
      return UNKNOWN;
    }
    int receiver = call.hasReceiver() ? call.arguments()[0] : Step.NONE;
    String exact = receiver == Step.NONE ? null : exactClasses[receiver];
    if (call.dispatch() != Step.Dispatch.VIRTUAL) {
      return resolved.isAbstract() ? UNKNOWN : direct(dispatcher.context(resolved, exact), call);
    }
    boolean onThis = receiver == 0 && !member.isStatic();
    Targets targets =
        exact != null && !Types.isArray(method.owner())
            ? dispatcher.onClass(exact, method)
            : dispatcher.onType(onThis ? context.method().owner() : method.owner(), method);
    return targets.contexts().size() == 1 ? direct(targets.contexts().get(0), call) : virtual(call);
  }

  private Link virtual(Step.Call call) {
    MethodRef caller = context.method();
    return call.at() == Step.NOWHERE || hierarchy.program().isJdkClass(caller.owner())
        ? Link.Virtual.UNTYPED
        : new Link.Virtual(List.of(CallId.of(caller, call)));
  }

  /** {@code super.m()} starts at the direct superclass, whichever class the call names. */
  private MethodRef startOfSpecialLookup(MethodRef method) {
    List<ClassFile> chain = hierarchy.ancestry(context.method().owner()).chain();
    if (!method.isConstructor() && Lambda.hostOf(context.method().owner()) == null) {
      for (int i = 2; i < chain.size(); i++) {
        if (chain.get(i).name().equals(method.owner())) {
          return method.withOwner(chain.get(1).name());
        }
      }
    }
    return method;
  }

  private Link linkUnresolved(Step.Call call) {
    MethodRef method = call.method();
    if (call.at() == Step.NOWHERE && method.isImaginary()) {
      return Link.Virtual.UNTYPED;
    }
    if (HANDLES.contains(method.owner())) {
      return new Link.Escapes(EscapeRoute.NATIVE);
    }
    if (hierarchy.program().find(method.owner()) != null || !bodies.isModelled(method)) {
      return UNKNOWN;
    }
    // A model speaks for the library, not for the program's own overrides.
    boolean overridden =
        call.dispatch() == Step.Dispatch.VIRTUAL
            && hierarchy.program().ownClasses().stream()
                .anyMatch(file -> mayOverride(file, method));
    return overridden
        ? UNKNOWN
        : direct(new MethodContext(method, call.hasReceiver() ? method.owner() : null), call);
  }

  private boolean mayOverride(ClassFile file, MethodRef method) {
    Hierarchy.Ancestry ancestry = hierarchy.ancestry(file.name());
    if (!ancestry.complete() && hierarchy.resolve(method.withOwner(file.name())) != null) {
      return true;
    }
    return file.traits().lambdas().values().stream()
        .anyMatch(
            lambda ->
                lambda.methodName().equals(method.name())
                    && !hierarchy.ancestry(lambda.className()).complete());
  }

  private Link direct(MethodContext target, Step.Call call) {
    return new Link.Direct(target, relevance.matters(call));
  }
}
