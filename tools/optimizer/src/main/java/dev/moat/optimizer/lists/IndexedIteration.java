package dev.moat.optimizer.lists;

import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.Heat;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.context.Trials;
import dev.moat.optimizer.fold.ConstantFolder;
import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.ControlPaths;
import dev.moat.optimizer.ir.DecisionLog;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.ir.SsaVariable;
import dev.moat.optimizer.ir.UseLists;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;

/**
 * Walks a plain {@code ArrayList} by index, where a profile shows that the JIT leaves its iterator.
 * Any other collection still gets its own.
 *
 * <pre>{@code
 * int size = items.getClass() == ArrayList.class ? items.size() : -1;
 * Iterator<Item> rest = size >= 0 ? null : items.iterator();
 * for (int i = 0; size >= 0 ? i != items.size() : rest.hasNext(); i++) {
 *   Item item = size >= 0 ? items.get(i) : rest.next();  // fails if the size has changed
 * }
 * }</pre>
 */
public record IndexedIteration(PassContext context, Method host, DecisionLog log) {
  private static final String PASS = "iterate";
  private static final String ITERATOR_CLASS = "java/util/ArrayList$Itr";
  private static final int MAX_CANDIDATES = 8;
  private static final int MAX_STEPS = 4;

  /** Returns the graph with the loops that could be rewritten. */
  public Graph run(Graph start) {
    return Trials.each(
        start,
        start.nodes().stream().filter(this::isCandidate).limit(MAX_CANDIDATES).toList(),
        context,
        host,
        log,
        PASS,
        this::rewrite);
  }

  private boolean isCandidate(IrNode node) {
    return host.owner.version() >= ListCode.VERSION
        && new ListCode(context).mayCall(node, ListCode.ITERATOR)
        && !node.isPinned()
        && !ControlPaths.onlyThrows(node.block())
        && Heat.isHot(
            context.heat().share(node, context.classes(), made -> made.mayBe(ITERATOR_CLASS)));
  }

  private String rewrite(Graph graph, IrNode call) {
    IrNode list = call.input(0);
    List<IrNode> steps = stepsOf(graph, call);
    ListStability stability = new ListStability(context, host, list, 0);
    for (IrNode node : beforeNext(call, steps)) {
      if (!steps.contains(node) && !stability.isKeptBy(node)) {
        throw new Bailout("the list may be changed at line " + node.origin.line());
      }
    }
    replace(graph, call, steps);
    return "nothing that runs meanwhile changes a plain ArrayList, unless it makes it grow";
  }

  /** The calls of {@code hasNext} and {@code next}, which have to be all the uses. */
  private static List<IrNode> stepsOf(Graph graph, IrNode iterator) {
    List<IrNode> steps =
        new UseLists(graph).of(iterator).stream().map(UseLists.Input::user).toList();
    if (steps.size() > MAX_STEPS || !steps.stream().allMatch(IndexedIteration::isStep)) {
      throw new Bailout("it is used for more than a loop");
    }
    return steps;
  }

  private static boolean isStep(IrNode user) {
    return isNext(user) || ListCode.isVirtualCall(user, ListCode.HAS_NEXT) || isNullCheck(user);
  }

  /** As Kotlin has after a call of Java code. */
  private static boolean isNullCheck(IrNode user) {
    return user.sort == Sort.VOID && ConstantFolder.checksForNull(user);
  }

  private static boolean isNext(IrNode step) {
    return ListCode.isVirtualCall(step, ListCode.NEXT);
  }

  /** What may run after an iterator is made and before a {@code next}, the one call that checks. */
  private static List<IrNode> beforeNext(IrNode iterator, List<IrNode> steps) {
    List<IrNode> nexts = steps.stream().filter(IndexedIteration::isNext).toList();
    Set<Block> live =
        ControlPaths.liveAtStart(iterator.block(), nexts.stream().map(IrNode::block).toList());
    List<IrNode> between = new ArrayList<>();
    for (Block block : Stream.concat(Stream.of(iterator.block()), live.stream()).toList()) {
      int first = block.nodes.indexOf(iterator) + 1;
      int end =
          block.exits().stream().anyMatch(live::contains)
              ? block.nodes.size()
              : nexts.stream().mapToInt(block.nodes::indexOf).reduce(first, Math::max);
      between.addAll(block.nodes.subList(first, end));
    }
    return between;
  }

  private void replace(Graph graph, IrNode call, List<IrNode> steps) {
    ListCode lists = new ListCode(context);
    IrNode list = call.input(0);
    IrNode size = lists.sizeBefore(call, list);
    IrNode start = either(call, size, code -> code.endWith(IrNode.zero(Sort.REFERENCE)));
    List<IrNode> reads = new ArrayList<>();
    List<IrNode> increments = new ArrayList<>();
    for (IrNode step : steps) {
      // Adds zero to an index that is filled in once the graph has its final shape.
      IrNode index = step.insertBefore(sum(step, IrNode.of(0), 0));
      reads.add(index);
      if (isNext(step)) {
        Block after =
            either(step, size, code -> lists.endWith(code, "next", list, index, size)).block();
        increments.add(after.insert(0, sum(step, index, 1)));
      } else if (isNullCheck(step)) {
        either(step, size, code -> code.endWith(IrNode.zero(Sort.VOID)));
      } else {
        either(step, size, code -> lists.endWith(code, "hasNext", list, index));
      }
    }
    graph.relink();
    SsaVariable position = new SsaVariable(Sort.INT);
    position.assign(start.block(), IrNode.of(0));
    increments.forEach(increment -> position.assign(increment.block(), increment));
    reads.forEach(read -> read.replaceWith(position.read(read.block())));
    position.finish();
  }

  private static IrNode sum(IrNode place, IrNode value, int constant) {
    return new IrNode(
        Opcodes.IADD, Sort.INT, null, place.origin.made(), List.of(value, IrNode.of(constant)));
  }

  /** Runs other code in the place of a call if the list is plain, and returns the merged result. */
  private static IrNode either(IrNode call, IrNode size, Consumer<Snippet> plain) {
    Snippet code = new Snippet(call);
    Block other = code.when(Opcodes.IF_ICMPGE, size, IrNode.of(0));
    plain.accept(code);
    code.resume(other);
    code.endWith(code.repeat(call.inputs).pin());
    return code.replace();
  }
}
