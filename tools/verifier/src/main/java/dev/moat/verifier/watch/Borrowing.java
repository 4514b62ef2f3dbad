package dev.moat.verifier.watch;

import dev.moat.verifier.format.Claim;
import dev.moat.verifier.heap.Heap;
import dev.moat.verifier.heap.OtherThreads;
import dev.moat.verifier.heap.Walk;
import dev.moat.verifier.probe.MethodProbe;
import dev.moat.verifier.probe.MethodProbe.Parameter;
import java.lang.ref.Reference;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Judges borrowed parameters. The caller keeps the argument alive, so the collector cannot help.
 * The method has kept it if nothing that the method can reach refers to it before the call, and
 * something does afterwards.
 *
 * <p>Only a walk of the whole heap shows that nothing does. Those walks have a budget. Past it,
 * short walks can raise a suspicion, which buys whole ones for the method's next calls.
 */
final class Borrowing {
  private static final int CLOSE_WATCHES = 8;

  /** Shorter than the walk before, so that it seldom comes upon a second way which that missed. */
  private static final int WALK_AFTER = SampleReachability.SHORT_WALK / 2;

  /**
   * The parameters to which no second way was found as a call began.
   *
   * @param others the other threads at that time, or null if only a short walk was made
   */
  record Loan(List<Parameter> parameters, @Nullable OtherThreads others) {}

  private final Heap heap;
  private final Ledger ledger;
  private final AtomicLong budget;

  Borrowing(Heap heap, Ledger ledger, long budget) {
    this.heap = heap;
    this.ledger = ledger;
    this.budget = new AtomicLong(budget);
  }

  Loan callBegan(WatchedCall activation) {
    MethodProbe method = activation.method;
    boolean close = method.closeWatches.getAndUpdate(left -> Math.max(0, left - 1)) > 0;
    List<Parameter> sole = new ArrayList<>(method.borrowed);
    sole.removeIf(parameter -> !isUnderConstruction(parameter) && !isSole(parameter, activation));
    if (!sole.stream().allMatch(Borrowing::isUnderConstruction)) {
      dropReferredTo(sole, activation, Walk.near(SampleReachability.SHORT_WALK));
    }
    if (sole.stream().allMatch(Borrowing::isUnderConstruction) || (!close && budget.get() <= 0)) {
      return new Loan(sole, null);
    }
    OtherThreads others = OtherThreads.now();
    Walk whole = heap.fromGlobalRoots();
    List<Parameter> heldFromAfar = new ArrayList<>(sole);
    dropReferredTo(sole, activation, whole);
    heldFromAfar.removeAll(sole);
    heldFromAfar.forEach(ledger::excuse);
    budget.addAndGet(-whole.steps());
    return new Loan(sole, whole.isComplete() ? others : null);
  }

  void callEnded(WatchedCall activation, Loan loan, @Nullable Object outcome) {
    if (loan.parameters().isEmpty()) {
      return;
    }
    OtherThreads others = loan.others();
    Walk walk = others == null ? Walk.near(WALK_AFTER) : heap.fromGlobalRoots();
    activation.roots(walk.avoidingTheCollector(), outcome).run();
    if (others != null) {
      budget.addAndGet(-walk.steps());
    }
    for (Parameter parameter : loan.parameters()) {
      Object argument = activation.arguments[parameter.position()];
      // A receiver under construction was not there to be sorted out as the call began.
      if (argument == null
          || argument instanceof Reference
          || mayHaveBeenStoredBySubclass(parameter, activation)) {
        continue;
      }
      ledger.checked(Claim.BORROWED, parameter);
      if (!walk.sawReferenceTo(argument)) {
        continue;
      }
      String holder = walk.describeHolder(argument);
      if (isUnderConstruction(parameter) || (others != null && others.haveNotRunSince())) {
        ledger.kept(parameter, holder);
      } else if (ledger.suspect(parameter, holder)) {
        activation.method.closeWatches.set(CLOSE_WATCHES);
      }
    }
  }

  private static void dropReferredTo(
      List<Parameter> parameters, WatchedCall activation, Walk walk) {
    activation.roots(walk).run();
    parameters.removeIf(
        parameter -> {
          Object argument = activation.arguments[parameter.position()];
          return argument != null && walk.sawReferenceTo(argument);
        });
  }

  /** Nothing can refer to an object whose constructor is only starting. */
  private static boolean isUnderConstruction(Parameter parameter) {
    return parameter.position() == MethodProbe.RECEIVER && parameter.method().isConstructor();
  }

  /** An inner class stores its captures before it calls {@code super}, where no walk can look. */
  private static boolean mayHaveBeenStoredBySubclass(Parameter parameter, WatchedCall activation) {
    Object receiver = activation.arguments[MethodProbe.RECEIVER];
    return activation.method.isConstructor()
        && !isUnderConstruction(parameter)
        && receiver != null
        && !receiver.getClass().getName().equals(activation.method.place.className());
  }

  private static boolean isSole(Parameter parameter, WatchedCall activation) {
    Object argument = activation.arguments[parameter.position()];
    return argument != null
        && !mayBeHeldByTheJvm(argument)
        && Arrays.stream(activation.arguments).filter(other -> other == argument).count() == 1;
  }

  /** Code can get these from a constant pool or from the JVM, by no path through the heap. */
  private static boolean mayBeHeldByTheJvm(Object object) {
    Class<?> type = object.getClass();
    return object instanceof String
        || object instanceof Class
        || object instanceof Thread
        || object instanceof Reference
        || (object instanceof Throwable && type.getPackageName().equals("java.lang"))
        || type.getPackageName().equals("java.lang.invoke")
        || (type.isHidden()
            && Arrays.stream(type.getDeclaredFields())
                .allMatch(field -> Modifier.isStatic(field.getModifiers())));
  }
}
