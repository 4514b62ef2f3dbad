package dev.moat.optimizer;

import dev.moat.api.Moat;
import dev.moat.api.MoatException;
import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.EscapeFacts;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.Heat;
import dev.moat.optimizer.context.OutOfTurn;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.emit.Emitter;
import dev.moat.optimizer.fold.ConstantFolder;
import dev.moat.optimizer.fold.PhiSplitting;
import dev.moat.optimizer.inline.Callees;
import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.DecisionLog;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.NodeOrigin;
import dev.moat.optimizer.jar.Jar;
import dev.moat.optimizer.lift.Lifter;
import dev.moat.optimizer.passes.AllocationReuse;
import dev.moat.optimizer.passes.CollectionSinking;
import dev.moat.optimizer.passes.CopyElision;
import dev.moat.optimizer.passes.DefensiveCopyElision;
import dev.moat.optimizer.passes.LazyStatics;
import dev.moat.optimizer.passes.LockElision;
import dev.moat.optimizer.passes.Protocols;
import dev.moat.optimizer.passes.PureCalls;
import dev.moat.optimizer.passes.RetainElision;
import dev.moat.optimizer.pool.Pooling;
import dev.moat.optimizer.scalar.Fuel;
import dev.moat.optimizer.scalar.ScalarContext;
import dev.moat.optimizer.scalar.ScalarPass;
import dev.moat.optimizer.scalar.Variants;
import dev.moat.optimizer.text.CharArrayElision;
import dev.moat.optimizer.text.PatternHoisting;
import dev.moat.optimizer.text.StringPass;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;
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

  /**
   * The outcome for one method.
   *
   * @param code null if the method stays as it is
   * @param work the fuel that it took
   */
  record Rewrite(@Nullable MethodNode code, List<Decision> decisions, long work) {}

  /**
   * @param inTurn whether it is given the methods in their order. Only then may it add members
   */
  MethodRewriter(Jar jar, Moat moat, Optimizer.Options options, Heat heat, boolean inTurn) {
    this.level = options.level();
    this.protocols = options.protocols();
    Classes classes =
        new Classes(
            moat.structure(), jar.classes(), jar.ambiguousClasses().keySet(), options.release());
    this.context =
        new PassContext(
            classes,
            new EscapeFacts(moat, classes),
            new Callees(classes),
            level.budget(heat.isProfiled()),
            heat);
    this.scalar = new ScalarContext(context, jar.classes().values(), inTurn);
    this.statics = new LazyStatics(classes.initializers(), level.includes(Level.STANDARD), inTurn);
    this.views = new DefensiveCopyElision(context, statics);
  }

  Classes classes() {
    return context.classes();
  }

  Variants variants() {
    return scalar.variants();
  }

  Fuel fuel() {
    return scalar.fuel();
  }

  List<FieldNode> fieldsAddedTo(ClassInfo info) {
    return statics.fieldsAddedTo(info);
  }

  Rewrite rewrite(Method method) {
    long fuel = fuel().left();
    List<Decision> decisions = new ArrayList<>();
    MethodNode code = rewrite(method, decisions);
    return new Rewrite(code, decisions, fuel - fuel().left());
  }

  private @Nullable MethodNode rewrite(Method method, List<Decision> decisions) {
    DecisionLog log = new DecisionLog();
    try {
      Graph graph = improve(method, log);
      MethodNode code = log.hasRewrites() ? Emitter.emit(graph, method, context.classes()) : null;
      log.entries().stream()
          .map(entry -> decision(method, entry))
          .sorted(Comparator.comparingInt(Decision::offset))
          .forEach(decisions::add);
      return code;
    } catch (Bailout e) {
      decisions.add(leftAlone(method, Decision.METHOD, e.reason()));
    } catch (MoatException | CancellationException | OutOfTurn e) {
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
    return null;
  }

  private Graph improve(Method method, DecisionLog log) {
    if (!method.owner.isWritable() || method.size() > Emitter.MAX_COMPILED_SIZE) {
      throw new Bailout("it or its class is too large");
    }
    Graph graph = Lifter.lift(method);
    ConstantFolder.simplify(graph, method.owner, context.classes());
    boolean allocatesMuch = Heat.isHot(context.heat().near(method));
    if (allocatesMuch) {
      new LockElision(context, graph).remove(log);
    }
    if (allocatesMuch && level.includes(Level.STANDARD)) {
      RetainElision.removePairs(context.classes(), protocols, graph, log);
    }
    views.share(method, graph, log);
    CharArrayElision.elide(context, graph, log);
    graph = ScalarPass.run(scalar, method, graph, method.size(), log);
    boolean aliased = allocatesMuch && new CopyElision(context, method, graph, log).elide();
    if (level.includes(Level.STANDARD)) {
      graph = new AllocationReuse(context, method, log).run(graph, aliased);
      new PatternHoisting(context, statics, method, log).hoist(graph);
      graph = StringPass.run(context, method, graph, log);
      CollectionSinking.sink(context, graph, log);
    }
    if (level.includes(Level.STANDARD) && context.heat().isProfiled()) {
      new PureCalls(context, method, log).defer(graph);
      graph = new Pooling(context, method, log, aliased).run(graph);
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

  static Decision leftAlone(Method method, String pass, String cause) {
    return new Decision(false, method.member().id(), 0, 0, pass, "the whole method", cause);
  }
}
