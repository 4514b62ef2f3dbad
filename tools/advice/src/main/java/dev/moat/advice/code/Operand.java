package dev.moat.advice.code;

import java.util.Set;

/** A use of a value. The receiver of a call, and the object of a field access, have index 0. */
public record Operand(Instruction user, int index) {
  /** Whether the value is the receiver of a call to a method with one of these names. */
  public boolean receives(Set<String> methods) {
    return isReceiver() && methods.contains(user.name());
  }

  public boolean isReceiver() {
    return index == 0 && user.hasReceiver();
  }

  /** Whether no other value gets here. */
  public boolean hasOneSource() {
    return user.operand(index).isPresent();
  }

  /** The index among the declared parameters of the method that is called. */
  public int parameter() {
    return user.hasReceiver() ? index - 1 : index;
  }
}
