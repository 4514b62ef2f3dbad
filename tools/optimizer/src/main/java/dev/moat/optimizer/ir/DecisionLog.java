package dev.moat.optimizer.ir;

import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** What the passes did to one method, and what they would not do. */
public final class DecisionLog {
  /** One rewrite with its proof, or one refusal with its cause. */
  public record Entry(
      boolean rewritten, String pass, NodeOrigin place, String subject, String reason) {}

  private final List<Entry> entries = new ArrayList<>();

  public void rewrote(String pass, IrNode place, String subject, String proof) {
    entries.add(new Entry(true, pass, place.origin, subject, proof));
  }

  public void refused(String pass, IrNode place, String subject, String cause) {
    entries.add(new Entry(false, pass, place.origin, subject, cause));
  }

  /** Records the rewrites of an attempt that is kept. */
  public void adopt(DecisionLog attempt) {
    entries.addAll(attempt.entries);
  }

  /** Records the rewrites of an attempt that is given up, as refusals. */
  public void reject(DecisionLog attempt, String cause) {
    attempt.entries.forEach(
        made -> entries.add(new Entry(false, made.pass(), made.place(), made.subject(), cause)));
  }

  public boolean hasRewrites() {
    return entries.stream().anyMatch(Entry::rewritten);
  }

  public List<Entry> entries() {
    return entries;
  }

  /** What a node makes, as the subject of an entry. */
  public static String describe(IrNode candidate) {
    return switch (candidate.opcode) {
      case Op.CONSTRUCT -> "new " + candidate.member().owner().replace('/', '.');
      case Op.NEW_ARRAY, Opcodes.MULTIANEWARRAY ->
          "new " + Type.getType(candidate.type()).getClassName();
      case Opcodes.INVOKEDYNAMIC ->
          "lambda " + candidate.operand(DynamicCall.class).type().getClassName();
      default -> "result of " + candidate.member();
    };
  }
}
