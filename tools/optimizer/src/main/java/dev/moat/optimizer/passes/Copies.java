package dev.moat.optimizer.passes;

import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Journal;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.scalar.Context;
import java.util.Set;
import org.objectweb.asm.Opcodes;

public final class Copies {
  private Copies() {}

  static boolean isArrayClone(Node node) {
    return node.opcode == Opcodes.INVOKEVIRTUAL
        && node.member().owner().startsWith("[")
        && node.member().name().equals("clone");
  }

  public static Set<String> elide(Context context, Method host, Graph graph, Journal journal) {
    return Set.of();
  }
}
