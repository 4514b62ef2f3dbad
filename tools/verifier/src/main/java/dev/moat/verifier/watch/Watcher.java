package dev.moat.verifier.watch;

import dev.moat.verifier.format.Claim;
import dev.moat.verifier.heap.Heap;
import dev.moat.verifier.hook.Hooks;
import dev.moat.verifier.probe.Call;
import dev.moat.verifier.probe.CapturedSite;
import dev.moat.verifier.probe.ConditionProbe;
import dev.moat.verifier.probe.MethodProbe;
import dev.moat.verifier.probe.Probes;
import dev.moat.verifier.probe.Source;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Answers the hooks. One rule outranks the rest: a contradiction needs proof, so whatever is in
 * doubt is dropped unjudged. The common case, where nothing is watched, only counts.
 */
public final class Watcher extends Hooks {
  private final Probes probes;
  private final Schedule schedule;
  private final Heap heap;
  private final Ledger ledger;
  private final SampleReachability lifetimes;
  private final Sharing sharing;
  private final Borrowing borrowing;

  /** The budget is the number of references that walks of the whole heap may read. */
  public Watcher(Probes probes, Schedule schedule, Heap heap, Ledger ledger, long budget) {
    this.probes = probes;
    this.schedule = schedule;
    this.heap = heap;
    this.ledger = ledger;
    this.lifetimes = new SampleReachability(ledger);
    this.sharing = new Sharing(ledger);
    this.borrowing = new Borrowing(heap, ledger, budget);
  }

  @Override
  protected @Nullable Object onEnter(int number) {
    MethodProbe method = probes.methods.get(number);
    boolean lends =
        !method.borrowed.isEmpty()
            && (schedule.watches(method.runs.incrementAndGet()) || method.closeWatches.get() > 0);
    boolean visits = sharing.isVisitDue();
    if (!lends && !visits) {
      return null;
    }
    WatchedCall activation = new WatchedCall(method);
    activation.lends = lends;
    activation.visits = visits;
    return activation;
  }

  @Override
  protected void onArgument(Object token, int position, @Nullable Object argument) {
    ((WatchedCall) token).arguments[position] = argument;
  }

  @Override
  protected void onReady(Object token) {
    WatchedCall activation = (WatchedCall) token;
    inAgent(
        () -> {
          if (activation.visits) {
            sharing.visit(activation);
          }
          if (activation.lends) {
            activation.loan = borrowing.callBegan(activation);
          }
        });
  }

  @Override
  protected void onAgain(int site, Object token) {
    WatchedCall activation = (WatchedCall) token;
    activation.overtake(probes.sites.get(site));
    judgeOvertaken(activation);
  }

  @Override
  protected @Nullable Object onMade(Object object, int number, @Nullable Object token) {
    Source site = probes.sites.get(number);
    long ordinal = count(object, site);
    boolean watched = schedule.watches(ordinal);
    if (token == null && !watched) {
      return null;
    }
    WatchedCall activation = token == null ? new WatchedCall(site.method) : (WatchedCall) token;
    if (watched && site.claims(Claim.UNREACHABLE)) {
      inAgent(() -> ledger.contradict(Claim.UNREACHABLE, site, "was made"));
    }
    if (site.claims(Claim.ONCE) && (watched || activation.ran.contains(site))) {
      inAgent(() -> ranOnce(site, activation));
    }
    if (watched && isWorthSampling(site)) {
      inAgent(() -> sample(object, site, ordinal, activation.samples));
    }
    return activation;
  }

  @Override
  protected void onOriginated(Object object, int number) {
    CapturedSite origin = probes.origins.get(number);
    if (origin.awaited.get() > 0) {
      inAgent(() -> ThreadState.current().openCalls.forEach(open -> offer(object, origin, open)));
    }
  }

  @Override
  protected void onMet(Class<?> type, @Nullable Class<?> named, int number) {
    ConditionProbe condition = probes.conditions.get(number);
    if (condition.isSurelyNamedBy(named) && condition.admits(type)) {
      return;
    }
    boolean[] counted = {false};
    inAgent(
        () -> {
          if ((named == null || condition.isInheritedBy(named)) && !condition.admits(type)) {
            condition.meetOther(type);
          }
          counted[0] = true;
        });
    if (!counted[0]) {
      condition.doubt();
    }
  }

