package dev.moat.optimizer.passes;

import dev.moat.api.Finding;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.fold.Folder;
import dev.moat.optimizer.fold.Values;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Journal;
import dev.moat.optimizer.ir.Node;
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
 * <p>Each finding is about the code as it was. Moves keep each other true, but any change ends the
 * truth of a view, so a method gets moves or else one view.
 */
public record Copies(PassContext context, Method host, Graph graph, Journal journal) {
  static boolean isArrayClone(Node node) {
    return node.opcode == Opcodes.INVOKEVIRTUAL
        && node.member().owner().startsWith("[")
        && node.member().name().equals("clone");
  }

  static boolean isArrayCopy(Node node) {
    return isArrayClone(node)
        || (node.opcode == Opcodes.INVOKESTATIC
            && node.member().is("java/util/Arrays", "copyOf")
            && node.inputs.size() == 2);
  }

  /** Says whether any copy is gone. */
  public boolean elide() {
    List<Node> copies = graph.nodes().stream().filter(Copies::copiesOwnArray).toList();
    List<Finding<Integer>> findings = copies.isEmpty() ? List.of() : context.facts().findings(host);
    boolean moved = false;
    for (Node copy : copies) {
      if (has(findings, copy, Finding.Kind.COPY_COULD_BE_MOVE)) {
        replace(copy, "move", "the analysis proves that the original is unique and dead");
        moved = true;
      }
    }
    for (Node copy : moved ? List.<Node>of() : copies) {
      if (isArrayClone(copy)
          && has(findings, copy, Finding.Kind.COPY_COULD_BE_VIEW)
          && Values.sources(copy.input(0)).stream()
              .allMatch(source -> context.facts().inFrame(source.origin).isPresent())) {
        replace(copy, "view", "the analysis proves that nobody writes to either while it lives");
        return true;
      }
      journal.refused("move", copy, "copy of an array", "the original may be needed again");
    }
    return moved;
  }

  /** An array that has become a view of a constant comes from no instruction of the method. */
  private static boolean copiesOwnArray(Node node) {
    return isArrayCopy(node)
        && node.origin.isOwn()
        && Values.sources(node.input(0)).stream()
            .allMatch(
                source ->
                    source.origin.isOwn()
                        && !source.isPinned()
                        && (source.opcode == Op.NEW_ARRAY || Op.isCall(source.opcode)));
  }

  private static boolean has(List<Finding<Integer>> findings, Node copy, Finding.Kind kind) {
    return findings.stream()
        .anyMatch(found -> found.kind() == kind && found.statement() == copy.origin.offset());
  }

  private void replace(Node copy, String pass, String proof) {
    Snippet code = new Snippet(copy);
    code.give(code.checkNotNull(copy.input(0)));
    code.replace();
    Folder.simplify(graph, host.owner, context.classes());
    journal.rewrote(pass, copy, "copy of an array", proof);
  }
}
