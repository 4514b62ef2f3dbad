package dev.moat.optimizer;

import dev.moat.api.MoatException;
import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.emit.Emitter;
import dev.moat.optimizer.fold.Folder;
import dev.moat.optimizer.fold.Merges;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Journal;
import dev.moat.optimizer.ir.Origin;
import dev.moat.optimizer.ir.Refusal;
import dev.moat.optimizer.lift.Lifter;
import dev.moat.optimizer.passes.Copies;
import dev.moat.optimizer.passes.Counting;
import dev.moat.optimizer.passes.KeptValues;
import dev.moat.optimizer.passes.Locks;
import dev.moat.optimizer.passes.Protocols;
import dev.moat.optimizer.passes.Reuse;
import dev.moat.optimizer.passes.Views;
import dev.moat.optimizer.scalar.Removal;
import dev.moat.optimizer.scalar.ScalarContext;
import dev.moat.optimizer.text.Patterns;
import dev.moat.optimizer.text.Strings;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;

/** Runs the passes on one method. Whatever goes wrong, the original is still there. */
final class MethodRewriter {
  private final ScalarContext scalar;
  private final PassContext context;
  private final Level level;
  private final Protocols protocols;
  private final KeptValues kept;
  private final Views views;

  MethodRewriter(ScalarContext scalar, Level level, Protocols protocols) {
    this.context = scalar.context();
    this.scalar = scalar;
    this.level = level;
    this.protocols = protocols;
    this.kept = new KeptValues(context.classes().initializers(), level.includes(Level.STANDARD));
    this.views = new Views(context, kept);
  }

  List<FieldNode> fieldsAddedTo(ClassInfo info) {
    return kept.fieldsAddedTo(info);
  }

  /** The new code of a method, if it is better. Adds what was decided to a list. */
  Optional<MethodNode> rewrite(Method method, List<Decision> decisions) {
    if (level == Level.NONE || method.node.name.equals("<clinit>")) {
      return Optional.empty();
    }
    Journal journal = new Journal();
    try {
      Graph graph = improve(method, journal);
      MethodNode code =
          journal.hasRewrites() ? Emitter.emit(graph, method, context.classes()) : null;
      journal.entries().stream()
          .map(entry -> decision(method, entry))
          .sorted(Comparator.comparingInt(Decision::offset))
          .forEach(decisions::add);
      return Optional.ofNullable(code);
    } catch (Refusal e) {
      decisions.add(leftAlone(method, Decision.METHOD, e.reason()));
    } catch (MoatException | CancellationException e) {
      throw e;
    } catch (RuntimeException | StackOverflowError e) {
      String where =
          Arrays.stream(e.getStackTrace())
              .filter(frame -> frame.getClassName().startsWith("dev.moat."))
              .findFirst()
              .map(frame -> " at " + frame)
              .orElse("");
      decisions.add(leftAlone(method, Decision.FAULT, e + where));
    }
    return Optional.empty();
  }

  private Graph improve(Method method, Journal journal) {
    if (!method.owner.isWritable() || method.size() > Emitter.MAX_COMPILED_SIZE) {
      throw new Refusal("it or its class is too large");
    }
    Graph graph = Lifter.lift(method);
    Folder.simplify(graph, method.owner, context.classes());
    new Locks(context, graph).remove(journal);
    if (level.includes(Level.STANDARD)) {
      Counting.removePairs(context.classes(), protocols, graph, journal);
    }
    views.share(method, graph, journal);
    graph = Removal.run(scalar, method, graph, method.size(), journal);
    boolean aliased = new Copies(context, method, graph, journal).elide();
    if (level.includes(Level.STANDARD)) {
      graph = new Reuse(context, method, journal).run(graph, aliased);
      new Patterns(kept, method, journal).hoist(graph);
      graph = Strings.run(context, method, graph, journal);
    }
    if (journal.hasRewrites()) {
      Merges.split(graph);
    }
    return graph;
  }

  private static Decision decision(Method method, Journal.Entry entry) {
    Origin place = entry.place().outermost();
    return new Decision(
        entry.rewritten(),
        method.member().id(),
        place.offset(),
        place.line(),
        entry.pass(),
        entry.subject(),
        entry.reason());
  }

  private static Decision leftAlone(Method method, String pass, String cause) {
    return new Decision(false, method.member().id(), 0, 0, pass, "the whole method", cause);
  }
}
