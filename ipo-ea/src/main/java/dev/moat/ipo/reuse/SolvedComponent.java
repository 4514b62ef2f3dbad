package dev.moat.ipo.reuse;

import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.solve.Tier;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.memo.ValueCodec;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The summaries of a component, in the form that a later run takes on trust.
 *
 * @param tier null if they hold in both tiers, as do those of all that the component calls
 */
public record SolvedComponent(
    List<MethodContext> contexts, @Nullable Tier tier, ResultCache.Members members) {
  public static final ValueCodec<SolvedComponent> CODEC =
      new ValueCodec<>(SolvedComponent::write, SolvedComponent::read);

  private static final List<Tier> TIERS = List.of(Tier.values());

  /** What is asked of a component. */
  public record Key(MethodContext context, Tier tier) {
    public static final ValueCodec<Key> CODEC =
        new ValueCodec<>(
            (key, out) -> key.context.write(out).number(key.tier.ordinal()),
            in -> new Key(MethodContext.read(in), TIERS.get(in.integer())));

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Key that && context.equals(that.context) && tier == that.tier;
    }

    /** The generated hash code would use that of an enum, which differs between JVMs. */
    @Override
    public int hashCode() {
      return context.hashCode() * 31 + tier.ordinal();
    }
  }

  public List<Tier> tiers() {
    return tier == null ? List.of(Tier.LINKED, Tier.RESOLVED) : List.of(tier);
  }

  /** The lower tier comes first, since a thread may always ask for that. */
  public List<Key> keys() {
    List<Key> keys = new ArrayList<>(2);
    for (Tier each : tiers()) {
      for (MethodContext context : contexts) {
        keys.add(new Key(context, each));
      }
    }
    return keys;
  }

  private void write(Encoder out) {
    ResultCodec.writeContexts(contexts, out).number(tier == null ? -1 : tier.ordinal());
    ResultCodec.writeContexts(members.results().get(0).resolved(), out);
    ResultCodec.writeMembers(members, out);
  }

  private static SolvedComponent read(Decoder in) {
    List<MethodContext> contexts = ResultCodec.readContexts(in);
    int tier = in.integer();
    ResultCache.Members members =
        ResultCodec.readMembers(in, ResultCodec.readContexts(in), tier >= 0);
    if (contexts.isEmpty() || contexts.size() != members.results().size()) {
      throw new IllegalArgumentException("a component needs one summary for each member");
    }
    return new SolvedComponent(contexts, tier < 0 ? null : TIERS.get(tier), members);
  }
}
