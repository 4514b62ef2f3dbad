package dev.moat.optimizer.scalar;

import dev.moat.api.MethodId;
import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.NodeOrigin;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * Chooses a guard for a call that may run several methods. Type flow says which classes come there,
 * and a profile which of their methods matters. Where type flow saturates, that is any class below
 * the hot method. Either may be wrong: only the guard is relied on.
 */
final class ReceiverGuards {
  private static final int MAX_TESTS = 2;

  private record CallAt(MemberRef caller, int offset, MemberRef named) {}

  private final PassContext context;
  private final Classes classes;
  private final Map<CallAt, Optional<ReceiverGuard>> chosen = new HashMap<>();

  ReceiverGuards(PassContext context) {
    this.context = context;
    this.classes = context.classes();
  }

  /** Null if the target of a node is known anyway, or no method is likely. */
  @Nullable ReceiverGuard of(IrNode call) {
    NodeOrigin origin = call.origin;
    boolean open =
        (call.opcode == Opcodes.INVOKEVIRTUAL || call.opcode == Opcodes.INVOKEINTERFACE)
            && !call.isPinned()
            && origin.offset() >= 0
            && (isInput(call.member().owner()) || context.heat().isProfiled())
            && !context.callees().mayBeAbsent(call)
            && context.callees().target(call, null) == null;
    return open
        ? chosen
            .computeIfAbsent(
                new CallAt(origin.method(), origin.offset(), call.member()),
                key -> Optional.ofNullable(choose(call.member(), origin)))
            .orElse(null)
        : null;
  }

  private boolean isInput(String name) {
    ClassInfo info = name.startsWith("[") ? null : classes.find(name);
    return info != null && info.home == ClassInfo.Home.INPUT;
  }

  private @Nullable ReceiverGuard choose(MemberRef named, NodeOrigin origin) {
    Method caller = classes.resolve(origin.method());
    if (caller == null || caller.isGenerated() || caller.owner.home != ClassInfo.Home.INPUT) {
      return null;
    }
    Method hottest = hottestTarget(named, caller, origin.offset());
    if (hottest != null && runsOnEveryInstance(hottest, named)) {
      return new ReceiverGuard(hottest, List.of());
    }
    List<String> receivers = context.facts().likelyReceivers(origin);
    if (receivers.isEmpty() && hottest != null) {
      receivers = classes.subtypes(hottest.owner.name()).stream().filter(this::isConcrete).toList();
    }
    Map<Method, List<String>> byTarget = new LinkedHashMap<>();
    for (String name : receivers) {
      Method target = isInput(name) && isBelow(name, named) ? classes.select(name, named) : null;
      if (target != null && !target.isStatic()) {
        byTarget.computeIfAbsent(target, key -> new ArrayList<>()).add(name);
      }
    }
    for (Map.Entry<Method, List<String>> choice : byTarget.entrySet()) {
      List<String> names = choice.getValue();
      boolean likely =
          hottest != null ? choice.getKey() == hottest : names.size() == receivers.size();
      if (likely && names.size() <= MAX_TESTS) {
        return new ReceiverGuard(choice.getKey(), names);
      }
      if (likely && runsOnEveryInstance(choice.getKey(), named)) {
        return new ReceiverGuard(choice.getKey(), List.of());
      }
      if ((likely || hottest == null) && names.contains(named.owner())) {
        return new ReceiverGuard(choice.getKey(), List.of(named.owner()));
      }
    }
    return null;
  }

  private @Nullable Method hottestTarget(MemberRef named, Method caller, int offset) {
    MethodId callee = context.heat().hottestCallee(caller, offset, named);
    String owner = callee == null ? null : callee.className().replace('.', '/');
    return owner != null && isInput(owner)
        ? classes.resolve(new MemberRef(owner, named.name(), named.descriptor()))
        : null;
  }

  private boolean isConcrete(String name) {
    ClassInfo info = classes.find(name);
    return info != null && !info.has(Opcodes.ACC_ABSTRACT | Opcodes.ACC_INTERFACE);
  }

  private boolean isBelow(String name, MemberRef named) {
    return classes.subtyping(name, named.owner()) == Classes.Subtyping.YES;
  }

  /** A public method is sure to override the public one that the call names. */
  private boolean runsOnEveryInstance(Method target, MemberRef named) {
    Method declared = classes.resolve(named);
    return declared != null
        && declared.has(Opcodes.ACC_PUBLIC)
        && !declared.isStatic()
        && target.has(Opcodes.ACC_PUBLIC)
        && !target.isStatic()
        && !target.owner.isInterface()
        && isBelow(target.owner.name(), named)
        && classes.onlyTarget(target.member()) == target;
  }
}
