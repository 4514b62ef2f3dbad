package dev.moat.optimizer.web;

import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.fold.References;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.VirtualKind;
import java.util.List;
import java.util.function.Predicate;
import org.objectweb.asm.Opcodes;

/**
 * A use of a value that may be a virtual object: one input of one node.
 *
 * @param kinds the kinds that the object may have at this use; never empty
 */
public record Use(
    IrNode user, int position, List<VirtualKind> kinds, boolean mayBeReal, boolean mayBeNull) {
  /** What a use needs of the object. */
  public enum Role {
    /** Its class at most. */
    TEST,
    /** A field or an element. */
    ACCESS,
    /** That it is not null, or its lock. */
    CHECK_OR_LOCK,
    /** Whether it is null or some other object. */
    COMPARISON,
    /** Whatever the callee needs. */
    CALL,
    /** Its address. */
    ESCAPE
  }

  public IrNode value() {
    return user.input(position);
  }

  public boolean isOnlyVirtual() {
    return !mayBeReal && !mayBeNull;
  }

  /** The other side of a comparison. */
  public IrNode otherOperand() {
    return user.input(1 - position);
  }

  public boolean isStore() {
    return user.opcode == Opcodes.PUTFIELD || Op.isArrayStore(user.opcode);
  }

  public boolean isElementAccess() {
    return Op.isArrayLoad(user.opcode) || Op.isArrayStore(user.opcode);
  }

  public Role role(Classes classes) {
    return switch (user.opcode) {
      case Op.IS_KIND, Op.MATERIALIZE -> Role.TEST;
      case Opcodes.CHECKCAST ->
          ifAll(kind -> classes.subtyping(kind, user.type()) == Classes.Subtyping.YES, Role.TEST);
      case Opcodes.INSTANCEOF ->
          ifAll(
              kind ->
                  classes.subtyping(kind, user.type()) != Classes.Subtyping.MAYBE
                      && classes.isStableTypeTest(kind.type(), user),
              Role.TEST);
      case Op.NULL_CHECK, Op.KEEP_VIRTUAL -> Role.CHECK_OR_LOCK;
      case Opcodes.MONITORENTER, Opcodes.MONITOREXIT ->
          ifAll(kind -> !kind.mayBeShared(), Role.CHECK_OR_LOCK);
      case Opcodes.IF_ACMPEQ, Opcodes.IF_ACMPNE ->
          ifAll(kind -> otherOperand().isNull() || !kind.mayBeShared(), Role.COMPARISON);
      case Opcodes.GETFIELD, Opcodes.PUTFIELD -> {
        MemberRef field = classes.resolveField(user.member());
        yield ifAll(
            kind -> position == 0 && field != null && kind.fields().contains(field), Role.ACCESS);
      }
      case Opcodes.ARRAYLENGTH -> Role.ACCESS;
      default -> {
        if (isElementAccess()) {
          yield ifAll(kind -> position == 0 && passesStoreCheck(kind, classes), Role.ACCESS);
        }
        yield Op.isCall(user.opcode) ? Role.CALL : Role.ESCAPE;
      }
    };
  }

  private Role ifAll(Predicate<VirtualKind> test, Role role) {
    return kinds.stream().allMatch(test) ? role : Role.ESCAPE;
  }

  private boolean passesStoreCheck(VirtualKind kind, Classes classes) {
    return kind instanceof VirtualKind.Array array
        && (user.opcode != Opcodes.AASTORE
            || References.isKnownAs(user.input(2), array.element().getInternalName(), classes));
  }

  /** How the object escapes here, for the log. */
  public String describeEscape() {
    return describeEscape(user, position);
  }

  /** The same for any input of a node. */
  public static String describeEscape(IrNode user, int position) {
    String how =
        switch (user.opcode) {
          case Opcodes.RETURN -> "is returned";
          case Opcodes.ATHROW -> "is thrown";
          case Op.PHI -> "is merged with another value";
          case Opcodes.PUTFIELD, Opcodes.PUTSTATIC -> "is stored in " + user.member();
          case Opcodes.AASTORE ->
              position == 0 ? "needs an array-store check" : "is stored in an array";
          case Opcodes.CHECKCAST, Opcodes.INSTANCEOF -> "meets a type test that may fail";
          case Opcodes.IF_ACMPEQ, Opcodes.IF_ACMPNE -> "is compared by identity";
          case Opcodes.INVOKEDYNAMIC -> "is passed to an invokedynamic";
          default ->
              user.operand instanceof MemberRef to ? "is passed to " + to : "needs an address";
        };
    return "it " + how + (user.origin.line() > 0 ? " at line " + user.origin.line() : "");
  }
}
