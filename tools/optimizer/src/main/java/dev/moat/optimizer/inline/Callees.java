package dev.moat.optimizer.inline;

import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Linkage;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.classes.StackReaders;
import dev.moat.optimizer.fold.ConstantFolder;
import dev.moat.optimizer.fold.References;
import dev.moat.optimizer.ir.DynamicCall;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.ir.VirtualKind;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Resolves the target of a call, and expands calls inline. Where a method takes a kind, that is the
 * kind of the call's first input, or null if that is not a virtual object.
 */
public final class Callees {
  /** The largest method that is inlined only to see what it does with a value. */
  private static final int SMALL = 70;

  private final Classes classes;
  private final GraphCache bodies;
  private final StackReaders stackReaders;

  public Callees(Classes classes) {
    this.classes = classes;
    this.bodies = new GraphCache(classes);
    this.stackReaders = new StackReaders(classes);
  }

  /** The graph of a method, not to be edited; null if its code may not be copied or lifted. */
  public @Nullable Graph body(Method method) {
    return bodies.of(method);
  }

  /** The one method that a call or a construction runs, or its stand-in; null if not known. */
  public @Nullable Method target(IrNode call, @Nullable VirtualKind kind) {
    MemberRef named = call.member();
    if (mayBeAbsent(call)) {
      return null;
    }
    if (call.opcode == Op.CONSTRUCT) {
      return StandIns.forStatic(named, classes);
    }
    if (call.opcode == Opcodes.INVOKESTATIC) {
      Method standIn = StandIns.forStatic(named, classes);
      Method method = standIn != null && applies(standIn, kind) ? standIn : classes.resolve(named);
      return method != null && method.isStatic() ? method : null;
    }
    Method method = call.opcode == Opcodes.INVOKESPECIAL ? special(call) : virtual(call, kind);
    return method != null && !method.isStatic() ? method : null;
  }

  /** The target of a call if it is a small method of the input that can be inlined; else null. */
  public @Nullable Method smallTarget(IrNode call) {
    Method target = target(call, null);
    return target != null && fits(call, target, SMALL) ? target : null;
  }

  /** Whether a method of the input can be inlined at a call, and has at most some bytes. */
  public boolean fits(IrNode call, Method target, int size) {
    return target.owner.home == ClassInfo.Home.INPUT
        && !target.isGenerated()
        && !target.has(Opcodes.ACC_SYNCHRONIZED)
        && target.size() <= size
        && !call.origin.isWithin(target.member())
        && obstacle(target) == null;
  }

  /** A call that fails on an older Java, or without an optional library, has to stay. */
  public boolean mayBeAbsent(IrNode call) {
    MemberRef named = call.member();
    Linkage linkage = classes.linkage(call.origin);
    Method method = call.opcode == Opcodes.INVOKESTATIC ? classes.resolve(named) : null;
    boolean inherited = method != null && !method.owner.name().equals(named.owner());
    return linkage.release().lacks(named) || (inherited && !linkage.isPresent(named.owner()));
  }

  /** The hash of an array is unrolled, which needs its length. */
  private static boolean applies(Method standIn, @Nullable VirtualKind kind) {
    return !standIn.node.desc.equals("([Ljava/lang/Object;)I") || kind instanceof VirtualKind.Array;
  }

  /** The JVM looks for a super method from the direct superclass, whichever class is named. */
  private @Nullable Method special(IrNode call) {
    MemberRef named = call.member();
    Method method = classes.resolve(named);
    ClassInfo caller = classes.find(call.origin.method().owner());
    boolean direct =
        named.isConstructor()
            || (method != null && method.has(Opcodes.ACC_PRIVATE))
            || (caller != null
                && call.origin.offset() >= 0
                && (named.onInterface() || named.owner().equals(caller.node.superName)));
    return direct ? method : null;
  }

  private @Nullable Method virtual(IrNode call, @Nullable VirtualKind kind) {
    MemberRef named = call.member();
    if (kind instanceof VirtualKind.StandIn standIn) {
      return StandIns.find(standIn.standInClass(), named.name(), named, classes);
    }
    if (kind instanceof VirtualKind.Lambda lambda) {
      boolean mayBeBridge = lambda.site().name().equals(named.name());
      return mayBeBridge && !lambda.site().isPlainLambda()
          ? null
          : classes.select(lambda.type(), named);
    }
    if (Classes.isPseudoClass(named.owner())) {
      return classes.resolve(named);
    }
    String exact = kind != null ? kind.type() : References.exactType(call.input(0));
    if (named.owner().startsWith("[") || (exact != null && exact.startsWith("["))) {
      return null;
    }
    return exact != null ? classes.select(exact, named) : classes.onlyTarget(named);
  }

