package dev.moat.advice.objects;

import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.Operand;
import dev.moat.advice.code.ProgramCode;
import dev.moat.advice.idiom.Boxes;
import dev.moat.advice.idiom.Containers;
import dev.moat.advice.rule.AdviceRule;
import dev.moat.advice.rule.Candidate;
import dev.moat.advice.rule.Destination;
import dev.moat.advice.rule.Fix;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * A number that is boxed.
 *
 * <pre>{@code
 * Long sum = 0L; for (...) sum += price;  // becomes: long sum
 * }</pre>
 */
public final class BoxingRule implements AdviceRule {
  private static final Set<String> CACHED = Set.of("java.lang.Boolean", "java.lang.Byte");

  @Override
  public String kind() {
    return "boxing";
  }

  @Override
  public Optional<Fix> match(Candidate candidate) {
    Instruction at = candidate.at();
    if (!Boxes.boxes(at)
        || CACHED.contains(at.type())
        || (!candidate.isProfiled() && at.operand(0).filter(Instruction::isConstant).isPresent())) {
      return Optional.empty();
    }
    String primitive = Type.getArgumentTypes(at.descriptor())[0].getClassName();
    Optional<Destination> unboxed =
        candidate.destination(
            at, value -> Destination.isOnly(value, use -> Boxes.unboxes(use.user())));
    if (unboxed.isPresent()) {
      Instruction value = unboxed.get().value();
      boolean local =
          value.equals(at)
              && Stream.concat(
                      at.valuesOfItsVariables(),
                      at.uses().stream().flatMap(use -> use.user().operands().get(0).stream()))
                  .allMatch(
                      source ->
                          Boxes.boxes(source)
                              && source.type().equals(at.type())
                              && Destination.isOnly(source, use -> Boxes.unboxes(use.user())));
      return Optional.of(
          unboxed
              .get()
              .confine(
                  Fix.of(
                          "The box is only unboxed again, in %s. Declare %s as %s.",
                          value.where(),
                          value.equals(at) ? at.variable().orElse("the variable") : "the result",
                          primitive)
                      .provided(local, "it is never null, and always of that type")));
    }
    return candidate
        .destination(
            at,
            value ->
                value.uses().stream()
                    .anyMatch(use -> change(use, primitive, candidate.code()).isPresent()))
        .flatMap(
            end ->
                end.value().uses().stream()
                    .flatMap(use -> change(use, primitive, candidate.code()).stream())
                    .findFirst()
                    .map(
                        change ->
                            end.confine(
                                Fix.of("Boxes each %s %s.", primitive, change)
                                    .provided("nothing needs null or the box itself"))));
  }

  private static Optional<String> change(Operand use, String primitive, ProgramCode code) {
    Instruction user = use.user();
    if (user.opcode() == Opcodes.PUTFIELD && Boxes.isBox(user.type())) {
      return Optional.of("for the field " + user.name() + ". Declare it as " + primitive);
    }
    if (!user.isCall() || use.isReceiver()) {
      return Optional.empty();
    }
    String callee = Instruction.simple(user.owner()) + "." + user.name();
    return Optional.of(
        Containers.isCollection(user.owner(), code) || user.owner().equals("java.util.Collections")
            ? "for " + callee + ". Use an array, a collection of primitives or a mutable counter"
            : "for " + callee + ". Call a variant that takes " + primitive);
  }
}
