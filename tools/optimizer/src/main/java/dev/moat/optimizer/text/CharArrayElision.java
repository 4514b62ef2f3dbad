package dev.moat.optimizer.text;

import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.DecisionLog;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import java.util.List;
import org.objectweb.asm.Opcodes;

/**
 * Reads a string where a copy of its characters is only read.
 *
 * <pre>{@code
 * for (char c : name.toCharArray()) ...  // name.length() and name.charAt(i)
 * }</pre>
 */
public final class CharArrayElision {
  private static final String PASS = "view";
  private static final String SUBJECT = "characters of a string";
  private static final String STRING = "java/lang/String";

  /** Each load costs some 25 bytes of code. */
  private static final int MAX_USES = 6;

  private CharArrayElision() {}

  public static void elide(PassContext context, Graph graph, DecisionLog log) {
    for (IrNode copy : graph.nodes()) {
      if (copy.opcode != Opcodes.INVOKEVIRTUAL
          || !copy.member().is(STRING, "toCharArray")
          || copy.isPinned()
          || !context.isHot(copy)) {
        continue;
      }
      List<IrNode> users = graph.usersOf(copy);
      if (users.size() <= MAX_USES && users.stream().allMatch(CharArrayElision::reads)) {
        users.forEach(user -> readString(user, copy));
        Snippet code = new Snippet(copy);
        code.endWith(code.checkNotNull(copy.input(0)));
        code.replace();
        graph.normalize();
        log.rewrote(PASS, copy, SUBJECT, "the copy is only read");
      } else {
        log.refused(PASS, copy, SUBJECT, "it has a use that is no plain read, or too many");
      }
    }
  }

  private static boolean reads(IrNode user) {
    return user.opcode == Opcodes.CALOAD || user.opcode == Opcodes.ARRAYLENGTH;
  }

  /** An index out of bounds gets a real array, so that the exception is the same. */
  private static void readString(IrNode user, IrNode copy) {
    Snippet code = new Snippet(user);
    IrNode string = copy.input(0);
    IrNode length = code.callVirtual(STRING, "length", "()I", List.of(string));
    if (user.opcode == Opcodes.ARRAYLENGTH) {
      code.endWith(length);
    } else {
      IrNode index = user.input(1);
      Block beyond = code.when(Opcodes.IF_ICMPLT, index, length);
      Block negative = code.when(Opcodes.IF_ICMPGE, index, IrNode.of(0));
      code.endWith(code.callVirtual(STRING, "charAt", "(I)C", List.of(string, index)));
      code.join(List.of(beyond, negative));
      IrNode array = code.call(Opcodes.INVOKEVIRTUAL, copy.member(), List.of(string)).pin();
      code.endWith(code.add(Opcodes.CALOAD, Sort.INT, null, array, index));
    }
    code.replace();
  }
}
