package dev.moat.ipo.reuse;

import static java.util.Objects.requireNonNull;

import dev.moat.cache.EntryCache;
import dev.moat.callgraph.Component;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.Unit;
import dev.moat.ipo.extract.Findings;
import dev.moat.ipo.extract.Solved;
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
 * Looks for a result in the cache, and otherwise computes and stores it. {@link Staleness} says
 * which entries can be used. Callees count by the hash of their summary, so a change stops
 * spreading where a summary comes out as it was.
 */
public final class Reuse {
  private static final int ANY_TIER = -1;

  private enum Slot {
    FLOW,
    SUMMARIES,
    FINDINGS,
    LATER_PASS
  }

  private final @Nullable EntryCache cache;
  private final Tally tally;

  /** The findings of a method, and the targets that were found while solving it. */
  public record Closed(Findings findings, List<Unit> settled) {}

  /** The results for the members of a component, in its order. */
  public record Members(List<Stamped> results, boolean tierMattered) {}

  /** One solver run that may be skipped. */
  private record Job(
      Slot slot,
      List<LinkedBody> members,
      Tier tier,
      Function<LinkedBody, Digest> bodyHashes,
      QuerySource program) {}

  /** Without a cache, everything is computed and nothing is hashed. */
  public Reuse(@Nullable EntryCache cache, Tally tally) {
    this.cache = cache;
    this.tally = tally;
  }

  /** The same cache, for work that is counted apart. */
  public Reuse withOwnTally() {
    return new Reuse(cache, new Tally((method, reason) -> {}));
  }

  public Tally tally() {
    return tally;
  }

  public boolean hasCache() {
    return cache != null;
  }

  /** The flow of some code. It depends on the body hash alone. */
  public Flow flow(Code code, @Nullable Digest bodyHash) {
    if (cache == null || bodyHash == null) {
      tally.bodyBuilt();
      return Lowering.lower(code);
    }
    Unit unit = Unit.of(code.method());
    for (byte[] entry : cache.find(shelf(unit), slot(Slot.FLOW, unit))) {
      Flow stored = decode(() -> readFlow(new Decoder(entry), bodyHash));
      if (stored != null) {
        return stored;
      }
    }
    Flow flow = flow(code, null);
    cache.add(
        shelf(unit),
        slot(Slot.FLOW, unit),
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
    SummariesProduct product = new SummariesProduct(component, tier, cache != null);
    Flow.Failure failure = component.members().get(0).flow().failure();
    if (failure != null) {
      return new Members(List.of(product.stamp(Solved.unknown(failure.route()), List.of())), false);
    }
    return obtain(new Job(Slot.SUMMARIES, component.members(), tier, bodyHashes, program), product);
  }

  public Closed findings(
      LinkedBody body, Function<LinkedBody, Digest> bodyHashes, QuerySource program) {
    return obtain(
        new Job(Slot.FINDINGS, List.of(body), Tier.CLOSED, bodyHashes, program),
        new FindingsProduct(body));
  }

  /** The result of a later pass over a body. */
  public <T> Pass.Result<T> pass(
      LinkedBody body, Function<LinkedBody, Digest> bodyHashes, QuerySource program, Pass<T> pass) {
    Function<LinkedBody, Digest> described =
        own -> {
          Encoder out = new Encoder().digest(bodyHashes.apply(own));
          pass.describe(out);
          return out.toDigest();
        };
    return obtain(
        new Job(Slot.LATER_PASS, List.of(body), Tier.CLOSED, described, program),
        new PassProduct<>(pass));
  }

  public static Digest hashWithLinks(LinkedBody body, Digest bodyHash) {
    Encoder out = new Encoder().digest(bodyHash);
    Premises.writeLinks(body, out);
    return out.toDigest();
  }

  private void count(Job job, @Nullable String reason) {
    for (LinkedBody body : job.members()) {
      MethodRef method = body.unit().method();
      if (job.slot() == Slot.LATER_PASS) {
        tally.refined(reason != null);
      } else if (reason == null) {
        tally.reused(method);
      } else {
        tally.analysed(method, reason);
      }
    }
  }

  private <T> T obtain(Job job, Product<T> product) {
    if (cache == null) {
      count(job, "there is no cache");
      return product.compute(new QueryRecorder(job.program(), false));
    }
    Unit first = job.members().get(0).unit();
    long slot = slot(job.slot(), first);
    Premises premises = new Premises(job.members(), job.tier(), job.bodyHashes(), job.program());
    Miss miss = Miss.ABSENT;
    for (byte[] bytes : cache.find(shelf(first), slot)) {
      Entry<T> entry = decode(() -> read(new Decoder(bytes), job.tier(), premises, product));
      Miss difference = entry == null ? Miss.ABSENT : entry.staleness().check(job.program());
      if (entry != null && difference == null) {
        count(job, null);
        return requireNonNull(entry.result());
      }
      miss = miss.orCloser(requireNonNull(difference));
    }
    count(job, miss.reason());
    QueryRecorder recorder = new QueryRecorder(job.program(), true);
    T result = product.compute(recorder);
    Encoder out =
        new Encoder().number(product.holdsInAnyTier(result) ? ANY_TIER : job.tier().ordinal());
    Staleness.write(premises, recorder.queries(), job.program(), out);
    product.write(result, out);
    cache.add(shelf(first), slot, out.toBytes());
    return result;
  }

  /** A decoded entry. It has no result if its key differs. */
  private record Entry<T>(Staleness staleness, @Nullable T result) {}

  /** Null if the entry is for another tier. */
  private static <T> @Nullable Entry<T> read(
      Decoder in, Tier tier, Premises premises, Product<T> product) {
    int storedTier = in.integer();
    if (storedTier != ANY_TIER && storedTier != tier.ordinal()) {
      return null;
    }
    Staleness staleness = Staleness.read(in, premises);
    return new Entry<>(
        staleness,
        staleness.keyMiss() == null
            ? product.read(in, staleness.queries(), storedTier == ANY_TIER)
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
   * A specialised unit goes with its receiver, or the shelf of {@code Throwable} would never stop
   * growing.
   */
  private static String shelf(Unit unit) {
    String type = Objects.requireNonNullElse(unit.receiver(), unit.method().owner());
    return Objects.requireNonNullElse(Lambda.hostOf(type), type);
  }

  /** Units that collide only share a slot, since every entry names its own body. */
  private static long slot(Slot kind, Unit unit) {
    return (long) unit.hashCode() << Integer.SIZE | kind.ordinal();
  }
}
