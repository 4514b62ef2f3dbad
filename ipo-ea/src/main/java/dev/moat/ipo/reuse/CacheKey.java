package dev.moat.ipo.reuse;

import dev.moat.callgraph.Link;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.query.QuerySource;
import dev.moat.ipo.solve.Tier;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Digest;
import dev.moat.program.codec.Encoder;
import dev.moat.program.flow.Step;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * All that is known about a solver run before it starts: the bodies, what their names resolve to,
 * and the summaries of their linked callees. One hash of it all decides whether an entry may fit;
 * short hashes of the parts serve only to say what changed.
 */
final class CacheKey {
  private enum LinkTag {
    AS_WRITTEN,
    FIELD,
    TARGET,
    SKIPPED_TARGET,
    ESCAPES,
    EMPTY_ARRAY,
    TYPED,
    CONSTANT
  }

  private final boolean recursive;
  private final List<MethodContext> callees;
  private final Digest hash;

  /** Of the code, of the links, and then of each callee's summary. */
  private final int[] parts;

  CacheKey(
      List<LinkedBody> members,
      Tier tier,
      Function<LinkedBody, Digest> bodyHashes,
      QuerySource program) {
    Set<MethodContext> applied = new LinkedHashSet<>();
    Encoder out = new Encoder().flag(tier == Tier.FINAL).number(members.size());
    int code = 0;
    for (LinkedBody body : members) {
      Digest bodyHash = bodyHashes.apply(body);
      code = code * 31 + bodyHash.hashCode();
      out.digest(bodyHash).string(body.context().receiver());
      applied.addAll(tier.appliedBy(body));
    }
    int start = out.size();
    members.forEach(body -> writeLinks(body, out));
    int links = out.hashFrom(start);
    if (tier != Tier.FINAL) {
      members.forEach(body -> applied.remove(body.context()));
    }
    this.recursive = members.size() > 1;
    this.callees = List.copyOf(applied);
    this.parts = new int[2 + callees.size()];
    parts[0] = code;
    parts[1] = links;
    for (int i = 0; i < callees.size(); i++) {
      Digest summary = program.calleeHash(callees.get(i));
      parts[2 + i] = summary.hashCode();
      out.digest(summary);
    }
    this.hash = out.toDigest();
  }

  static void writeLinks(LinkedBody body, Encoder out) {
    for (int i = 0; i < body.links().size(); i++) {
      Link link = body.links().get(i);
      String named = ownerNamedBy(body.flow().steps().get(i));
      if (link instanceof Link.Direct direct) {
        MethodContext target = direct.target();
        // A target has the name and descriptor of the call, which the body hash covers.
        out.number((direct.needed() ? LinkTag.TARGET : LinkTag.SKIPPED_TARGET).ordinal());
        out.string(unless(named, target.method().owner())).string(target.receiver());
      } else if (link instanceof Link.Field field) {
        out.number(LinkTag.FIELD.ordinal()).string(unless(named, field.declared().owner()));
      } else if (link instanceof Link.Virtual virtual && !virtual.calls().isEmpty()) {
        out.number(LinkTag.TYPED.ordinal());
      } else if (link instanceof Link.Constant constant) {
        out.number(LinkTag.CONSTANT.ordinal()).string(constant.exactClass());
      } else if (link instanceof Link.Escapes escapes) {
        out.number(LinkTag.ESCAPES.ordinal()).number(escapes.route().ordinal());
      } else {
        out.number(
            (link instanceof Link.EmptyArray ? LinkTag.EMPTY_ARRAY : LinkTag.AS_WRITTEN).ordinal());
      }
    }
  }

  /** Most names resolve in the class that the code names, which then need not be hashed again. */
  private static @Nullable String unless(String named, String owner) {
    return owner.equals(named) ? null : owner;
  }

  private static String ownerNamedBy(Step step) {
    if (step instanceof Step.Call call) {
      return call.method().owner();
    }
    if (step instanceof Step.Load load) {
      return load.field().owner();
    }
    return step instanceof Step.Store store ? store.field().owner() : "";
  }

  void write(Encoder out) {
    out.digest(hash).integers(parts);
  }

  /** Reads the key of an entry. Null if it equals this one, and otherwise the first difference. */
  @Nullable CacheMiss compare(Decoder in) {
    boolean same = in.digest().equals(hash);
    int[] stored = in.integers();
    if (same) {
      return null;
    }
    int part = Arrays.mismatch(stored, parts);
    if (part == 0) {
      return new CacheMiss(
          1,
          recursive ? "the code of its recursive cycle changed" : "its code or its model changed");
    }
    if (part < 2 || part - 2 >= callees.size()) {
      return new CacheMiss(2, "a field, class or method that it names resolves differently");
    }
    return new CacheMiss(3, "the summary of " + callees.get(part - 2).method() + " changed");
  }
}
