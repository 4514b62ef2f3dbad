package dev.moat.optimizer.text;

import static java.util.Objects.requireNonNull;

import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.Budget;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.emit.Emitter;
import dev.moat.optimizer.fold.Folder;
import dev.moat.optimizer.fold.Values;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Journal;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Paths;
import dev.moat.optimizer.ir.Refusal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * Runs {@link Builders}, {@link Formats} and {@link Appends} on a method, and inlines the small
 * methods that stand between a string and the text that it goes into. Each attempt is made on a
 * copy of the graph.
 */
public final class Strings {
  private static final String BUILDER_PASS = "concat";
  private static final String FORMAT_PASS = "format";
  private static final String APPEND_PASS = "append";

  /** The largest method that is inlined because it passes a string on, or returns one. */
  private static final int MAX_CALLEE = 70;

  private static final int MAX_ATTEMPTS = 12;

  /** Bounds the time for one method: its nodes, summed over the candidates that are looked at. */
  private static final int MAX_WORK = 1_000_000;

  private final PassContext context;
  private final Method host;
  private final Journal journal;
  private final int size;

  /** Whether the class may use {@code StringConcatFactory}, and need not use builders. */
  private final boolean hasFactory;

  private Graph graph;
  private long work;

  private Strings(PassContext context, Method host, Graph graph, Journal journal) {
    this.context = context;
    this.host = host;
    this.graph = graph;
    this.journal = journal;
    this.size = graph.nodes().size();
    this.hasFactory =
        context.classes().linkage(host.owner).release().hasType(Concatenation.FACTORY.getOwner());
  }

  public static Graph run(PassContext context, Method host, Graph graph, Journal journal) {
    if (host.owner.version() < Opcodes.V1_8) {
      return graph;
    }
    Strings strings = new Strings(context, host, graph, journal);
    if (graph.nodes().stream()
        .anyMatch(node -> Appends.makesString(node) || Formats.isCall(node))) {
      strings.attempt(null);
    }
    int failed = 0;
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      List<Node> calls = strings.graph.nodes().stream().filter(strings::isInTheWay).toList();
      if (failed >= calls.size()) {
        break;
      }
      failed += strings.attempt(calls.get(failed)) ? 0 : 1;
    }
    return strings.graph;
  }

  /** Says whether the graph is better, if need be after inlining a call. */
  private boolean attempt(@Nullable Node call) {
    Map<Node, Node> twins = new HashMap<>();
    Graph copy = graph.copy(twins);
    if (call != null) {
      Node twin = requireNonNull(twins.get(call));
      context.callees().inlined(requireNonNull(smallTarget(twin)), null).replace(twin);
      Folder.simplify(copy, host.owner, context.classes());
    }
    Journal done = new Journal();
    foldBuilders(copy, hasFactory ? done : new Journal());
    foldFormats(copy, done);
    boolean absorbed = false;
    while (absorbOne(copy, done)) {
      absorbed = true;
    }
    if (call == null ? !done.hasRewrites() : !absorbed) {
      return false;
    }
    if (!hasFactory) {
      Builders.restore(copy);
    }
    try {
      checkSize(copy);
    } catch (Refusal e) {
      journal.reject(done, e.reason());
      return false;
    }
    journal.adopt(done);
    graph = copy;
    return true;
  }

  private void foldBuilders(Graph copy, Journal done) {
    for (Node node : copy.nodes()) {
      if (Builders.isNew(node)
          && isWorthALook(node)
          && Builders.fold(copy, node, string -> hasFactory || isAppended(copy, string))) {
        done.rewrote(
            BUILDER_PASS,
            node,
            "new java.lang.StringBuilder",
            "every path appends the same pieces to it, and then reads it once");
      }
    }
    Folder.simplify(copy, host.owner, context.classes());
  }

  private static boolean isAppended(Graph graph, Node string) {
    Node user = Appends.consumer(graph, string);
    return user != null && Appends.copies(user, string);
  }

  private void foldFormats(Graph copy, Journal done) {
    Formats formats = new Formats(context.classes(), copy);
    for (Node node : copy.nodes()) {
      if (Formats.isCall(node) && isWorthALook(node) && formats.fold(node)) {
        done.rewrote(
            FORMAT_PASS,
            node,
            "formatter of " + node.member(),
            "the format is constant, and only puts its arguments in as they are");
      }
    }
  }

  private boolean absorbOne(Graph copy, Journal done) {
    for (Node node : copy.nodes()) {
      boolean isNew = Appends.makesString(node) || Choices.hidesConcatenation(copy, node);
      if (isNew && isWorthALook(node) && Appends.absorb(copy, node, context.classes())) {
        done.rewrote(APPEND_PASS, node, "a string", "it only becomes part of a longer text");
        return true;
      }
    }
    return false;
  }

  private boolean isWorthALook(Node node) {
    work += size;
    return work <= MAX_WORK && !Paths.onlyThrows(node.block());
  }

  private void checkSize(Graph changed) {
    if (Method.sizeOf(Emitter.emit(changed, host, context.classes())) > Budget.MAX_INLINED_SIZE
        && host.size() <= Budget.MAX_INLINED_SIZE
        && (!journal.hasRewrites()
            || Method.sizeOf(Emitter.emit(graph, host, context.classes()))
                <= Budget.MAX_INLINED_SIZE)) {
      throw new Refusal("the method would be too large for HotSpot to inline");
    }
  }

  /** Whether a call is given a new string to append, or returns one that is appended. */
  private boolean isInTheWay(Node call) {
    if (!Op.isCall(call.opcode) || call.isPinned() || call.member().isConstructor()) {
      return false;
    }
    boolean returnsString = call.member().type().equals(Piece.STRING);
    List<Node> given = call.inputs.stream().filter(Appends::makesString).toList();
    Method target = returnsString || !given.isEmpty() ? smallTarget(call) : null;
    if (target == null || !isWorthALook(call)) {
      return false;
    }
    boolean takes = given.stream().anyMatch(string -> Appends.consumer(graph, string) == call);
    boolean gives = returnsString && isAppended(graph, call);
    return requireNonNull(context.callees().body(target)).nodes().stream()
        .anyMatch(node -> (takes && Builders.isAppend(node)) || (gives && returnsNew(node)));
  }

  private static boolean returnsNew(Node node) {
    return node.opcode == Opcodes.RETURN
        && Values.sources(node.input(0)).stream().allMatch(Appends::makesString);
  }

  private @Nullable Method smallTarget(Node call) {
    Method target = context.callees().target(call, null);
    return target != null
            && target.owner.home == ClassInfo.Home.INPUT
            && !target.isMade()
            && !target.has(Opcodes.ACC_SYNCHRONIZED)
            && target.size() <= MAX_CALLEE
            && !call.origin.isWithin(target.member())
            && context.callees().obstacle(target) == null
        ? target
        : null;
  }
}
