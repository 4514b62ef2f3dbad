package dev.moat.optimizer;

import static java.util.stream.Collectors.joining;

import com.google.common.collect.Iterables;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.ExceptionEdge;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Parameter;
import dev.moat.optimizer.ir.Sort;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.objectweb.asm.util.Printer;

/** A graph as text: blocks {@code b0}, {@code b1} in reverse postorder, and values {@code v0}. */
final class IrText {
  private static final Map<Integer, String> OWN_OPCODES =
      Map.of(
          Op.PARAMETER, "parameter",
          Op.PHI, "phi",
          Op.CAUGHT, "caught",
          Op.CONSTRUCT, "construct",
          Op.INITIALIZE, "initialize",
          Op.NEW_ARRAY, "new_array",
          Op.NULL_CHECK, "null_check");

  private final List<IrNode> values;

  private IrText(Graph graph) {
    this.values = graph.nodes().stream().filter(node -> node.sort != Sort.VOID).toList();
  }

  static String of(Graph graph) {
    IrText names = new IrText(graph);
    StringBuilder text = new StringBuilder();
    for (Block block : graph.blocks()) {
      text.append(name(block)).append(":\n");
      for (IrNode node : Iterables.concat(block.phis, block.nodes)) {
        text.append("  ").append(names.line(node)).append('\n');
      }
    }
    return text.toString();
  }

  private String line(IrNode node) {
    List<String> words = new ArrayList<>();
    if (node.sort != Sort.VOID) {
      words.add(name(node) + " =");
    }
    words.add(
        node.opcode < Op.CONSTANT
            ? Printer.OPCODES[node.opcode].toLowerCase(Locale.ROOT)
            : OWN_OPCODES.getOrDefault(node.opcode, "op" + node.opcode));
    if (node.operand != null) {
      words.add(
          node.operand instanceof Parameter parameter
              ? parameter.type().getClassName()
              : node.operand.toString());
    }
    for (int i = 0; i < node.inputs.size(); i++) {
      words.add(
          (node.opcode == Op.PHI ? name(node.sources.get(i)) + ":" : "") + name(node.input(i)));
    }
    for (ExceptionEdge edge : node.catches) {
      words.add("catch " + edge.type() + " " + name(edge.handlerBlock()));
    }
    Block block = node.block();
    if (node == block.last() && !block.successors.isEmpty()) {
      words.add(block.successors.stream().map(IrText::name).collect(joining(" ", "-> ", "")));
    }
    return String.join(" ", words);
  }

  private String name(IrNode value) {
    return value.isConstant() ? String.valueOf(value.operand) : "v" + values.indexOf(value);
  }

  private static String name(Block block) {
    return "b" + block.index();
  }
}
