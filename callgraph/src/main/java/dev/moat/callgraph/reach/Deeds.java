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

/** Reads the deeds of a method off its instructions, once for each entry. Not thread-safe. */
final class Deeds {
  private static final MethodRef HASH_CODE = new MethodRef(Types.OBJECT, "hashCode", "()I");
  private static final MethodRef EQUALS =
      new MethodRef(Types.OBJECT, "equals", "(Ljava/lang/Object;)Z");

  private final Hierarchy hierarchy;
  private final ClassFlow flow;
  private final SeenOverrides overrides;
  private final Exemptions exemptions;
  private final Map<Entry, List<Deed>> known = new HashMap<>();

  /** An instruction, and the exceptions after which its method or a caller goes on. */
  private record CallSite(int at, List<String> caught) {}

  Deeds(Hierarchy hierarchy, Dispatcher dispatcher, Exemptions exemptions) {
    this.hierarchy = hierarchy;
    this.flow = new ClassFlow(hierarchy, dispatcher);
    this.overrides = new SeenOverrides(hierarchy, dispatcher);
    this.exemptions = exemptions;
  }

  /** In the order of the code. */
  List<Deed> of(Entry entry) {
    return known.computeIfAbsent(entry, this::read);
  }

  private List<Deed> read(Entry entry) {
    ClassFlow.Frames frames = flow.frames(entry, ClassFlow.DEPTH);
    if (frames == null) {
      return List.of(new Deed.Cost(0, Allocations.Kind.LIMIT, name(entry.member().ref())));
    }
    List<Deed> deeds = new ArrayList<>();
    for (int at = 0; at < frames.code().size(); at++) {
      if (frames.before(at) != null) {
        read(frames, at, deeds);
      }
    }
    return List.copyOf(deeds);
  }

  private void read(ClassFlow.Frames frames, int at, List<Deed> deeds) {
    AbstractInsnNode instruction = frames.code().instruction(at);
    Site site = Site.at(at, instruction);
    if (site != null) {
      Allocations.Kind kind =
          site.kind() == Site.Kind.LAMBDA ? Allocations.Kind.LAMBDA : Allocations.Kind.OBJECT;
      deeds.add(new Deed.Cost(at, kind, Types.display(site.type())));
    } else if (instruction instanceof MethodInsnNode call) {
      int count =
          Type.getArgumentCount(call.desc) + (call.getOpcode() == Opcodes.INVOKESTATIC ? 0 : 1);
      List<BasicValue> arguments = frames.operands(at, count);
      MethodRef method = new MethodRef(call.owner, call.name, call.desc);
      if (VarHandles.isAccess(call) && !arguments.isEmpty()) {
        access(at, call, Instances.denotedBy(arguments.get(0)), deeds);
      } else {
        call(
            new CallSite(at, frames.caught().apply(at)),
            call.getOpcode(),
            method,
            arguments,
            deeds);
      }
    } else if (instruction instanceof InvokeDynamicInsnNode call
        && frames.code().lambda(at) == null) {
      dynamic(new CallSite(at, frames.caught().apply(at)), call, deeds);
    }
  }

  private void access(int at, MethodInsnNode call, @Nullable Type shape, List<Deed> deeds) {
    MethodRef method = new MethodRef(call.owner, call.name, call.desc);
    String made = VarHandles.madeBy(call, shape);
    if (made != null) {
      deeds.add(new Deed.Cost(at, Allocations.Kind.OBJECT, Types.display(made)));
    } else if (!VarHandles.isFree(call, shape) && !exemptions.ignored().test(method)) {
      deeds.add(new Deed.Cost(at, Allocations.Kind.NATIVE_CODE, method));
    }
  }

  private void call(
      CallSite site, int opcode, MethodRef method, List<BasicValue> arguments, List<Deed> deeds) {
    int at = site.at();
    if (Types.isArray(method.owner()) && method.name().equals("clone")) {
      deeds.add(new Deed.Cost(at, Allocations.Kind.OBJECT, Types.display(method.owner())));
      return;
    }
    List<Entry> targets = flow.targets(opcode, method, arguments);
    boolean unknown = targets == null && !isPromised(method, site);
    boolean bindsOverrides =
        targets == null && site.caught().isEmpty() && !exemptions.ignored().test(declared(method));
    if (unknown) {
      deeds.add(new Deed.Cost(at, Allocations.Kind.UNKNOWN_CODE, method));
    }
    if (targets == null) {
      // Listing every toString of the program would add nothing to a finding about Object's.
      boolean telling = !unknown || !hierarchy.program().isJdkClass(method.owner());
      targets =
          telling
              ? overrides.of(method).stream().map(seen -> new Entry(seen, arguments)).toList()
              : List.of();
    }
    for (Entry target : targets) {
      MethodRef callee = target.member().ref();
      if (!exemptions.ignored().test(callee)) {
        deeds.add(
            target.hasCode()
                ? new Deed.Call(
                    at, target.under(site.caught()), unknown || (bindsOverrides && isInput(callee)))
                : new Deed.Cost(at, Allocations.Kind.NATIVE_CODE, callee));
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
  private void dynamic(CallSite site, InvokeDynamicInsnNode call, List<Deed> deeds) {
    String bootstrap = call.bsm.getOwner();
    if (bootstrap.equals("java/lang/runtime/ObjectMethods")) {
      recordMethod(site, call, deeds);
    } else if (bootstrap.equals("java/lang/runtime/SwitchBootstraps")) {
      String box = Boxes.madeBySwitch(call);
      if (box != null) {
        deeds.add(new Deed.Cost(site.at(), Allocations.Kind.OBJECT, Types.display(box)));
      }
    } else {
      MethodRef linker = new MethodRef(bootstrap, call.bsm.getName(), call.bsm.getDesc());
      deeds.add(new Deed.Cost(site.at(), Allocations.Kind.UNKNOWN_CODE, linker));
    }
  }

  private void recordMethod(CallSite site, InvokeDynamicInsnNode call, List<Deed> deeds) {
    if (call.name.equals("toString")) {
      deeds.add(new Deed.Cost(site.at(), Allocations.Kind.OBJECT, Types.display(Types.STRING)));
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
            deeds);
      }
    }
  }

  static String name(MethodRef method) {
    return Types.display(method.owner()) + "#" + method.name();
  }
}
