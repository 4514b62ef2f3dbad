package dev.moat.verifier.watch;

import dev.moat.verifier.format.Claim;
import dev.moat.verifier.heap.Walk;
import dev.moat.verifier.probe.MethodProbe;
import dev.moat.verifier.probe.Source;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One call of a method in which something is watched. It holds the arguments, so only the token of
 * that call may refer to it: a constructor can end without a word to the agent.
 */
final class WatchedCall {
  final MethodProbe method;
  final @Nullable Object[] arguments;
  final List<Sample> samples = new ArrayList<>();

  /** The samples that must be gone by now, if they belong to one turn of a loop. */
  final List<Sample> due = new ArrayList<>();

  /** The sites that are said to run once, and were seen to. */
  final List<Source> ran = new ArrayList<>();

  /** Whether its parameters are to be watched. */
  boolean lends;

  /** Whether it is to look for the samples of other threads. */
  boolean visits;

  Borrowing.@Nullable Loan loan;
  @Nullable OpenCall openCall;

  WatchedCall(MethodProbe method) {
    this.method = method;
    this.arguments = new Object[method.positions];
  }

  /** Notes that a source is about to run again. */
  void overtake(Source source) {
    if (source.claims(Claim.ITERATION)) {
      // An iterator would be counted as the program's, by any outer call that captures iterators.
      for (int i = 0; i < samples.size(); i++) {
        Sample sample = samples.get(i);
        if (sample.source == source && !sample.overtaken) {
          sample.overtaken = true;
          due.add(sample);
        }
      }
    }
  }

  /** Starts a walk from the arguments, and from the statics of the classes closest to the call. */
  Walk roots(Walk walk) {
    List<Class<?>> types = new ArrayList<>();
    Class<?> owner = method.owner();
    if (owner != null) {
      addWithParents(owner, types);
      addWithParents(owner.getNestHost(), types);
    }
    for (Object argument : arguments) {
      walk.from(argument);
      if (argument != null) {
        addWithParents(argument.getClass(), types);
      }
    }
    types.forEach(walk::fromStatics);
    return walk;
  }

  /** Adds to those roots what the call ends with. */
  Walk roots(Walk walk, @Nullable Object outcome) {
    walk.fromHeld(outcome, outcome instanceof Throwable ? "the exception or result" : "the result");
    return roots(walk);
  }

  /** Leaves out the JDK's core, whose statics would use up a short walk. */
  private static void addWithParents(Class<?> first, List<Class<?>> types) {
    for (Class<?> type = first;
        type != null && type.getClassLoader() != null && !types.contains(type);
        type = type.getSuperclass()) {
      types.add(type);
    }
  }
}
