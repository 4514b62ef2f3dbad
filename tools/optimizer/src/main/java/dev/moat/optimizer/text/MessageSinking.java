package dev.moat.optimizer.text;

import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.LatePlacement;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * Joins a message only on the paths that use it. Its pieces are evaluated where they were.
 *
 * <pre>{@code
 * requireNonNull(row, "no row " + n);  // if (row == null) requireNonNull(row, "no row " + n)
 * }</pre>
 */
final class MessageSinking {
  private static final MemberRef NULL_CHECK =
      new MemberRef(
          "java/util/Objects",
          "requireNonNull",
          "(Ljava/lang/Object;Ljava/lang/String;)Ljava/lang/Object;");

  private MessageSinking() {}

  /** Whether some path has no use for a string. */
  static boolean isOptional(Graph graph, IrNode string) {
    return checkThatReports(graph, string) != null
        || new LatePlacement(graph).latest(string) != null;
  }

  /** Moves a concatenation, and says whether that could be done. */
  static boolean sink(Graph graph, IrNode string) {
    IrNode check = checkThatReports(graph, string);
    if (check == null) {
      return new LatePlacement(graph).move(string);
    }
    Snippet code = new Snippet(check);
    Block present = code.when(Opcodes.IF_ACMPEQ, check.input(0), IrNode.zero(Sort.REFERENCE));
    IrNode message = code.add(string.opcode, string.sort, string.operand, string.inputs).pin();
    code.repeat(List.of(check.input(0), message)).pin();
    code.fail();
    code.resume(present);
    code.endWith(check.input(0));
    code.replace();
    string.remove();
    graph.normalize();
    return true;
  }

  private static @Nullable IrNode checkThatReports(Graph graph, IrNode string) {
    IrNode user = AppendFusion.consumer(graph, string);
    return user != null
            && user.opcode == Opcodes.INVOKESTATIC
            && !user.isPinned()
            && user.member().equals(NULL_CHECK)
            && user.input(1) == string
        ? user
        : null;
  }
}
