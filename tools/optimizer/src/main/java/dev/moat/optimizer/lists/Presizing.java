package dev.moat.optimizer.lists;

import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.Heat;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.context.Trials;
import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.ControlPaths;
import dev.moat.optimizer.ir.DecisionLog;
import dev.moat.optimizer.ir.Dominators;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.ir.UseLists;
import java.util.List;
import org.objectweb.asm.Opcodes;

/**
 * Gives a list the capacity that a loop is going to fill, where a profile shows its storage being
 * made. A wrong guess costs memory, never correctness.
 *
 * <pre>{@code
 * List<String> names = new ArrayList<>();  // becomes: new ArrayList<>(people.length)
 * for (Person person : people) names.add(person.name());
 * }</pre>
 */
public record Presizing(PassContext context, Method host, DecisionLog log) {
  private static final String PASS = "presize";
  private static final MemberRef EMPTY_LIST = new MemberRef(ListCode.ARRAY_LIST, "<init>", "()V");
  private static final int MAX_CANDIDATES = 8;

  /** Returns the graph with the lists whose size could be told. */
  public Graph run(Graph start) {
    List<IrNode> sites =
        start.nodes().stream()
            .filter(node -> node.opcode == Op.CONSTRUCT && node.member().equals(EMPTY_LIST))
            .toList();
    if (sites.isEmpty() || host.owner.version() < ListCode.VERSION) {
      return start;
    }
    UseLists uses = new UseLists(start);
    return Trials.each(
        start,
        sites.stream()
            .filter(site -> additions(site, uses).stream().anyMatch(this::growsMuch))
            .limit(MAX_CANDIDATES)
            .toList(),
        context,
        host,
        log,
        PASS,
        this::rewrite);
  }

  private static List<IrNode> additions(IrNode site, UseLists uses) {
    return uses.through(site, user -> user.opcode == Opcodes.CHECKCAST).stream()
        .filter(use -> use.position() == 0 && Op.isCall(use.user().opcode))
        .map(UseLists.Input::user)
        .filter(call -> call.member().name().startsWith("add"))
        .toList();
  }

  private boolean growsMuch(IrNode addition) {
    return Heat.isHot(
        context
            .heat()
            .share(addition, context.classes(), made -> made.mayBe("[Ljava/lang/Object;")));
  }

  private String rewrite(Graph graph, IrNode site) {
    ListCode lists = new ListCode(context);
    UseLists uses = new UseLists(graph);
    Dominators dominators = new Dominators(graph);
    List<IrNode> additions = additions(site, uses);
    CountedLoop loop =
        additions.size() == 1 && lists.mayCall(additions.get(0), ListCode.ADD)
            ? CountedLoop.around(additions.get(0).block(), dominators, lists)
            : null;
    if (loop == null
        || dominators.dominates(loop.header(), site.block())
        || ControlPaths.repeatsWithout(loop.entry(), site.block())) {
      throw new Bailout("it is not filled by one loop whose length is known");
    }
    if (context.classes().calledMethods().showsListCapacity()) {
      throw new Bailout("the program calls ensureCapacity, which could tell");
    }
    IrNode place = placeFor(site, loop, graph, uses, dominators);
    IrNode turns = loop.turnsBefore(place, lists);
    Snippet code = new Snippet(place);
    lists.endWith(code, "withRoomFor", turns);
    site.replaceWith(code.insert(Sort.REFERENCE));
    return "one loop adds to it, once in each turn";
  }

  /** Where the list was made if the length is known by then, and else just before the loop. */
  private static IrNode placeFor(
      IrNode site, CountedLoop loop, Graph graph, UseLists uses, Dominators dominators) {
    IrNode limit = loop.limit();
    if (limit.isConstant() || dominators.completesBefore(limit, new UseLists.Input(site, 0))) {
      return site;
    }
    boolean moves =
        graph.nodes().stream().allMatch(node -> node.catches.isEmpty() && !node.isFence())
            && uses.of(site).stream()
                .allMatch(use -> dominators.dominates(loop.header(), use.block()));
    if (!moves) {
      throw new Bailout("it has to be made before the length of its loop is known");
    }
    return loop.entry().last();
  }
}
