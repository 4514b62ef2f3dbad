package dev.moat.optimizer.passes;

import dev.moat.api.Finding;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.fold.ConstantFolder;
import dev.moat.optimizer.fold.References;
import dev.moat.optimizer.ir.DecisionLog;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Snippet;
import java.util.List;
import org.objectweb.asm.Opcodes;

/**
 * Uses the original in place of a copy of an array that the method itself has made.
 *
 * <p>A <em>move</em> requires the analysis to find that nothing else holds the original and that it
 * is never used again. A <em>view</em> requires it to find that neither array is written while the
 * copy lives, and, since that speaks only for this thread, that the original stays in the frame.
 *
 * <p>Each finding is about the code as it was. One move leaves the findings for other moves valid,
 * but any change invalidates those for views, so a method gets moves or else one view.
 */
public record CopyElision(PassContext context, Method host, Graph graph, DecisionLog log) {
  static boolean isArrayClone(IrNode node) {
    return node.opcode == Opcodes.INVOKEVIRTUAL
        && node.member().owner().startsWith("[")
        && node.member().name().equals("clone");
  }

  static boolean isArrayCopy(IrNode node) {
    return isArrayClone(node)
        || (node.opcode == Opcodes.INVOKESTATIC
            && node.member().is("java/util/Arrays", "copyOf")
            && node.inputs.size() == 2);
  }

  /** Says whether any copy is gone. */
  public boolean elide() {
    List<IrNode> copies = graph.nodes().stream().filter(CopyElision::copiesOwnArray).toList();
    List<Finding<Integer>> findings = copies.isEmpty() ? List.of() : context.facts().findings(host);
    boolean moved = false;
    for (IrNode copy : copies) {
      if (has(findings, copy, Finding.Kind.COPY_COULD_BE_MOVE)) {
        replace(copy, "move", "the analysis proves that the original is unique and dead");
        moved = true;
      }
    }
    for (IrNode copy : moved ? List.<IrNode>of() : copies) {
      if (isArrayClone(copy)
          && has(findings, copy, Finding.Kind.COPY_COULD_BE_VIEW)
          && References.sources(copy.input(0)).stream()
              .allMatch(source -> context.facts().inFrame(source.origin).isPresent())) {
        replace(copy, "view", "the analysis proves that nobody writes to either while it lives");
        return true;
      }
      log.refused("move", copy, "copy of an array", "the original may be needed again");
    }
    return moved;
  }

  /** An array that has become a view of a constant comes from no instruction of the method. */
  private static boolean copiesOwnArray(IrNode node) {
    return isArrayCopy(node)
        && node.origin.isOwn()
        && References.sources(node.input(0)).stream()
            .allMatch(
                source ->
                    source.origin.isOwn()
                        && !source.isPinned()
                        && (source.opcode == Op.NEW_ARRAY || Op.isCall(source.opcode)));
  }

  private static boolean has(List<Finding<Integer>> findings, IrNode copy, Finding.Kind kind) {
    return findings.stream()
        .anyMatch(found -> found.kind() == kind && found.statement() == copy.origin.offset());
  }

  private void replace(IrNode copy, String pass, String proof) {
    Snippet code = new Snippet(copy);
    code.endWith(code.checkNotNull(copy.input(0)));
    code.replace();
    ConstantFolder.simplify(graph, host.owner, context.classes());
    log.rewrote(pass, copy, "copy of an array", proof);
  }
}
