package dev.moat.optimizer.web;

import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.fold.Values;
import dev.moat.optimizer.ir.Kind;
import dev.moat.optimizer.ir.Member;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import java.util.List;
import java.util.function.Predicate;
import org.objectweb.asm.Opcodes;

/**
 * An input of a node that may be a virtual object.
 *
 * @param kinds those that it may have there; never empty
 */
public record Use(Node user, int position, List<Kind> kinds, boolean mayBeReal, boolean mayBeNull) {
  /** What a use needs of the object. */
  public enum Role {
    /** Its class at most. */
    TEST,
    /** A field or an element. */
    ACCESS,
    /** That it is not null, or its lock. */
    TOUCH,
    /** Whether it is null or some other object. */
    COMPARISON,
    /** Whatever the callee needs. */
    CALL,
    /** Its address. */
    ESCAPE
  }

  public Node value() {
    return user.input(position);
  }

  public boolean isOnlyVirtual() {
    return !mayBeReal && !mayBeNull;
  }

  /** The other side of a comparison. */
  public Node opponent() {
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
      case Op.IS_KIND, Op.HAND_OVER -> Role.TEST;
      case Opcodes.CHECKCAST ->
          ifAll(kind -> classes.fit(kind, user.type()) == Classes.Fit.YES, Role.TEST);
      case Opcodes.INSTANCEOF ->
          ifAll(
              kind ->
                  classes.fit(kind, user.type()) != Classes.Fit.MAYBE
                      && classes.isSettled(kind.type(), user),
              Role.TEST);
      case Op.NULL_CHECK, Op.CONFINE -> Role.TOUCH;
      case Opcodes.MONITORENTER, Opcodes.MONITOREXIT ->
          ifAll(kind -> !kind.mayBeShared(), Role.TOUCH);
      case Opcodes.IF_ACMPEQ, Opcodes.IF_ACMPNE ->
          ifAll(kind -> opponent().isNull() || !kind.mayBeShared(), Role.COMPARISON);
      case Opcodes.GETFIELD, Opcodes.PUTFIELD -> {
        Member field = classes.resolveField(user.member());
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

  private Role ifAll(Predicate<Kind> test, Role role) {
    return kinds.stream().allMatch(test) ? role : Role.ESCAPE;
  }

  private boolean passesStoreCheck(Kind kind, Classes classes) {
    return kind instanceof Kind.Array array
        && (user.opcode != Opcodes.AASTORE
            || Values.isKnownAs(user.input(2), array.element().getInternalName(), classes));
  }

  /** How the object gets out here, for the log. */
  public String describeEscape() {
    String how =
        switch (user.opcode) {
          case Opcodes.RETURN -> "is returned";
          case Opcodes.ATHROW -> "is thrown";
          case Opcodes.PUTFIELD, Opcodes.PUTSTATIC -> "is stored in " + user.member();
          case Opcodes.AASTORE ->
              position == 0 ? "needs an array-store check" : "is stored in an array";
          case Opcodes.CHECKCAST, Opcodes.INSTANCEOF -> "meets a type test that may fail";
          case Opcodes.IF_ACMPEQ, Opcodes.IF_ACMPNE -> "is compared by identity";
          case Opcodes.INVOKEDYNAMIC -> "is passed to an invokedynamic";
          default -> user.operand instanceof Member to ? "is passed to " + to : "needs an address";
        };
    return "it " + how + (user.origin.line() > 0 ? " at line " + user.origin.line() : "");
  }
}
