package dev.moat.server.job;

import dev.moat.server.store.JobRecord;
import dev.moat.server.store.JobRecord.State;
import dev.moat.server.store.JobStore;
import dev.moat.server.store.Limits;
import dev.moat.server.store.Log;
import dev.moat.server.store.RefusedRequest;
import dev.moat.server.store.RefusedRequest.Reason;
import dev.moat.server.store.Scratch;
import dev.moat.server.store.Upload;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * All jobs, and every change of their state. Changes hold this object's lock, and reach the store
 * before any client can see them. Looking a job up takes no lock.
 */
public final class Jobs {
  /** A job that was running at this many deaths of the service may be their cause. */
  private static final int MAX_ATTEMPTS = 2;

  /** Fills a scratch directory with the files of a job. */
  public interface Receiver {
    Upload receive(Scratch scratch) throws IOException;
  }

  private final JobStore store;
  private final Limits limits;
  private final Log log;
  private final Map<String, Job> all = new ConcurrentHashMap<>();
  private final Queue<Job> queue = new ArrayDeque<>();
  private final Set<Object> reserved = new HashSet<>();
  private final Footprint footprint = new Footprint();
  private long nextNumber;
  private boolean stopped;

  /** Takes up the jobs of a store where the last service left them. */
  public Jobs(JobStore store, Limits limits, Log log) throws IOException {
    this.store = store;
    this.limits = limits;
    this.log = log;
    for (JobRecord record : store.load(log)) {
      Job job = enter(record);
      if (record.state() == State.RUNNING && record.attempts() >= MAX_ATTEMPTS) {
        String message = "the service died twice while this job ran, so it is not run again";
        change(job, record.failed(new RefusedRequest(Reason.INTERRUPTED, message)));
      } else if (!record.state().isFinal()) {
        job.become(record.with(State.QUEUED, record.attempts()));
        queue.add(job);
      }
    }
    expire();
  }

  public Job find(String id) {
    Job job = all.get(id);
    if (job == null) {
      throw new RefusedRequest(Reason.NOT_FOUND, "there is no job '" + id + "'");
    }
    return job;
  }

  public Collection<Job> all() {
    return Collections.unmodifiableCollection(all.values());
  }

  public long storedBytes() {
    return footprint.bytes();
  }

  /** Queues a job. Its place is reserved first, so that a full service reads no upload. */
  public Job submit(Receiver receiver) throws IOException {
    Object place = reserve();
    try (Scratch scratch = store.scratch()) {
      return add(receiver.receive(scratch), scratch, place);
    } finally {
      release(place);
    }
  }

  private synchronized Object reserve() throws IOException {
    expire();
    if (queue.size() + reserved.size() >= limits.queue()) {
      throw new RefusedRequest(
          Reason.QUEUE_FULL,
          "the queue is at its limit of " + limits.queue() + " jobs; try again later");
    }
    if (all.size() + reserved.size() >= limits.jobs()) {
      throw storeFull(limits.jobs() + " jobs");
    }
    if (footprint.bytes() >= limits.storedBytes()) {
      throw storeFull(Limits.describe(limits.storedBytes()));
    }
    Object place = new Object();
    reserved.add(place);
    return place;
  }

  private synchronized void release(Object place) {
    reserved.remove(place);
  }

  private synchronized Job add(Upload upload, Scratch files, Object place) throws IOException {
    release(place);
    if (footprint.bytesWith(upload) > limits.storedBytes()) {
      throw storeFull(Limits.describe(limits.storedBytes()));
    }
    JobRecord record = JobRecord.queued(UUID.randomUUID().toString(), nextNumber, upload);
    store.add(record, files);
    Job job = enter(record);
    queue.add(job);
    notifyAll();
    return job;
  }

  private static RefusedRequest storeFull(String limit) {
    return new RefusedRequest(
        Reason.STORE_FULL, "the store would pass its limit of " + limit + "; delete some jobs");
  }

  private Job enter(JobRecord record) {
    Job job = new Job(record);
    all.put(record.id(), job);
    footprint.put(record, store.reportBytes(record));
    nextNumber = record.number() + 1;
    return job;
  }

  /** Ends a job that has not finished. If it is running, its analysis stops at the next method. */
  public synchronized void cancel(Job job) throws IOException {
    State state = job.record().state();
    if (!state.isFinal()) {
      change(job, job.record().cancelled());
      queue.remove(job);
    } else if (state != State.CANCELLED) {
      throw new RefusedRequest(
          Reason.FINISHED, "the job has finished; its state is " + state.label());
    }
  }

  public synchronized void delete(Job job) throws IOException {
    JobRecord record = job.record();
    store.delete(record);
    all.remove(record.id());
    queue.remove(job);
    if (!record.state().isFinal()) {
      job.become(record.cancelled());
    }
    footprint.remove(record);
    if (!footprint.holds(record.upload())) {
      store.delete(record.upload());
    }
  }

  /** Keeps the HTML report of a job, unless the job was deleted meanwhile. */
  public synchronized void keepHtml(JobRecord record, Path finished) throws IOException {
    find(record.id());
    store.place(finished, store.html(record));
    footprint.put(record, store.reportBytes(record));
  }

  private void expire() throws IOException {
    long cutOff = System.currentTimeMillis() - Duration.ofDays(limits.keepDays()).toMillis();
    for (Job job : all.values()) {
      Long finished = job.record().finished();
      if (finished != null && finished < cutOff) {
        delete(job);
      }
    }
  }

  /** Waits for the oldest job and marks it as running. Null once the service stops. */
  synchronized @Nullable Job take() throws InterruptedException {
    while (queue.isEmpty() && !stopped) {
      wait();
    }
    if (stopped) {
      return null;
    }
    Job job = queue.remove();
    force(job, job.record().with(State.RUNNING, job.record().attempts() + 1));
    return job;
  }

  synchronized void complete(Job job, JobRecord.Result result, Path report) throws IOException {
    if (job.record().state() == State.RUNNING) {
      JobRecord record = job.record().done(result);
      store.place(report, store.json(record));
      footprint.put(record, store.reportBytes(record));
      change(job, record);
    }
  }

  synchronized void fail(Job job, RefusedRequest cause) {
    if (job.record().state() == State.RUNNING) {
      force(job, job.record().failed(cause));
    }
  }

  /** Starts no more jobs. The one that runs is left queued for the next service. */
  synchronized void stop() {
    stopped = true;
    for (Job job : all.values()) {
      if (job.record().state() == State.RUNNING) {
        force(job, job.record().with(State.QUEUED, job.record().attempts() - 1));
      }
      job.wake();
    }
    notifyAll();
  }

  private void change(Job job, JobRecord next) throws IOException {
    store.save(next);
    job.become(next);
  }

  /** For changes that nobody can be refused. If one is not stored, a restart runs the job again. */
  private void force(Job job, JobRecord next) {
    try {
      store.save(next);
    } catch (IOException | OutOfMemoryError e) {
      log.warn("job " + next.id() + ": cannot save its state: " + e);
    } finally {
      job.become(next);
    }
  }
}
