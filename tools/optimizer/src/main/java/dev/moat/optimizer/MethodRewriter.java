package dev.moat.optimizer;

import dev.moat.api.MoatException;
import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.emit.Emitter;
import dev.moat.optimizer.fold.ConstantFolder;
import dev.moat.optimizer.fold.PhiSplitting;
import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.DecisionLog;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.NodeOrigin;
import dev.moat.optimizer.lift.Lifter;
import dev.moat.optimizer.passes.AllocationReuse;
import dev.moat.optimizer.passes.CopyElision;
import dev.moat.optimizer.passes.DefensiveCopyElision;
import dev.moat.optimizer.passes.LazyStatics;
import dev.moat.optimizer.passes.LockElision;
import dev.moat.optimizer.passes.Protocols;
import dev.moat.optimizer.passes.RetainElision;
import dev.moat.optimizer.scalar.ScalarContext;
import dev.moat.optimizer.scalar.ScalarPass;
import dev.moat.optimizer.text.PatternHoisting;
import dev.moat.optimizer.text.StringPass;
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
  private final LazyStatics statics;
  private final DefensiveCopyElision views;

  MethodRewriter(ScalarContext scalar, Level level, Protocols protocols) {
    this.context = scalar.context();
    this.scalar = scalar;
    this.level = level;
    this.protocols = protocols;
    this.statics =
        new LazyStatics(context.classes().initializers(), level.includes(Level.STANDARD));
    this.views = new DefensiveCopyElision(context, statics);
  }

  List<FieldNode> fieldsAddedTo(ClassInfo info) {
    return statics.fieldsAddedTo(info);
  }

  /** The new code of a method, if it is better. Adds what was decided to a list. */
  Optional<MethodNode> rewrite(Method method, List<Decision> decisions) {
    if (level == Level.NONE || method.node.name.equals("<clinit>")) {
      return Optional.empty();
    }
    DecisionLog log = new DecisionLog();
    try {
      Graph graph = improve(method, log);
      MethodNode code = log.hasRewrites() ? Emitter.emit(graph, method, context.classes()) : null;
      log.entries().stream()
          .map(entry -> decision(method, entry))
          .sorted(Comparator.comparingInt(Decision::offset))
          .forEach(decisions::add);
      return Optional.ofNullable(code);
    } catch (Bailout e) {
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

  private Graph improve(Method method, DecisionLog log) {
    if (!method.owner.isWritable() || method.size() > Emitter.MAX_COMPILED_SIZE) {
      throw new Bailout("it or its class is too large");
    }
    Graph graph = Lifter.lift(method);
    ConstantFolder.simplify(graph, method.owner, context.classes());
    new LockElision(context, graph).remove(log);
    if (level.includes(Level.STANDARD)) {
      RetainElision.removePairs(context.classes(), protocols, graph, log);
    }
    views.share(method, graph, log);
    graph = ScalarPass.run(scalar, method, graph, method.size(), log);
    boolean aliased = new CopyElision(context, method, graph, log).elide();
    if (level.includes(Level.STANDARD)) {
      graph = new AllocationReuse(context, method, log).run(graph, aliased);
      new PatternHoisting(statics, method, log).hoist(graph);
      graph = StringPass.run(context, method, graph, log);
    }
    if (log.hasRewrites()) {
      PhiSplitting.split(graph);
    }
    return graph;
  }

  private static Decision decision(Method method, DecisionLog.Entry entry) {
    NodeOrigin place = entry.place().outermost();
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
