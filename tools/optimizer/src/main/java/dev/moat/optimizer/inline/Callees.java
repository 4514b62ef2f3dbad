package dev.moat.optimizer.inline;

import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Linkage;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.classes.StackReaders;
import dev.moat.optimizer.fold.Folder;
import dev.moat.optimizer.fold.Values;
import dev.moat.optimizer.ir.Dynamic;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Kind;
import dev.moat.optimizer.ir.Member;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * What a call runs, and how to do that in place. Where a method takes a kind, that is the kind of
 * the call's first input, or null if that is not a virtual object.
 */
public final class Callees {
  private final Classes classes;
  private final Bodies bodies;
  private final StackReaders stackReaders;

  public Callees(Classes classes) {
    this.classes = classes;
    this.bodies = new Bodies(classes);
    this.stackReaders = new StackReaders(classes);
  }

  /** The graph of a method, not to be edited; null if its code may not be copied or lifted. */
  public @Nullable Graph body(Method method) {
    return bodies.of(method);
  }

  /** The one method that a call or a construction runs, or its stand-in; null if not known. */
  public @Nullable Method target(Node call, @Nullable Kind kind) {
    Member named = call.member();
    if (mayBeAbsent(call)) {
      return null;
    }
    if (call.opcode == Op.CONSTRUCT) {
      return StandIns.forStatic(named, classes);
    }
    if (call.opcode == Opcodes.INVOKESTATIC) {
      Method standIn = StandIns.forStatic(named, classes);
      Method method = standIn != null && plays(standIn, kind) ? standIn : classes.resolve(named);
      return method != null && method.isStatic() ? method : null;
    }
    Method method = call.opcode == Opcodes.INVOKESPECIAL ? special(call) : virtual(call, kind);
    return method != null && !method.isStatic() ? method : null;
  }

  /** A call that fails on an older Java, or without an optional library, has to stay. */
  private boolean mayBeAbsent(Node call) {
    Member named = call.member();
    Linkage linkage = classes.linkage(call.origin);
    Method method = call.opcode == Opcodes.INVOKESTATIC ? classes.resolve(named) : null;
    boolean inherited = method != null && !method.owner.name().equals(named.owner());
    return linkage.release().lacks(named) || (inherited && !linkage.isPresent(named.owner()));
  }

  /** What a virtual call runs if its receiver is of just the class that it names; or null. */
  public @Nullable Method likelyTarget(Node call) {
    ClassInfo named =
        call.opcode == Opcodes.INVOKEVIRTUAL && !call.member().owner().startsWith("[")
            ? classes.find(call.member().owner())
            : null;
    Method method =
        named != null && named.home == ClassInfo.Home.INPUT && !named.has(Opcodes.ACC_ABSTRACT)
            ? classes.select(named.name(), call.member())
            : null;
    return method != null && !method.isStatic() ? method : null;
  }

  /** The hash of an array is unrolled, which needs its length. */
  private static boolean plays(Method standIn, @Nullable Kind kind) {
    return !standIn.node.desc.equals("([Ljava/lang/Object;)I") || kind instanceof Kind.Array;
  }

  /** The JVM looks for a super method from the direct superclass, whichever class is named. */
  private @Nullable Method special(Node call) {
    Member named = call.member();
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

  private @Nullable Method virtual(Node call, @Nullable Kind kind) {
    Member named = call.member();
    if (kind instanceof Kind.StandIn standIn) {
      return StandIns.find(standIn.player(), named.name(), named, classes);
    }
    if (kind instanceof Kind.Lambda lambda) {
      boolean mayBeBridge = lambda.site().name().equals(named.name());
      return mayBeBridge && !lambda.site().isPlainLambda()
          ? null
          : classes.select(lambda.type(), named);
    }
    if (Classes.isImaginary(named.owner())) {
      return classes.resolve(named);
    }
    String exact = kind != null ? kind.type() : Values.exactType(call.input(0));
    if (named.owner().startsWith("[") || (exact != null && exact.startsWith("["))) {
      return null;
    }
    return exact != null ? classes.select(exact, named) : classes.onlyTarget(named);
  }

  /** Code for a call whose behaviour is specified although it has no body to copy, or null. */
  public @Nullable Expansion specified(Node call, @Nullable Kind kind) {
    Member named = call.member();
    if (mayBeAbsent(call)) {
      return null;
    }
    Expansion onBox = kind instanceof Kind.Box box ? Boxes.expansion(call, box) : null;
    if (onBox != null) {
      return onBox;
    }
    if (kind != null && Folder.checksForNull(call)) {
      return (code, arguments) -> code.give(arguments.get(0));
    }
    if (call.opcode != Opcodes.INVOKEVIRTUAL && call.opcode != Opcodes.INVOKEINTERFACE) {
      return null;
    }
    if (kind != null && named.name().equals("getClass") && named.descriptor().startsWith("()")) {
      Type type = Type.getObjectType(kind.type());
      return kind.exact() && named.type().equals(Type.getType(Class.class))
          ? (code, arguments) -> code.give(code.add(Opcodes.LDC, Sort.REFERENCE, type))
          : null;
    }
    if (kind instanceof Kind.Lambda lambda && isCallOf(lambda.site(), named)) {
      return (code, arguments) -> {
        List<Node> captures =
            lambda.fields().stream()
                .map(field -> code.load(arguments.get(0), kind, field))
                .toList();
        Lambdas.call(code, lambda.site(), captures, arguments.subList(1, arguments.size()));
      };
    }
    Node receiver = call.input(0).uncast();
    if (receiver.operand instanceof Dynamic site && site.isLambda() && isCallOf(site, named)) {
      return (code, arguments) ->
          Lambdas.call(code, site, receiver.inputs, arguments.subList(1, arguments.size()));
    }
    return null;
  }

  private boolean isCallOf(Dynamic site, Member named) {
    Handle handle = site.implementation();
    Member implementation = new Member(handle.getOwner(), handle.getName(), handle.getDesc());
    Method method = classes.resolve(implementation);
    return Lambdas.implementsMethod(site, named)
        && classes.fit(site.type().getInternalName(), named.owner()) == Classes.Fit.YES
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
  public Expansion inlined(Method method, @Nullable Kind kind) {
    Graph body = Objects.requireNonNull(bodies.of(method));
    return (code, arguments) -> {
      if (method.isStatic() && method.owner.home == ClassInfo.Home.INPUT) {
        code.add(Op.INITIALIZE, Sort.VOID, method.owner.name());
      }
      List<Node> passed = checked(code, method, kind, arguments);
      if (method.has(Opcodes.ACC_SYNCHRONIZED)) {
        code.add(Op.CONFINE, Sort.VOID, null, passed.get(0));
      }
      code.inline(body, passed);
    };
  }

  /** The arguments for a method, after the checks that calling it makes of the receiver. */
  public static List<Node> checked(
      Snippet code, Method method, @Nullable Kind kind, List<Node> arguments) {
    List<Node> passed = new ArrayList<>(arguments);
    if (!method.isStatic() && kind == null) {
      passed.set(0, code.cast(code.checkNotNull(passed.get(0)), method.owner.name()));
    }
    return passed;
  }
}
