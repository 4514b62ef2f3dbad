package dev.moat.api;

import dev.moat.ipo.reuse.WorkCounter;
import dev.moat.program.Sources;
import dev.moat.program.input.InputException;
import dev.moat.summaries.model.ModelException;
import dev.moat.workspace.Settings;
import dev.moat.workspace.Workspace;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The state behind a {@link Moat}: its workspace, its cache, and the lock that keeps edits apart
 * from questions.
 */
final class OpenProgram {
  final Settings settings;
  final Workspace<MethodReport> workspace;
  final List<String> pathWarnings;

  private final @Nullable MoatCache cache;
  private final boolean ownsCache;
  private final ReadWriteLock lock = new ReentrantReadWriteLock();

  OpenProgram(
      Sources sources,
      Settings settings,
      @Nullable MoatCache cache,
      boolean ownsCache,
      List<String> pathWarnings) {
    this.settings = settings;
    this.workspace =
        new Workspace<>(
            sources,
            settings,
            ReportCodec.METHOD,
            (analysis, member) -> new Answers(analysis).analyze(member));
    this.pathWarnings = List.copyOf(pathWarnings);
    this.cache = cache;
    this.ownsCache = ownsCache;
  }

  <T> T reading(Supplier<T> question) {
    return holding(lock.readLock(), question);
  }

  <T> T ask(Function<Answers, T> question) {
    return holding(lock.readLock(), () -> question.apply(new Answers(workspace.analysis())));
  }

  /** Asks the analysis that answers for one method. */
  <T> T ask(MethodId about, Function<Answers, T> question) {
    return ask(answers -> question.apply(new Answers(answers.analysis().of(about.ref()))));
  }

  void edit(Runnable change) {
    holding(
        lock.writeLock(),
        () -> {
          change.run();
          return this;
        });
  }

  private static <T> T holding(Lock held, Supplier<T> work) {
    held.lock();
    try {
      return work.get();
    } catch (ModelException | InputException e) {
      throw new MoatException(e);
    } finally {
      held.unlock();
    }
  }

  /** Another program that shares this one's cache. */
  OpenProgram derive(Supplier<Sources> sources, UnaryOperator<Settings.Purpose> purpose) {
    Settings derived = settings.derive(purpose.apply(settings.purpose()));
    return reading(() -> new OpenProgram(sources.get(), derived, cache, false, pathWarnings));
  }

  Statistics statistics() {
    WorkCounter counts = settings.reuse().counter();
    return new Statistics(
        counts.analysedCount(), counts.reusedCount(), counts.bodyCount(), counts.refinedCount());
  }

  void close() {
    workspace.save();
    if (cache != null && ownsCache) {
      cache.close();
    } else if (cache != null) {
      cache.entries().save();
    }
  }
}
