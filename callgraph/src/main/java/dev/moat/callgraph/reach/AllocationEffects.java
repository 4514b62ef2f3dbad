package dev.moat.callgraph.reach;

import dev.moat.callgraph.Dispatcher;
import dev.moat.program.Hierarchy;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Member;
import dev.moat.program.classfile.Site;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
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
import org.objectweb.asm.tree.analysis.BasicValue;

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
  private final ClassFlow flow;
  private final SeenOverrides overrides;
  private final Exemptions exemptions;
  private final Map<TypedCall, List<AllocationEffect>> known = new HashMap<>();

  /** An instruction, and the exceptions after which its method or a caller goes on. */
  private record CallSite(int at, List<String> caught) {}

  AllocationEffects(Hierarchy hierarchy, Dispatcher dispatcher, Exemptions exemptions) {
    this.hierarchy = hierarchy;
    this.flow = new ClassFlow(hierarchy, dispatcher);
    this.overrides = new SeenOverrides(hierarchy, dispatcher);
    this.exemptions = exemptions;
  }

  /** In the order of the code. */
  List<AllocationEffect> of(TypedCall typedCall) {
    return known.computeIfAbsent(typedCall, this::read);
  }

  private List<AllocationEffect> read(TypedCall typedCall) {
    ClassFlow.Frames frames = flow.frames(typedCall, ClassFlow.DEPTH);
    if (frames == null) {
      return List.of(
          new AllocationEffect.Cost(
              0, AllocationFinder.Kind.LIMIT, name(typedCall.member().ref())));
    }
    List<AllocationEffect> effects = new ArrayList<>();
    for (int at = 0; at < frames.code().size(); at++) {
      if (frames.before(at) != null) {
        read(frames, at, effects);
      }
    }
    return List.copyOf(effects);
  }

  private void read(ClassFlow.Frames frames, int at, List<AllocationEffect> effects) {
    AbstractInsnNode instruction = frames.code().instruction(at);
    Site site = Site.at(at, instruction);
    if (site != null) {
      AllocationFinder.Kind kind =
          site.kind() == Site.Kind.LAMBDA
              ? AllocationFinder.Kind.LAMBDA
              : AllocationFinder.Kind.OBJECT;
      effects.add(new AllocationEffect.Cost(at, kind, Types.display(site.type())));
    } else if (instruction instanceof MethodInsnNode call) {
      int count =
          Type.getArgumentCount(call.desc) + (call.getOpcode() == Opcodes.INVOKESTATIC ? 0 : 1);
      List<BasicValue> arguments = frames.operands(at, count);
      MethodRef method = new MethodRef(call.owner, call.name, call.desc);
      if (VarHandles.isAccess(call) && !arguments.isEmpty()) {
        access(frames, at, call, ExactClasses.denotedBy(arguments.get(0)), effects);
      } else {
        call(
            new CallSite(at, frames.caught().apply(at)),
            call.getOpcode(),
            method,
            arguments,
            effects);
      }
    } else if (instruction instanceof InvokeDynamicInsnNode call
        && frames.code().lambda(at) == null) {
      dynamic(new CallSite(at, frames.caught().apply(at)), call, effects);
    }
  }

  private void access(
      ClassFlow.Frames frames,
      int at,
      MethodInsnNode call,
      @Nullable Type shape,
      List<AllocationEffect> effects) {
    MethodRef method = new MethodRef(call.owner, call.name, call.desc);
    String made = VarHandles.madeBy(call, shape);
    boolean free = VarHandles.isFree(call, shape);
    boolean ignored = exemptions.ignored().test(method);
    boolean inJdk = hierarchy.program().isJdkClass(frames.code().method().owner());
    if (free && !ignored && VarHandles.mayThrow(shape, inJdk) && countsFailure(frames, at)) {
      made = made != null ? made : UNCHECKED;
    }
    if (made != null) {
      effects.add(AllocationEffect.Cost.object(at, made));
    } else if (!free && !ignored) {
      effects.add(new AllocationEffect.Cost(at, AllocationFinder.Kind.NATIVE_CODE, method));
    }
  }

  /** Whether an unchecked exception of the JDK is not exempt at an instruction. */
  private boolean countsFailure(ClassFlow.Frames frames, int at) {
    return hierarchy.program().cut() == null
        || frames.caught().apply(at).stream()
            .filter(hierarchy.program()::isJdkClass)
            .anyMatch(
                type ->
                    hierarchy.fit(type, UNCHECKED) != Hierarchy.Fit.NO
                        || hierarchy.fit(UNCHECKED, type) != Hierarchy.Fit.NO);
  }

  private void call(
      CallSite site,
      int opcode,
      MethodRef method,
      List<BasicValue> arguments,
      List<AllocationEffect> effects) {
    int at = site.at();
    if (Types.isArray(method.owner()) && method.name().equals("clone")) {
      effects.add(AllocationEffect.Cost.object(at, method.owner()));
      return;
    }
    List<TypedCall> targets = flow.targets(opcode, method, arguments);
    boolean unknown = targets == null && !isPromised(method, site);
    boolean bindsOverrides =
        targets == null && site.caught().isEmpty() && !exemptions.ignored().test(declared(method));
    if (unknown) {
      effects.add(new AllocationEffect.Cost(at, AllocationFinder.Kind.UNKNOWN_CODE, method));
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
   * An implementation may keep a promise and still allocate the exception that a caller catches.
   */
  private boolean isPromised(MethodRef method, CallSite site) {
    return (site.caught().isEmpty() ? exemptions.promised() : exemptions.promisedOnAllPaths())
        .test(declared(method));
  }

  private MethodRef declared(MethodRef method) {
    Member resolved = hierarchy.resolve(method);
    return resolved == null ? method : resolved.ref();
  }

  private boolean isInput(MethodRef method) {
    String host = Lambda.hostOf(method.owner());
    return hierarchy.program().reported().containsKey(host == null ? method.owner() : host);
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
      MethodRef linker = new MethodRef(bootstrap, call.bsm.getName(), call.bsm.getDesc());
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
        BasicValue component = flow.declared(type);
        boolean compares = call.name.equals(EQUALS.name());
        call(
            site,
            Opcodes.INVOKEVIRTUAL,
            (compares ? EQUALS : HASH_CODE).withOwner(type),
            compares ? List.of(component, component) : List.of(component),
            effects);
      }
    }
  }

  static String name(MethodRef method) {
    return Types.display(method.owner()) + "#" + method.name();
  }
}
