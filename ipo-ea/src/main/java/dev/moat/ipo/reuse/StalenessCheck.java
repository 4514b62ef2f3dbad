package dev.moat.ipo.reuse;

import dev.moat.ipo.query.Query;
import dev.moat.ipo.query.QueryCodec;
import dev.moat.ipo.query.QuerySource;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Judges whether a cache entry is stale. A solver run is a function of its {@link CacheKey} and of
 * the answers to its queries. An entry holds both, and is valid if the key is the same and each
 * query, asked again in the same order, gets the same answer.
 *
 * @param keyMiss how the key of the entry differs; null if it does not
 * @param answers those that the queries had, one after the other
 */
record StalenessCheck(@Nullable CacheMiss keyMiss, List<Query<?>> queries, byte[] answers) {
  /** Writes the start of a new entry. */
  static void write(CacheKey key, Collection<Query<?>> queries, QuerySource program, Encoder out) {
    key.write(out);
    out.number(queries.size());
    Encoder answers = new Encoder();
    for (Query<?> query : queries) {
      QueryCodec.write(query, out);
      query.writeAnswer(program, answers);
    }
    out.block(answers.toBytes());
  }

  /** Reads the start of an entry, as far as it can fit a key. */
  static StalenessCheck read(Decoder in, CacheKey key) {
    CacheMiss miss = key.compare(in);
    return miss != null
        ? new StalenessCheck(miss, List.of(), new byte[0])
        : new StalenessCheck(null, in.list(() -> QueryCodec.read(in)), in.block());
  }

  /**
   * Null if the entry is valid. It stops at the first change, so it asks no more than a run would.
   */
  @Nullable CacheMiss check(QuerySource program) {
    if (queries.isEmpty()) {
      return keyMiss;
    }
    Encoder present = new Encoder();
    for (Query<?> query : queries) {
      int start = present.size();
      query.writeAnswer(program, present);
      if (!present.agreesFrom(start, answers)) {
        return new CacheMiss(CacheMiss.WHOLE_KEY, query.describeChange());
      }
    }
    return null;
  }
}
