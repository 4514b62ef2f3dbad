package dev.moat.optimizer.emit;

import dev.moat.optimizer.classes.Access;
import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Linkage;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.classes.StackReaders;
import dev.moat.optimizer.ir.DynamicCall;
import dev.moat.optimizer.ir.ExceptionEdge;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ConstantDynamic;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.FieldNode;

/**
 * Finds the nodes that would not link, or would mean something else, in the class that they have
 * been moved to. It runs last, because scalar replacement removes most accesses to private fields.
 */
public final class Legality {
  /** A node that cannot be emitted, and why. */
  public record Violation(IrNode node, String cause) {}

  private final Classes classes;
  private final Method method;
  private final ClassInfo host;
  private final Access access;

  public Legality(Classes classes, Method method) {
    this.method = method;
    this.classes = classes;
    this.host = method.owner;
    this.access = new Access(classes, host);
  }

  public @Nullable Violation firstViolation(Graph graph) {
    for (IrNode node : graph.nodes()) {
      String cause = violationOf(node);
      if (cause != null) {
        return new Violation(node, cause);
      }
    }
    return null;
  }

  private @Nullable String violationOf(IrNode node) {
    if (node.opcode >= Op.VIRTUAL) {
      return "an object that it is tied to must stay";
    }
    // HotSpot compiles a method only if it can pair its monitors, by patterns that javac keeps to.
    if (Op.isMonitor(node.opcode)) {
      return "the method locks an object that stays";
    }
    if (node.isConstructorCall() && !node.origin.isOwn()) {
      return "a constructor cannot be inlined";
    }
    if (node.isConstructorCall()
        && !(node.block().predecessors.isEmpty() && node.catches.isEmpty())) {
      return "the constructor would branch before its object is initialised";
    }
    if (StackReaders.namesItsCaller(node) && !isInItsOwnFrame(node)) {
      return node.member() + " would name another method";
    }
    if (node.origin.isOwn() && node.opcode != Op.INITIALIZE) {
      return null;
    }
    for (ExceptionEdge edge : node.catches) {
      if (edge.type() != null && !node.origin.isOwn() && !access.allowsType(edge.type())) {
        return inaccessible(edge.type());
      }
    }
    if (node.operand instanceof DynamicCall site) {
      return isMovable(site, node) ? null : "an invokedynamic call site cannot be moved";
    }
    if (node.opcode == Opcodes.PUTFIELD || node.opcode == Opcodes.PUTSTATIC) {
      FieldNode field = classes.declaration(node.member());
      if (field != null && (field.access & Opcodes.ACC_FINAL) != 0) {
        return "only its constructor may set the final field " + node.member();
      }
    }
    if (node.opcode == Op.INITIALIZE) {
      return canInitialize(node)
          ? null
          : "the initialiser of " + Classes.external(node.type()) + " must run";
    }
    boolean fromHost =
        node.origin.offset() >= 0 && node.origin.method().owner().equals(host.name());
    return fromHost ? null : linkViolation(node);
  }

  private boolean isInItsOwnFrame(IrNode node) {
    return node.origin.caller() == null && node.origin.method().equals(method.member());
  }

  private @Nullable String linkViolation(IrNode node) {
    if (node.opcode == Opcodes.LDC) {
      return isMovable(node.operand) ? null : "the constant " + node.operand + " cannot be moved";
    }
    if (node.operand instanceof String type) {
      return access.allowsType(type) ? null : inaccessible(type);
    }
    if (!(node.operand instanceof MemberRef member)) {
      return null;
    }
    if (Classes.isPseudoClass(member.owner())) {
      return "it is used in a way that is not known for its class";
    }
    if (classes.linkage(host).release().lacks(member)) {
      return member + " needs a newer Java than " + Classes.external(host.name());
    }
    boolean allowed =
        member.descriptor().startsWith("(") ? allowsCall(node, member) : access.allowsField(member);
    return allowed ? null : inaccessible(member.toString());
  }

  private boolean allowsCall(IrNode call, MemberRef callee) {
    if (call.opcode == Opcodes.INVOKESPECIAL && !callee.owner().equals(host.name())) {
      return false;
    }
    boolean needsJava8 = callee.onInterface() && call.opcode != Opcodes.INVOKEINTERFACE;
    return access.allowsMethod(callee) && (!needsJava8 || host.version() >= Opcodes.V1_8);
  }

  private boolean canInitialize(IrNode node) {
    ClassInfo info = classes.find(node.type());
    return node.origin.isOwn()
        || classes.initializers().trigger(node.type(), host) != null
        || (info != null
            && access.allowsType(node.type())
            && !info.has(Opcodes.ACC_ABSTRACT | Opcodes.ACC_INTERFACE));
  }

  private boolean isMovable(@Nullable Object constant) {
    return constant instanceof Type type
        && type.getSort() != Type.METHOD
        && host.version() >= Opcodes.V1_5
        && access.allowsType(type.getInternalName());
  }

  /** A call site is an identity: a lambda without captures is one object for each. */
  private boolean isMovable(DynamicCall site, IrNode node) {
    if (host.version() < Opcodes.V1_8 || !allowsSignature(site.descriptor())) {
      return false;
    }
    if (site.isConcatenation()) {
      return site.arguments().stream().noneMatch(ConstantDynamic.class::isInstance);
    }
    if (!site.isPlainLambda() || node.inputs.isEmpty()) {
      return false;
    }
    Handle handle = site.implementation();
    MemberRef member = new MemberRef(handle.getOwner(), handle.getName(), handle.getDesc());
    Method target = classes.resolve(member);
    boolean reachable =
        handle.getOwner().equals(host.name())
            || (target != null
                && handle.getTag() != Opcodes.H_INVOKESPECIAL
                && !target.has(Opcodes.ACC_PRIVATE)
                && !target.isCallerSensitive()
                && access.allowsMethod(member));
    return reachable
        && allowsSignature(handle.getDesc())
        && allowsSignature(site.enforced().getDescriptor())
        && allowsSignature(site.interfaceMethod().getDescriptor());
  }

  private boolean allowsSignature(String descriptor) {
    return Linkage.typesIn(descriptor).allMatch(access::allowsType);
  }

  private String inaccessible(String name) {
    return Classes.external(name) + " is not accessible from " + Classes.external(host.name());
  }
}
