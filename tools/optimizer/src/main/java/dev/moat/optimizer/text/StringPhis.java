package dev.moat.optimizer.text;

import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Sort;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Splits a phi of concatenations into one phi for each piece, so that {@link AppendFusion} can
 * remove the concatenations.
 *
 * <pre>{@code
 * out.append(bare ? "" : name + ":");  // out.append(bare ? "" : name).append(bare ? "" : ":")
 * }</pre>
 */
final class StringPhis {
  static final int MAX_PIECES = 4;

  private StringPhis() {}

  /** Whether a node is a phi of strings, and the only user of some concatenation. */
  static boolean hidesConcatenation(Graph graph, IrNode node) {
    return node.opcode == Op.PHI
        && node.inputs.stream().anyMatch(input -> piecesFor(graph, node, input) != null);
  }

  /** Adds a phi for each piece, and removes the concatenations. The caller removes the old phi. */
  static List<Piece> split(Graph graph, IrNode choice) {
    List<List<Piece>> rows = new ArrayList<>();
    List<IrNode> gone = new ArrayList<>();
    for (IrNode input : choice.inputs) {
      List<Piece> pieces = piecesFor(graph, choice, input);
      rows.add(pieces != null ? pieces : List.of(new Piece(input, Piece.STRING)));
      if (pieces != null) {
        gone.add(input);
      }
    }
    List<Piece> pieces = new ArrayList<>();
    int width = rows.stream().mapToInt(List::size).max().orElseThrow();
    for (int column = 0; column < width; column++) {
      IrNode phi = choice.block().addPhi(Sort.REFERENCE, choice.origin);
      for (int i = 0; i < rows.size(); i++) {
        Block source = choice.sources.get(i);
        List<Piece> row = rows.get(i);
        phi.addInput(source, (column < row.size() ? row.get(column) : Piece.of("")).value());
      }
      pieces.add(new Piece(phi, Piece.STRING));
    }
    gone.forEach(IrNode::remove);
    return pieces;
  }

  /** Only strings can be padded with an empty one. */
  private static @Nullable List<Piece> piecesFor(Graph graph, IrNode choice, IrNode input) {
    Concatenation joined = Concatenation.of(input);
    return joined != null
            && joined.pieces().size() <= MAX_PIECES
            && joined.pieces().stream().allMatch(piece -> piece.type().equals(Piece.STRING))
            && input.block() == choice.sources.get(choice.inputs.indexOf(input))
            && choice.inputs.indexOf(input) == choice.inputs.lastIndexOf(input)
            && graph.usersOf(input).size() == 1
        ? joined.pieces()
        : null;
  }
}
