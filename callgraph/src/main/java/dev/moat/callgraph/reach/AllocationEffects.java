package dev.moat.callgraph.reach;

import dev.moat.callgraph.Dispatcher;
import dev.moat.callgraph.reach.steady.Excuse;
import dev.moat.callgraph.types.context.ContextTypes;
import dev.moat.callgraph.types.context.KnownValue;
import dev.moat.callgraph.types.context.TypedBody;
import dev.moat.callgraph.types.context.TypedCall;
import dev.moat.program.Hierarchy;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Member;
import dev.moat.program.classfile.Site;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * Reads the allocation effects of a method off its instructions, once for each {@link TypedCall}.
 * Not thread-safe.
 */
final class AllocationEffects {
  private static final String UNCHECKED = "java/lang/RuntimeException";
  private static final MethodRef HASH_CODE = new MethodRef(Types.OBJECT, "hashCode", "()I");
  private static final MethodRef EQUALS =
      new MethodRef(Types.OBJECT, "equals", "(Ljava/lang/Object;)Z");

  private final Hierarchy hierarchy;
  private final ContextTypes types;
  private final SeenOverrides overrides;
  private final LibraryTrust trust;
  private final Exemptions exemptions;
  private final Map<TypedCall, List<AllocationEffect>> known = new HashMap<>();

  /** An instruction, and the exceptions after which its method or a caller goes on. */
  private record CallSite(TypedBody body, int at, List<String> caught) {}

  AllocationEffects(ContextTypes types, Dispatcher dispatcher, Exemptions exemptions) {
    this.hierarchy = dispatcher.hierarchy();
    this.types = types;
    this.overrides = new SeenOverrides(hierarchy, dispatcher);
    this.trust = new LibraryTrust(hierarchy.program(), overrides);
    this.exemptions = exemptions;
  }

  /** In the order of the code. */
  List<AllocationEffect> of(TypedCall typedCall) {
    return known.computeIfAbsent(typedCall, this::read);
  }

  private List<AllocationEffect> read(TypedCall typedCall) {
    TypedBody body = types.body(typedCall);
    if (body == null) {
      return List.of(
          new AllocationEffect.Cost(
              0, AllocationFinder.Kind.LIMIT, name(typedCall.member().ref())));
    }
    List<AllocationEffect> effects = new ArrayList<>();
    for (int at : body.instructions()) {
      read(body, at, effects);
    }
    return List.copyOf(effects);
  }

  private void read(TypedBody body, int at, List<AllocationEffect> effects) {
    AbstractInsnNode instruction = body.code().instruction(at);
    Site site = Site.at(at, instruction);
    if (site != null) {
      AllocationFinder.Kind kind =
          site.kind() == Site.Kind.LAMBDA
              ? AllocationFinder.Kind.LAMBDA
              : AllocationFinder.Kind.OBJECT;
      effects.add(new AllocationEffect.Cost(at, kind, Types.display(site.type())));
    } else if (instruction instanceof MethodInsnNode call) {
      List<KnownValue> arguments = body.arguments(at);
      MethodRef method = MethodRef.of(call);
      if (VarHandles.isAccess(call) && !arguments.isEmpty()) {
        access(body, at, call, arguments.get(0).denoted(), effects);
      } else {
        invoke(new CallSite(body, at, body.caught(at)), method, effects);
      }
    } else if (instruction instanceof InvokeDynamicInsnNode call
        && body.code().lambda(at) == null) {
      dynamic(new CallSite(body, at, body.caught(at)), call, effects);
    }
  }

  private void invoke(CallSite site, MethodRef method, List<AllocationEffect> effects) {
    List<KnownValue> arguments = site.body().arguments(site.at());
    Excuse excuse =
        method.name().equals(EQUALS.name()) ? trust(site.body(), site.at(), method) : null;
    if (excuse == null || excuse.kind() != Excuse.Kind.OTHER_KEY) {
      call(site, method, arguments, site.body().targets(site.at()), effects);
      return;
    }
    effects.add(new AllocationEffect.Cost(site.at(), AllocationFinder.Kind.UNKNOWN_CODE, EQUALS));
    List<KnownValue> alike = List.of(arguments.get(1), KnownValue.ANY);
    call(site, EQUALS, alike, types.targets(Opcodes.INVOKEVIRTUAL, EQUALS, alike), effects);
  }

  private void access(
      TypedBody body,
      int at,
      MethodInsnNode call,
      @Nullable Type shape,
      List<AllocationEffect> effects) {
    MethodRef method = MethodRef.of(call);
    String made = VarHandles.madeBy(call, shape);
    boolean free = VarHandles.isFree(call, shape);
    boolean ignored = exemptions.ignored().test(method);
    boolean inJdk = hierarchy.program().isJdkClass(body.code().method().owner());
    if (free && !ignored && VarHandles.mayThrow(shape, inJdk) && countsFailure(body, at)) {
      made = made != null ? made : UNCHECKED;
    }
    if (made != null) {
      effects.add(AllocationEffect.Cost.object(at, made));
    } else if (!free && !ignored) {
      effects.add(new AllocationEffect.Cost(at, AllocationFinder.Kind.NATIVE_CODE, method));
    }
  }

