package dev.moat.optimizer.text;

import static java.util.Objects.requireNonNull;

import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.emit.Emitter;
import dev.moat.optimizer.fold.ConstantFolder;
import dev.moat.optimizer.fold.References;
import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.ControlPaths;
import dev.moat.optimizer.ir.DecisionLog;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Parameter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * Runs {@link BuilderFolding}, {@link FormatFolding}, {@link AppendFusion} and {@link
 * MessageSinking} on a method, and inlines the small methods that stand between a string and the
 * text that it goes into. Each attempt is made on a copy of the graph.
 */
public final class StringPass {
  private static final String BUILDER_PASS = "concat";
  private static final String FORMAT_PASS = "format";
  private static final String APPEND_PASS = "append";
  private static final String SINK_PASS = "defer";

  private static final int MAX_ATTEMPTS = 12;

  /** Bounds the time for one method: its nodes, summed over the candidates that are looked at. */
  private static final int MAX_WORK = 1_000_000;

  private final PassContext context;
  private final Method host;
  private final DecisionLog log;
  private final int size;

  /** Whether the class may use {@code StringConcatFactory}, and need not use builders. */
  private final boolean hasFactory;

  private Graph graph;
  private long work;

  private StringPass(PassContext context, Method host, Graph graph, DecisionLog log) {
    this.context = context;
    this.host = host;
    this.graph = graph;
    this.log = log;
    this.size = graph.nodes().size();
    this.hasFactory =
        context.classes().linkage(host.owner).release().hasType(Concatenation.FACTORY.getOwner());
  }

  public static Graph run(PassContext context, Method host, Graph graph, DecisionLog log) {
    if (host.owner.version() < Opcodes.V1_8) {
      return graph;
    }
    StringPass strings = new StringPass(context, host, graph, log);
    if (graph.nodes().stream()
        .anyMatch(node -> AppendFusion.makesString(node) || FormatFolding.isCall(node))) {
      strings.attempt(null);
    }
    int failed = 0;
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      List<IrNode> calls = strings.graph.nodes().stream().filter(strings::hidesString).toList();
      if (failed >= calls.size()) {
        break;
      }
      failed += strings.attempt(calls.get(failed)) ? 0 : 1;
    }
    return strings.graph;
  }

  /** Says whether the graph is better, if need be after inlining a call. */
  private boolean attempt(@Nullable IrNode call) {
    Map<IrNode, IrNode> clones = new HashMap<>();
    Graph copy = graph.copy(clones);
    if (call != null) {
      IrNode copied = requireNonNull(clones.get(call));
      context
          .callees()
          .inlined(requireNonNull(context.callees().smallTarget(copied)), null)
          .replace(copied);
      ConstantFolder.simplify(copy, host.owner, context.classes());
    }
    DecisionLog done = new DecisionLog();
    foldBuilders(copy, done);
    foldFormats(copy, done);
    boolean absorbed = false;
    while (absorbOne(copy, done)) {
      absorbed = true;
    }
    boolean sunk = sinkMessages(copy, done);
    if (call == null ? !done.hasRewrites() : !(absorbed || sunk)) {
      return false;
    }
    if (!hasFactory) {
      BuilderFolding.restore(copy);
    }
    try {
      Emitter.checkStillInlined(log.hasRewrites() ? graph : null, copy, host, context.classes());
    } catch (Bailout e) {
      log.reject(done, e.reason());
      return false;
    }
    log.adopt(done);
    graph = copy;
    return true;
  }

  private void foldBuilders(Graph copy, DecisionLog done) {
    for (IrNode node : copy.nodes()) {
      if (!BuilderFolding.isNew(node) || !isWorthTrying(node)) {
        continue;
      }
      Predicate<IrNode> wanted =
          string ->
              hasFactory || isAppended(copy, string) || MessageSinking.isOptional(copy, string);
      if (BuilderFolding.fold(copy, node, wanted) && hasFactory) {
        done.rewrote(
            BUILDER_PASS,
            node,
            "new java.lang.StringBuilder",
            "every path appends the same pieces to it, and then reads it once");
      }
    }
    ConstantFolder.simplify(copy, host.owner, context.classes());
  }

  private boolean sinkMessages(Graph copy, DecisionLog done) {
    boolean any = false;
    for (IrNode node : copy.nodes()) {
      if (Concatenation.of(node) != null
          && !node.isPinned()
          && copy.blocks().contains(node.block())
          && isWorthTrying(node)
          && MessageSinking.sink(copy, node)) {
        done.rewrote(
            SINK_PASS, node, "a string", "joining it has no effect, and some path never uses it");
        any = true;
      }
    }
    return any;
  }

  private static boolean isAppended(Graph graph, IrNode string) {
    IrNode user = AppendFusion.consumer(graph, string);
    return user != null && AppendFusion.copies(user, string);
  }

  private void foldFormats(Graph copy, DecisionLog done) {
    FormatFolding formats = new FormatFolding(context.classes(), copy);
    for (IrNode node : copy.nodes()) {
      if (FormatFolding.isCall(node) && isWorthTrying(node) && formats.fold(node)) {
        done.rewrote(
            FORMAT_PASS,
            node,
            "formatter of " + node.member(),
            "the format is constant, and only puts its arguments in as they are");
      }
    }
  }

  private boolean absorbOne(Graph copy, DecisionLog done) {
    for (IrNode node : copy.nodes()) {
      boolean isNew = AppendFusion.makesString(node) || StringPhis.hidesConcatenation(copy, node);
      if (isNew && isWorthTrying(node) && AppendFusion.absorb(copy, node, context.classes())) {
        done.rewrote(APPEND_PASS, node, "a string", "it only becomes part of a longer text");
        return true;
      }
    }
    return false;
  }

  private boolean isWorthTrying(IrNode node) {
    work += size;
    return work <= MAX_WORK && !ControlPaths.onlyThrows(node.block()) && context.isHot(node);
  }

  /** Whether a call is given a new string to append or to ignore, or returns one to append. */
  private boolean hidesString(IrNode call) {
    if (!Op.isCall(call.opcode) || call.isPinned() || call.member().isConstructor()) {
      return false;
    }
    boolean returnsString = call.member().type().equals(Piece.STRING);
    List<IrNode> given = call.inputs.stream().filter(AppendFusion::makesString).toList();
    Method target = returnsString || !given.isEmpty() ? context.callees().smallTarget(call) : null;
    if (target == null || !isWorthTrying(call)) {
      return false;
    }
    boolean takes = given.stream().anyMatch(string -> AppendFusion.consumer(graph, string) == call);
    boolean gives = returnsString && isAppended(graph, call);
    Graph body = requireNonNull(context.callees().body(target));
    return body.nodes().stream()
            .anyMatch(
                node -> (takes && BuilderFolding.isAppend(node)) || (gives && returnsNew(node)))
        || (takes
            && body.parameters().stream()
                .anyMatch(
                    parameter ->
                        given.contains(call.input(parameter.operand(Parameter.class).index()))
                            && MessageSinking.isOptional(body, parameter)));
  }

  private static boolean returnsNew(IrNode node) {
    return node.opcode == Opcodes.RETURN
        && References.sources(node.input(0)).stream().allMatch(AppendFusion::makesString);
  }
}
