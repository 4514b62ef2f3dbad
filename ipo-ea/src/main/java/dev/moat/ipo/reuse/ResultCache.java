package dev.moat.ipo.reuse;

import static java.util.Objects.requireNonNull;

import dev.moat.cache.EntryCache;
import dev.moat.callgraph.Component;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.extract.BottomUpVerdicts;
import dev.moat.ipo.extract.SummaryResult;
import dev.moat.ipo.query.Query;
import dev.moat.ipo.query.QueryRecorder;
import dev.moat.ipo.query.QuerySource;
import dev.moat.ipo.solve.Tier;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Digest;
import dev.moat.program.codec.Encoder;
import dev.moat.program.flow.Flow;
import dev.moat.program.flow.FlowCodec;
import dev.moat.program.lower.Lowering;
import dev.moat.program.symbol.MethodRef;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Looks for a result in the cache, and otherwise computes and stores it. {@link StalenessCheck}
 * says which entries can be used. Callees count by the hash of their summary, so a change stops
 * spreading where a summary comes out as it was.
 */
public final class ResultCache {
  private static final int ANY_TIER = -1;

  private enum Slot {
    FLOW,
    SUMMARIES,
    VERDICTS,
    LATER_PASS
  }

  private final @Nullable EntryCache cache;
  private final WorkCounter counter;

  /** The bottom-up verdicts of a method, and the queries about other methods that they rest on. */
  public record FinalResult(BottomUpVerdicts bottomUp, List<Query<?>> reads) {}

  /**
   * The results for the members of a component, in its order.
   *
   * @param encoded the stored form of their summaries; empty if there is no cache
   */
  public record Members(List<HashedSummary> results, List<byte[]> encoded, boolean tierMattered) {}

  /** One solver run that may be skipped. */
  private record Job(
      Slot slot,
      List<LinkedBody> members,
      Tier tier,
      Function<LinkedBody, Digest> bodyHashes,
      QuerySource program) {}

  /** Without a cache, everything is computed and nothing is hashed. */
  public ResultCache(@Nullable EntryCache cache, WorkCounter counter) {
    this.cache = cache;
    this.counter = counter;
  }

  /** The same cache, for work that is counted apart. */
  public ResultCache withOwnCounter() {
    return new ResultCache(cache, new WorkCounter((method, reason) -> {}));
  }

  public WorkCounter counter() {
    return counter;
  }

  public @Nullable EntryCache entries() {
    return cache;
  }

  public boolean hasCache() {
    return cache != null;
  }

  /** The flow of some code. It depends on the body hash alone. */
  public Flow flow(Code code, @Nullable Digest bodyHash) {
    if (cache == null || bodyHash == null) {
      counter.bodyBuilt();
      return Lowering.lower(code);
    }
    MethodContext context = MethodContext.of(code.method());
    for (byte[] entry : cache.find(bucket(context), slot(Slot.FLOW, context))) {
      Flow stored = decode(() -> readFlow(new Decoder(entry), bodyHash));
      if (stored != null) {
        return stored;
      }
    }
    Flow flow = flow(code, null);
    cache.add(
        bucket(context),
        slot(Slot.FLOW, context),
        FlowCodec.write(flow, new Encoder().digest(bodyHash)).toBytes());
    return flow;
  }

  private static @Nullable Flow readFlow(Decoder in, Digest bodyHash) {
    return in.digest().equals(bodyHash) ? FlowCodec.read(in) : null;
  }

  public Members summaries(
      Component component,
      Tier tier,
      Function<LinkedBody, Digest> bodyHashes,
      QuerySource program) {
    SummaryComputation computation = new SummaryComputation(component, tier, cache != null);
    Flow.Failure failure = component.members().get(0).flow().failure();
    if (failure != null) {
      return computation.members(List.of(SummaryResult.unknown(failure.route())), List.of(), false);
    }
    return obtain(
        new Job(Slot.SUMMARIES, component.members(), tier, bodyHashes, program), computation);
  }

