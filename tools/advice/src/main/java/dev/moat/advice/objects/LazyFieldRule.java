package dev.moat.advice.objects;

import dev.moat.advice.code.DataFlow;
import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.Operand;
import dev.moat.advice.idiom.Containers;
import dev.moat.advice.rule.AdviceRule;
import dev.moat.advice.rule.Candidate;
import dev.moat.advice.rule.Fix;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.objectweb.asm.Opcodes;

/**
 * A field that every constructor call fills, though an object may never use it.
 *
 * <pre>{@code
 * final List<Listener> listeners = new ArrayList<>();  // becomes: null until the first add
 * }</pre>
 */
public final class LazyFieldRule implements AdviceRule {
  /** An object that more of the class's methods use is taken to be needed. */
  private static final double MAX_READERS = 0.25;

  /** Even a small class needs this many to fill, read and clear a container. */
  private static final int FEW_READERS = 3;

  @Override
  public String kind() {
    return "lazy-field";
  }

  @Override
  public Optional<Fix> match(Candidate candidate) {
    Instruction at = candidate.at();
    DataFlow constructor = at.method();
    Instruction store =
        at.onlyUse()
            .map(Operand::user)
            .filter(
                user ->
                    user.opcode() == Opcodes.PUTFIELD && constructor.isThis(user.operands().get(0)))
            .orElse(null);
    if (!at.isNew() || store == null || !constructor.id().name().equals("<init>")) {
      return Optional.empty();
    }
    Set<DataFlow> readers =
        candidate.code().accesses(store, Opcodes.GETFIELD).stream()
            .map(Instruction::method)
            .collect(Collectors.toSet());
    boolean constant =
        at.arguments().stream().flatMap(Set::stream).allMatch(Instruction::isConstant);
    boolean empty =
        constant && (at.isNewArray() || Containers.isContainer(at.type(), candidate.code()));
    double few = MAX_READERS * constructor.owner().node().methods.size();
    boolean seldom =
        empty
            ? readers.size() <= Math.max(FEW_READERS, few)
            : !at.isNewArray() && !readers.isEmpty() && readers.size() <= few;
    if (readers.contains(constructor) || !seldom) {
      return Optional.empty();
    }
    return Optional.of(
        Fix.of(
                "Every %s gets its own %s. If many never use it, make it on first use; %s.",
                Instruction.simple(constructor.owner().name()),
                store.name(),
                readers.size() == 1
                    ? "1 method of its class reads it"
                    : readers.size() + " methods of its class read it")
            .provided("no other class, and no serialiser, reads the field directly")
            .provided("threads that share the object synchronise that first use")
            .provided(empty, "making it later gives the same object"));
  }
}
