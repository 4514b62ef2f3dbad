package dev.moat.callgraph.reach;

import dev.moat.callgraph.Dispatcher;
import dev.moat.program.Hierarchy;
import dev.moat.program.classfile.Member;
import dev.moat.program.classfile.Site;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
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
  private final Predicate<MethodRef> ignored;
  private final Predicate<MethodRef> promised;
  private final Map<Entry, List<Deed>> known = new HashMap<>();

  Deeds(
      Hierarchy hierarchy,
      Dispatcher dispatcher,
      Predicate<MethodRef> ignored,
      Predicate<MethodRef> promised) {
    this.hierarchy = hierarchy;
    this.flow = new ClassFlow(hierarchy, dispatcher);
    this.ignored = ignored;
    this.promised = promised;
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
    return deeds.stream()
        .map(
            deed ->
                deed instanceof Deed.Call call
                    ? new Deed.Call(
                        call.at(), call.target().under(frames.caught().apply(call.at())))
                    : deed)
        .toList();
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
      call(
          at,
          call.getOpcode(),
          new MethodRef(call.owner, call.name, call.desc),
          frames.operands(at, count),
          deeds);
    } else if (instruction instanceof InvokeDynamicInsnNode call
        && frames.code().lambda(at) == null) {
      dynamic(at, call, deeds);
    }
  }

  private void call(
      int at, int opcode, MethodRef method, List<BasicValue> arguments, List<Deed> deeds) {
    if (Types.isArray(method.owner()) && method.name().equals("clone")) {
      deeds.add(new Deed.Cost(at, Allocations.Kind.OBJECT, Types.display(method.owner())));
      return;
    }
    Member resolved = hierarchy.resolve(method);
    MethodRef declared = resolved == null ? method : resolved.ref();
    List<Entry> targets = flow.targets(opcode, method, arguments);
    if (targets == null) {
      if (!ignored.test(declared) && !promised.test(declared)) {
        deeds.add(new Deed.Cost(at, Allocations.Kind.UNKNOWN_CODE, name(method)));
      }
      return;
    }
    for (Entry target : targets) {
      MethodRef callee = target.member().ref();
      if (!ignored.test(callee)) {
        deeds.add(
            target.hasCode()
                ? new Deed.Call(at, target)
                : new Deed.Cost(at, Allocations.Kind.NATIVE_CODE, name(callee)));
      }
    }
  }

  /** Linking happens once, and does not count. */
  private void dynamic(int at, InvokeDynamicInsnNode call, List<Deed> deeds) {
    String bootstrap = call.bsm.getOwner();
    if (bootstrap.equals("java/lang/runtime/ObjectMethods")) {
      recordMethod(at, call, deeds);
    } else if (!bootstrap.equals("java/lang/runtime/SwitchBootstraps")) {
      deeds.add(
          new Deed.Cost(
              at,
              Allocations.Kind.UNKNOWN_CODE,
              Types.display(bootstrap) + "#" + call.bsm.getName()));
    }
  }

  private void recordMethod(int at, InvokeDynamicInsnNode call, List<Deed> deeds) {
    if (call.name.equals("toString")) {
      deeds.add(new Deed.Cost(at, Allocations.Kind.OBJECT, Types.display(Types.STRING)));
      return;
    }
    for (Object argument : call.bsmArgs) {
      String type = argument instanceof Handle getter ? Types.ofDescriptor(getter.getDesc()) : null;
      if (type != null) {
        BasicValue component = flow.declared(type);
        boolean compares = call.name.equals(EQUALS.name());
        call(
            at,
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
