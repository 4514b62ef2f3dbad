package dev.moat.ipo.query;

import dev.moat.program.codec.Encoder;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/**
 * Something that a solver run asks about the program. A cache entry lists the queries of its run
 * with their answers, and is stale once an answer differs. So a run may learn nothing in any other
 * way.
 *
 * <p>A kind of query is one record, permitted here. It also has a constructor that takes a {@link
 * Decoder} and reads what {@link #write} wrote.
 *
 * @param <A> the type of the answer
 */
public sealed interface Query<A>
    permits IsSubtype,
        IsExactType,
        TargetsOnClass,
        TargetsOnType,
        TargetsByTypeFlow,
        SummaryOf,
        BodyOf,
        DeclaredField,
        ClassInField,
        CauseOfDoubt {
  A evaluate(QuerySource program);

  /** Writes what is asked. */
  void write(Encoder out);

  /** Writes the present answer, or a hash of it. Different answers must give different bytes. */
  void writeAnswer(QuerySource program, Encoder out);

  /** Tells a user that the answer is no longer what it was. */
  String describeChange();

  /** Whether edits or conditions need to know of it, so that it is noted even without a cache. */
  default boolean readsMethod() {
    return false;
  }

  static List<Query<?>> reads(Collection<Query<?>> queries) {
    List<Query<?>> reads = new ArrayList<>();
    for (Query<?> query : queries) {
      if (query.readsMethod()) {
        reads.add(query);
      }
    }
    return List.copyOf(reads);
  }
}