  public FinalResult bottomUp(
      LinkedBody body, Function<LinkedBody, Digest> bodyHashes, QuerySource program) {
    return obtain(
        new Job(Slot.VERDICTS, List.of(body), Tier.FINAL, bodyHashes, program),
        new VerdictComputation(body));
  }

  /** The result of a later pass over a body. */
  public <T> CachedPass.Result<T> pass(
      LinkedBody body,
      Function<LinkedBody, Digest> bodyHashes,
      QuerySource program,
      CachedPass<T> pass) {
    Function<LinkedBody, Digest> described =
        own -> {
          Encoder out = new Encoder().digest(bodyHashes.apply(own));
          pass.describe(out);
          return out.toDigest();
        };
    return obtain(
        new Job(Slot.LATER_PASS, List.of(body), Tier.FINAL, described, program),
        new PassComputation<>(pass));
  }

  public static Digest hashWithLinks(LinkedBody body, Digest bodyHash) {
    Encoder out = new Encoder().digest(bodyHash);
    CacheKey.writeLinks(body, out);
    return out.toDigest();
  }

  private void count(Job job, @Nullable String reason) {
    for (LinkedBody body : job.members()) {
      MethodRef method = body.context().method();
      if (job.slot() == Slot.LATER_PASS) {
        counter.refined(reason != null);
      } else if (reason == null) {
        counter.reused(method);
      } else {
        counter.analysed(method, reason);
      }
    }
  }

  private <T> T obtain(Job job, Computation<T> computation) {
    if (cache == null) {
      count(job, "there is no cache");
      return computation.compute(new QueryRecorder(job.program(), false));
    }
    MethodContext first = job.members().get(0).context();
    long slot = slot(job.slot(), first);
    CacheKey key = new CacheKey(job.members(), job.tier(), job.bodyHashes(), job.program());
    CacheMiss miss = CacheMiss.ABSENT;
    for (byte[] bytes : cache.find(bucket(first), slot)) {
      Entry<T> entry = decode(() -> read(new Decoder(bytes), job.tier(), key, computation));
      CacheMiss difference =
          entry == null ? CacheMiss.ABSENT : entry.staleness().check(job.program());
      if (entry != null && difference == null) {
        count(job, null);
        return requireNonNull(entry.result());
      }
      miss = miss.orCloser(requireNonNull(difference));
    }
    count(job, miss.reason());
    QueryRecorder recorder = new QueryRecorder(job.program(), true);
    T result = computation.compute(recorder);
    Encoder out =
        new Encoder().number(computation.holdsInAnyTier(result) ? ANY_TIER : job.tier().ordinal());
    StalenessCheck.write(key, recorder.queries(), job.program(), out);
    computation.write(result, out);
    cache.add(bucket(first), slot, out.toBytes());
    return result;
  }

  /** A decoded entry. It has no result if its key differs. */
  private record Entry<T>(StalenessCheck staleness, @Nullable T result) {}

  /** Null if the entry is for another tier. */
  private static <T> @Nullable Entry<T> read(
      Decoder in, Tier tier, CacheKey key, Computation<T> computation) {
    int storedTier = in.integer();
    if (storedTier != ANY_TIER && storedTier != tier.ordinal()) {
      return null;
    }
    StalenessCheck staleness = StalenessCheck.read(in, key);
    return new Entry<>(
        staleness,
        staleness.keyMiss() == null
            ? computation.read(in, staleness.queries(), storedTier == ANY_TIER)
            : null);
  }

  private <T> @Nullable T decode(Supplier<@Nullable T> decoding) {
    try {
      return decoding.get();
    } catch (RuntimeException malformed) {
      requireNonNull(cache).reportDamage();
      return null;
    }
  }

  /**
   * A specialised context goes with its receiver's class, or the bucket of {@code Throwable} would
   * never stop growing.
   */
  private static String bucket(MethodContext context) {
    String type = Objects.requireNonNullElse(context.receiver(), context.method().owner());
    return Lambda.hostOrSelf(type);
  }

  /** Contexts whose hashes collide only share a slot, since every entry names its own body. */
  private static long slot(Slot kind, MethodContext context) {
    return (long) context.hashCode() << Integer.SIZE | kind.ordinal();
  }
}
