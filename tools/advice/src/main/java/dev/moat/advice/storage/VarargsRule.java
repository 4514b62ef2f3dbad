package dev.moat.advice.storage;

import dev.moat.advice.code.DataFlow;
import dev.moat.advice.code.Expressions;
import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.Reach;
import dev.moat.advice.code.Varargs;
import dev.moat.advice.idiom.Boxes;
import dev.moat.advice.rule.AdviceRule;
import dev.moat.advice.rule.Candidate;
import dev.moat.advice.rule.Fix;
import dev.moat.api.ParameterEscape;
import dev.moat.api.Route;
import java.util.Optional;
import java.util.Set;
import org.objectweb.asm.Opcodes;

/**
 * The array of a call with a variable number of arguments.
 *
 * <pre>{@code
 * Objects.hash(x, y)  // becomes: 31 * (31 + x) + y
 * }</pre>
 */
public final class VarargsRule implements AdviceRule {
  @Override
  public String kind() {
    return "varargs";
  }

  @Override
  public Optional<Fix> match(Candidate candidate) {
    Instruction at = candidate.at();
    Varargs varargs = Varargs.around(at).orElse(null);
    if (varargs == null) {
      return Optional.empty();
    }
    Instruction call = varargs.passed().user();
    if (call.member().equals("java.util.Objects#hash") && (at.isNewArray() || Boxes.boxes(at))) {
      return Optional.of(
          Fix.of(
                  "Objects.hash takes an array of boxes. Start from 1, and compute 31 * hash + the hash code of each value, or 0 for null.")
              .provided(
                  hashesAlike(varargs), "computing one value does not change an earlier one"));
    }
    DataFlow callee = candidate.code().callee(call).orElse(null);
    if (!at.isNewArray()
        || callee == null
        || !callee.is(Opcodes.ACC_VARARGS)
        || Reach.onlyThrows(callee.instructions().get(0))) {
      return Optional.empty();
    }
    String name = Instruction.simple(call.owner()) + "." + call.name();
    Optional<ParameterEscape> array =
        candidate.moat().summary(callee.id()).params().stream()
            .filter(param -> param.name().equals("p" + varargs.passed().parameter()))
            .findFirst();
    boolean constant =
        varargs.elements().stream()
            .allMatch(
                value ->
                    value.size() == 1
                        && value.stream()
                            .allMatch(
                                element ->
                                    element.isConstant()
                                        || candidate.code().isConstantField(element)));
    if (constant && varargs.filling().noneMatch(Expressions::branches)) {
      boolean onlyRead =
          array.filter(param -> param.routes().isEmpty() && param.effects().isEmpty()).isPresent();
      boolean literals =
          varargs.elements().stream().flatMap(Set::stream).allMatch(Instruction::isConstant);
      return Optional.of(
          Fix.of(
                  "Makes the same array for every call of %s. Keep it in a static final field.",
                  name)
              .provided(onlyRead && !callee.isOverridable(), name + " neither changes nor keeps it")
              .provided(literals, "its elements are initialised before that field"));
    }
    return array
        .filter(
            param ->
                !param.routes().contains(Route.RETURN) && !param.routes().contains(Route.PARAM))
        .map(
            param ->
                Fix.of(
                        "Makes an array for every call of %s. Call an overload without varargs.",
                        name)
                    .provided("there is one, or you add one, that does the same"));
  }

  /** The arithmetic hashes each value before the next is computed. */
  private static boolean hashesAlike(Varargs varargs) {
    return varargs.elements().stream()
            .flatMap(Set::stream)
            .map(Instruction::type)
            .allMatch(type -> Boxes.isBox(type) || type.equals("java.lang.String"))
        || varargs
            .filling()
            .filter(Expressions::mayAct)
            .allMatch(
                step -> Boxes.boxes(step) || step.operand(0).equals(Optional.of(varargs.array())));
  }
}