  /** Whether an unchecked exception of the JDK is not exempt at an instruction. */
  private boolean countsFailure(TypedBody body, int at) {
    return !exemptions.throwingPaths()
        || body.caught(at).stream()
            .filter(hierarchy.program()::isJdkClass)
            .anyMatch(
                type ->
                    hierarchy.fit(type, UNCHECKED) != Hierarchy.Fit.NO
                        || hierarchy.fit(UNCHECKED, type) != Hierarchy.Fit.NO);
  }

  private void call(
      CallSite site,
      MethodRef method,
      List<KnownValue> arguments,
      @Nullable List<TypedCall> resolved,
      List<AllocationEffect> effects) {
    int at = site.at();
    if (Types.isArray(method.owner()) && method.name().equals("clone")) {
      effects.add(AllocationEffect.Cost.object(at, method.owner()));
      return;
    }
    List<TypedCall> targets = resolved;
    boolean unknown = targets == null && !isPromised(method, site);
    boolean bindsOverrides =
        targets == null && site.caught().isEmpty() && !exemptions.ignored().test(declared(method));
    if (unknown) {
      effects.add(new AllocationEffect.Cost(at, AllocationFinder.Kind.UNKNOWN_CODE, method));
      unknown = trust(site.body(), at, method) == null;
      bindsOverrides &= unknown;
    }
    if (targets == null) {
      // Listing every toString of the program would add nothing to a finding about Object's.
      boolean telling = !unknown || !hierarchy.program().isJdkClass(method.owner());
      targets =
          telling
              ? overrides.of(method).stream().map(seen -> new TypedCall(seen, arguments)).toList()
              : List.of();
    }
    for (TypedCall target : targets) {
      MethodRef callee = target.member().ref();
      if (!exemptions.ignored().test(callee)) {
        effects.add(
            target.hasCode()
                ? new AllocationEffect.Call(
                    at, target.under(site.caught()), unknown || (bindsOverrides && isInput(callee)))
                : new AllocationEffect.Cost(at, AllocationFinder.Kind.NATIVE_CODE, callee));
      }
    }
  }

  /**
   * Why the steady state does not hold the unknown targets of a call against it, if it does not.
   */
  @Nullable Excuse trust(TypedBody body, int at, MethodRef method) {
    return exemptions.steadyState() ? trust.of(body, at, method) : null;
  }

  /**
   * An implementation may keep a promise and still allocate the exception that a caller catches.
   */
  private boolean isPromised(MethodRef method, CallSite site) {
    return (site.caught().isEmpty() ? exemptions.promised() : exemptions.promisedOnAllPaths())
        .test(declared(method));
  }

  MethodRef declared(MethodRef method) {
    Member resolved = hierarchy.resolve(method);
    return resolved == null ? method : resolved.ref();
  }

  private boolean isInput(MethodRef method) {
    return hierarchy.program().reported().containsKey(Lambda.hostOrSelf(method.owner()));
  }

  /** Linking happens once, and does not count. */
  private void dynamic(CallSite site, InvokeDynamicInsnNode call, List<AllocationEffect> effects) {
    String bootstrap = call.bsm.getOwner();
    if (bootstrap.equals("java/lang/runtime/ObjectMethods")) {
      recordMethod(site, call, effects);
    } else if (bootstrap.equals("java/lang/runtime/SwitchBootstraps")) {
      String box = BoxAllocations.madeBySwitch(call);
      if (box != null) {
        effects.add(AllocationEffect.Cost.object(site.at(), box));
      }
    } else {
      MethodRef linker = MethodRef.of(call.bsm);
      effects.add(new AllocationEffect.Cost(site.at(), AllocationFinder.Kind.UNKNOWN_CODE, linker));
    }
  }

  private void recordMethod(
      CallSite site, InvokeDynamicInsnNode call, List<AllocationEffect> effects) {
    if (call.name.equals("toString")) {
      effects.add(AllocationEffect.Cost.object(site.at(), Types.STRING));
      return;
    }
    for (Object argument : call.bsmArgs) {
      String type = argument instanceof Handle getter ? Types.ofDescriptor(getter.getDesc()) : null;
      if (type != null) {
        boolean compares = call.name.equals(EQUALS.name());
        MethodRef method = (compares ? EQUALS : HASH_CODE).withOwner(type);
        List<KnownValue> arguments = Collections.nCopies(compares ? 2 : 1, types.declared(type));
        call(
            site,
            method,
            arguments,
            types.targets(Opcodes.INVOKEVIRTUAL, method, arguments),
            effects);
      }
    }
  }

  static String name(MethodRef method) {
    return Types.display(method.owner()) + "#" + method.name();
  }
}