  @Override
  protected @Nullable Object onCalling(int number, @Nullable Object token) {
    Call call = probes.calls.get(number);
    if (token != null) {
      onCaught(token);
      call.captures.forEach(((WatchedCall) token)::overtake);
    }
    if (!schedule.watches(call.runs.incrementAndGet())) {
      return token;
    }
    WatchedCall activation = token == null ? new WatchedCall(call.method) : (WatchedCall) token;
    inAgent(
        () -> {
          OpenCall open = new OpenCall(call, activation.samples);
          activation.openCall = open;
          ThreadState.current().openCalls.add(open);
          open.await(1);
          call.watchedRuns.incrementAndGet();
        });
    return activation;
  }

  /**
   * The captures of the turn before are judged only now. Until the origin runs again they may
   * rightly be alive, as the arguments of the call.
   */
  @Override
  protected void onReturned(Object token) {
    onCaught(token);
    judgeOvertaken((WatchedCall) token);
  }

  @Override
  protected void onCaught(Object token) {
    WatchedCall activation = (WatchedCall) token;
    OpenCall open = activation.openCall;
    if (open != null) {
      ThreadState.current().openCalls.remove(open);
      activation.openCall = null;
      open.await(-1);
    }
  }

  @Override
  protected void onLeave(Object token, @Nullable Object outcome) {
    WatchedCall activation = (WatchedCall) token;
    onCaught(activation);
    inAgent(
        () -> {
          sharing.removeAll(activation.samples);
          if (activation.loan != null) {
            borrowing.callEnded(activation, activation.loan, outcome);
          }
          if (!activation.samples.isEmpty()) {
            lifetimes.callEnded(activation, outcome);
          }
        });
  }

  private long count(Object object, Source source) {
    source.bytes.addAndGet(
        switch (source.parts) {
          case NONE -> heap.sizeOf(object);
          case ROWS -> heap.sizeWithRows(object);
          case TEXT -> heap.sizeWithText((String) object);
        });
    return source.objects.incrementAndGet();
  }

  private boolean isWorthSampling(Source source) {
    return source.claims(Claim.ITERATION)
        || (!source.escaped && (schedule.everySite() || source.mustStay()));
  }

  private void ranOnce(Source site, WatchedCall activation) {
    ledger.checked(Claim.ONCE, site);
    if (activation.ran.contains(site)) {
      ledger.contradict(Claim.ONCE, site, "was made twice in one call");
    } else {
      activation.ran.add(site);
    }
  }

  private void offer(Object object, CapturedSite origin, OpenCall open) {
    for (Source capture : open.call.captures) {
      if (capture.origin == origin) {
        long ordinal = count(object, capture);
        if (schedule.watches(ordinal) && isWorthSampling(capture) && open.isRunning()) {
          sample(object, capture, ordinal, open.samples);
        }
      }
    }
  }

  private void sample(Object object, Source source, long ordinal, List<Sample> samples) {
    // A concatenation may give the constant "" in place of a new string.
    if (object instanceof String text && text.isEmpty()) {
      return;
    }
    Sample sample = new Sample(object, source, schedule.collects(ordinal));
    samples.add(sample);
    sharing.add(sample);
    if (source.parts == Source.Parts.ROWS && object instanceof Object[] rows && rows.length > 0) {
      Object row = rows[(int) ((ordinal - 1) % rows.length)];
      if (row != null) {
        sample(row, source, ordinal, samples);
      }
    }
  }

  private void judgeOvertaken(WatchedCall activation) {
    if (!activation.due.isEmpty()) {
      inAgent(() -> lifetimes.turnEnded(activation.due));
      activation.due.clear();
    }
  }

  /** Does some work unless the agent itself ran the woven code. */
  private void inAgent(Runnable work) {
    ThreadState thread = ThreadState.current();
    if (!thread.enter()) {
      return;
    }
    try {
      runOrDrop(work);
    } catch (StackOverflowError | OutOfMemoryError e) {
      // The program is at its limits, perhaps on purpose. The check is dropped.
    } finally {
      thread.exit();
    }
  }

  /** A security manager may refuse the agent anything, and the program must not hear of it. */
  private void runOrDrop(Runnable work) {
    try {
      work.run();
    } catch (RuntimeException | LinkageError e) {
      probes.skip("some checks", "they failed with ".concat(e.getClass().getName()));
    }
  }
}