  /** The intrinsic for a call: code written from its specification, not copied. Null if none. */
  public @Nullable Expansion intrinsic(IrNode call, @Nullable VirtualKind kind) {
    MemberRef named = call.member();
    if (mayBeAbsent(call)) {
      return null;
    }
    Expansion onBox =
        kind instanceof VirtualKind.Box box ? BoxIntrinsics.expansion(call, box) : null;
    if (onBox != null) {
      return onBox;
    }
    if (kind != null && ConstantFolder.checksForNull(call)) {
      return (code, arguments) -> code.endWith(arguments.get(0));
    }
    if (call.opcode != Opcodes.INVOKEVIRTUAL && call.opcode != Opcodes.INVOKEINTERFACE) {
      return null;
    }
    if (kind != null && named.name().equals("getClass") && named.descriptor().startsWith("()")) {
      Type type = Type.getObjectType(kind.type());
      return kind.exact() && named.type().equals(Type.getType(Class.class))
          ? (code, arguments) -> code.endWith(code.add(Opcodes.LDC, Sort.REFERENCE, type))
          : null;
    }
    if (kind instanceof VirtualKind.Lambda lambda && isCallOf(lambda.site(), named)) {
      return (code, arguments) -> {
        List<IrNode> captures =
            lambda.fields().stream()
                .map(field -> code.load(arguments.get(0), kind, field))
                .toList();
        LambdaCalls.call(code, lambda.site(), captures, arguments.subList(1, arguments.size()));
      };
    }
    IrNode receiver = call.input(0).uncast();
    if (receiver.operand instanceof DynamicCall site && site.isLambda() && isCallOf(site, named)) {
      return (code, arguments) ->
          LambdaCalls.call(code, site, receiver.inputs, arguments.subList(1, arguments.size()));
    }
    return null;
  }

  private boolean isCallOf(DynamicCall site, MemberRef named) {
    Handle handle = site.implementation();
    MemberRef implementation = new MemberRef(handle.getOwner(), handle.getName(), handle.getDesc());
    Method method = classes.resolve(implementation);
    return LambdaCalls.implementsMethod(site, named)
        && classes.subtyping(site.type().getInternalName(), named.owner()) == Classes.Subtyping.YES
        && method != null
        && !stackReaders.dependsOnCaller(implementation);
  }

  /** Why a method's code cannot run outside its own frame, or null if it can. */
  public @Nullable String obstacle(Method method) {
    if (!method.owner.mayBeCopied()) {
      return method + " is not in the input";
    }
    if (bodies.of(method) == null) {
      return method + " has no code that can be copied";
    }
    if (method.has(Opcodes.ACC_SYNCHRONIZED) && method.isStatic()) {
      return method + " is synchronized";
    }
    return stackReaders.needsItsFrame(method) ? method + " depends on its caller" : null;
  }

  /** The body of a method that has no {@link #obstacle}. */
  public Expansion inlined(Method method, @Nullable VirtualKind kind) {
    Graph body = Objects.requireNonNull(bodies.of(method));
    return (code, arguments) -> {
      if (method.isStatic() && method.owner.home == ClassInfo.Home.INPUT) {
        code.add(Op.INITIALIZE, Sort.VOID, method.owner.name());
      }
      List<IrNode> passed = checked(code, method, kind, arguments);
      if (method.has(Opcodes.ACC_SYNCHRONIZED)) {
        code.add(Op.KEEP_VIRTUAL, Sort.VOID, null, passed.get(0));
      }
      code.inline(body, passed);
    };
  }

  /** The arguments for a method, after the checks that calling it makes of the receiver. */
  public static List<IrNode> checked(
      Snippet code, Method method, @Nullable VirtualKind kind, List<IrNode> arguments) {
    List<IrNode> passed = new ArrayList<>(arguments);
    if (!method.isStatic() && kind == null) {
      passed.set(0, code.cast(code.checkNotNull(passed.get(0)), method.owner.name()));
    }
    return passed;
  }
}
