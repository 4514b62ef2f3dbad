package dev.moat.optimizer;

import static java.util.Objects.requireNonNull;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.moat.optimizer.MethodRewriter.Rewrite;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.ir.MemberRef;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/**
 * Rewrites methods ahead of their turn, on other threads that each have a rewriter of their own.
 *
 * <p>Methods depend on each other only through the members that they add and the fuel that they
 * use. A thread gives up a method that needs a member, and an outcome is taken only if the fuel
 * still covers it. So the jar is the one that a single thread would write.
 */
final class Speculation implements AutoCloseable {
  private final List<MemberRef> methods;
  private final List<CompletableFuture<Optional<Rewrite>>> outcomes = new ArrayList<>();
  private final List<Thread> threads = new ArrayList<>();

  /** The first method that no thread has begun. */
  private final AtomicInteger next = new AtomicInteger();

  Speculation(List<Method> methods, int threadCount, Supplier<MethodRewriter> rewriters) {
    this.methods = methods.stream().map(Method::member).toList();
    methods.forEach(method -> outcomes.add(new CompletableFuture<>()));
    for (int i = 0; i < threadCount; i++) {
      MethodRewriter rewriter = rewriters.get();
      threads.add(new Thread(() -> work(rewriter), "moat-optimizer"));
    }
    threads.forEach(Thread::start);
  }

  /** The outcome for the next method in order; empty if the caller has to rewrite it. */
  Optional<Rewrite> take(int index) {
    return next.compareAndSet(index, index + 1) ? Optional.empty() : outcomes.get(index).join();
  }

  private void work(MethodRewriter rewriter) {
    for (int i = next.getAndIncrement(); i < methods.size(); i = next.getAndIncrement()) {
      outcomes.get(i).complete(attempt(rewriter, methods.get(i)));
    }
  }

  /** A failure is met again by the thread that is in turn, which reports it. */
  private static Optional<Rewrite> attempt(MethodRewriter rewriter, MemberRef method) {
    try {
      return Optional.of(rewriter.rewrite(requireNonNull(rewriter.classes().resolve(method))))
          .filter(outcome -> !rewriter.fuel().isSpent())
          .filter(outcome -> outcome.decisions().stream().noneMatch(Speculation::isFault));
    } catch (RuntimeException | Error e) {
      return Optional.empty();
    }
  }

  private static boolean isFault(Decision decision) {
    return decision.pass().equals(Decision.FAULT);
  }

  @Override
  public void close() {
    next.set(methods.size());
    threads.forEach(Uninterruptibles::joinUninterruptibly);
  }
}
