package dev.moat.summaries;

import static java.util.stream.Collectors.joining;

import dev.moat.program.classfile.Member;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.FlowText;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A summary as text: its nodes, loads, stores, pending calls and exits. Parameters are {@code this}
 * and {@code pN}, other nodes are {@code nN}, a global node is its route in angle brackets, and
 * {@code |} joins the nodes of a set.
 */
public final class SummaryText {
  private final Summary summary;
  private final List<String> names = new ArrayList<>();
  private final StringBuilder text = new StringBuilder();

  private SummaryText(Summary summary, Member member) {
    this.summary = summary;
    EscapeRoute.GLOBAL.forEach(route -> names.add("<" + FlowText.word(route) + ">"));
    int others = 0;
    for (Summary.Node node : summary.nodes()) {
      boolean parameter = node.kind() == Summary.Kind.PARAMETER;
      names.add(parameter ? member.parameterName(node.parameter()) : "n" + others++);
    }
  }

  public static String of(Summary summary, Member member) {
    if (summary.unknown() != null) {
      return "escape all by " + FlowText.word(summary.unknown()) + "\n";
    }
    String text = new SummaryText(summary, member).write();
    return text.isEmpty() ? "nothing\n" : text;
  }

  private String write() {
    for (int i = 0; i < summary.nodes().size(); i++) {
      node(names.get(Summary.FIRST_NODE + i), summary.nodes().get(i));
    }
    summary.loads().forEach(load -> line(set(load.values()) + " = " + field(load)));
    summary.stores().forEach(store -> line(field(store) + " = " + set(store.values())));
    summary.calls().forEach(this::call);
    if (summary.returned() != 0) {
      line("return " + set(summary.returned()));
    }
    if (summary.thrown() != 0) {
      line("throw " + set(summary.thrown()));
    }
    return text.toString();
  }

  private void node(String name, Summary.Node node) {
    switch (node.kind()) {
      case FRESH -> line(name + " = new " + Types.simpleName(node.type()));
      case CONSTANT -> line(name + " = shared " + Types.simpleName(node.type()));
      case EMPTY_ARRAY -> line(name + " = shared empty array");
      case PARAMETER, DERIVED -> {}
    }
    if (node.routes() != 0) {
      line("escape " + name + " by " + FlowText.routes(node.routes()));
    }
    if (node.effects() != 0) {
      line("effects on " + name + ": " + FlowText.effects(node.effects()));
    }
  }

  private void call(Summary.PendingCall call) {
    String result = call.result() == 0 ? "" : set(call.result()) + " = ";
    String arguments = call.arguments().stream().map(this::set).collect(joining(", ", "(", ")"));
    String catches =
        call.catches().stream()
            .map(clause -> " catch " + Types.simpleName(clause.type()) + " " + set(clause.nodes()))
            .collect(joining());
    line(result + "pending " + call.method().shortName() + arguments + catches);
  }

  private String field(Summary.Edge edge) {
    return names.get(edge.base()) + FlowText.access(edge.field());
  }

  private String set(long nodes) {
    return nodes == 0
        ? "_"
        : IntStream.range(0, names.size())
            .filter(index -> (nodes >>> index & 1) != 0)
            .mapToObj(names::get)
            .collect(joining(" | "));
  }

  private void line(String line) {
    text.append(line).append('\n');
  }
}
