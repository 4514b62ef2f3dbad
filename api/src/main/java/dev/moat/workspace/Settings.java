package dev.moat.workspace;

import dev.moat.ipo.reuse.ResultCache;
import dev.moat.program.Sources;
import dev.moat.program.codec.Digest;
import dev.moat.program.codec.Encoder;
import dev.moat.summaries.model.Models;
import java.util.List;

/**
 * All about an open program that no edit changes.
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
        reuse.withOwnCounter());
  }

  /**
   * A hash of everything that decides the report on some sources, apart from a client's summaries.
   */
  Digest fingerprint(Sources sources) {
    Encoder out =
        new Encoder()
            .digest(AnalysisVersion.digest())
            .flag(closedWorld)
            .flag(cutsThrowingPaths)
            .flag(forRewriting);
    return out.list(modelTexts, out::string).digest(sources.digest()).toDigest();
  }
}
