package dev.moat.workspace;

import static java.util.stream.Collectors.toSet;

import dev.moat.callgraph.GivenReceivers;
import dev.moat.callgraph.UnseenCode;
import dev.moat.ipo.reuse.ResultCache;
import dev.moat.program.Program;
import dev.moat.program.Sources;
import dev.moat.program.codec.Digest;
import dev.moat.program.codec.Encoder;
import dev.moat.program.symbol.MethodRef;
import dev.moat.summaries.model.Models;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;

/**
 * All about an open program but its classes.
 *
 * @param modelTexts what the models were parsed from
 * @param hooked whether a client supplies summaries, which no hash can cover
 */
public record Settings(
    boolean closedWorld,
    int threads,
    Models models,
    List<String> modelTexts,
    boolean hooked,
    boolean cutsThrowingPaths,
    boolean forRewriting,
    boolean trustsFields,
    List<String> entries,
    GivenReceivers receivers,
    ResultCache reuse) {
  /** The settings of a program that is derived from this one, and counts its own work. */
  public Settings derive(boolean cutting, boolean rewriting) {
    return new Settings(
        closedWorld,
        threads,
        models,
        modelTexts,
        hooked,
        cutting,
        rewriting,
        trustsFields && !rewriting,
        entries,
        GivenReceivers.NONE,
        reuse.withOwnCounter());
  }

  /** The same, with other claims about how the program runs. */
  Settings with(List<String> otherEntries, GivenReceivers otherReceivers) {
    return new Settings(
        closedWorld,
        threads,
        models,
        modelTexts,
        hooked,
        cutsThrowingPaths,
        forRewriting,
        trustsFields,
        otherEntries,
        otherReceivers,
        reuse);
  }

  /** Whether it serves a check or a rewrite, which have no use for conditional verdicts. */
  boolean isDerived() {
    return cutsThrowingPaths || forRewriting;
  }

  UnseenCode.Assumptions assumptions(Program program) {
    receivers.check(program);
    Supplier<Set<MethodRef>> resolving =
        () ->
            entries.stream().flatMap(entry -> program.entryPoints(entry).stream()).collect(toSet());
    // Every result rests on this, so it must not depend on the other members of their classes.
    Set<MethodRef> methods =
        entries.isEmpty()
            ? Set.of()
            : program.memos().fact("entries", resolving, TreeSet::new).get();
    return new UnseenCode.Assumptions(closedWorld, forRewriting, trustsFields, methods, receivers);
  }

  /**
   * A hash of everything that decides the report on some sources, apart from a client's summaries.
   */
  Digest fingerprint(Sources sources) {
    return describe().digest(sources.digest()).toDigest();
  }

  /** The part of it that is not in the sources. */
  Encoder describe() {
    Encoder out =
        new Encoder()
            .digest(AnalysisVersion.digest())
            .flag(closedWorld)
            .flag(cutsThrowingPaths)
            .flag(forRewriting)
            .flag(trustsFields);
    receivers.write(out.list(entries, out::string));
    return out.list(modelTexts, out::string);
  }
}
