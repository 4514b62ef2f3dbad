package dev.moat.program.edit;

import dev.moat.program.classfile.Member;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.objectweb.asm.Type;
import sootup.core.jimple.common.Local;

/** Gives out the local variables of an assembled body: first the parameters, then one slot each. */
final class LocalSlots {
  private final Type[] parameters;
  private final int firstParameter;
  private final Map<Local, Integer> byLocal = new HashMap<>();
  private final int exception;
  private int count;

  LocalSlots(Member member) {
    this.parameters = Type.getArgumentTypes(member.ref().descriptor());
    this.firstParameter = member.isStatic() ? 0 : 1;
    this.count = ofParameter(parameters.length);
    this.exception = fresh();
  }

  int ofParameter(int index) {
    return firstParameter + Arrays.stream(parameters, 0, index).mapToInt(Type::getSize).sum();
  }

  int of(Local local) {
    return byLocal.computeIfAbsent(local, key -> fresh());
  }

  /** Where an exception waits for the handler's {@code @caughtexception}. */
  int ofException() {
    return exception;
  }

  /** A slot that no local has. */
  int fresh() {
    return count++;
  }

  int count() {
    return count;
  }

  Map<Local, Integer> byLocal() {
    return byLocal;
  }
}
