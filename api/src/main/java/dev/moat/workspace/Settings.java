package dev.moat.workspace;

import static java.util.stream.Collectors.toSet;

import dev.moat.callgraph.GivenReceivers;
import dev.moat.callgraph.UnseenCode;
import dev.moat.ipo.reuse.ResultCache;
import dev.moat.program.Program;
import dev.moat.program.Sources;
import dev.moat.program.classfile.Member;
import dev.moat.program.codec.Digest;
import dev.moat.program.codec.Encoder;
import dev.moat.program.input.InputException;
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
    int threads,
    Models models,
    List<String> modelTexts,
    boolean hooked,
    Claims claims,
    Purpose purpose,
    ResultCache reuse) {
  /**
   * What the user says of how the program runs.
   *
   * @param entries as the user wrote them
   */
  public record Claims(
      boolean closedWorld, boolean trustsFields, List<String> entries, GivenReceivers receivers) {}

  /** What the verdicts are for, if not for a report. */
  public record Purpose(boolean cutsThrowingPaths, boolean rewrites) {
    public static final Purpose REPORT = new Purpose(false, false);

    public Purpose cuttingThrowingPaths() {
      return new Purpose(true, rewrites);
    }

    public Purpose rewriting() {
      return new Purpose(cutsThrowingPaths, true);
    }
  }

  /** The settings of a program that is derived from this one, and counts its own work. */
  public Settings derive(Purpose other) {
    Claims kept =
        new Claims(
            claims.closedWorld,
            claims.trustsFields && !other.rewrites,
            claims.entries,
            GivenReceivers.NONE);
    return with(kept, other, reuse.withOwnCounter());
  }

  Settings withoutEntries() {
    return with(
        new Claims(claims.closedWorld, claims.trustsFields, List.of(), claims.receivers),
        purpose,
        reuse);
  }

  /** The given receivers describe the code as it was opened. */
  Settings afterEdit() {
    return with(
        new Claims(claims.closedWorld, claims.trustsFields, claims.entries, GivenReceivers.NONE),
        purpose,
        reuse);
  }

  private Settings with(Claims otherClaims, Purpose otherPurpose, ResultCache otherReuse) {
    return new Settings(threads, models, modelTexts, hooked, otherClaims, otherPurpose, otherReuse);
  }

  UnseenCode.Assumptions assumptions(Program program) {
    claims.receivers.check(program);
    Supplier<Set<MethodRef>> resolving =
        () ->
            claims.entries.stream()
                .flatMap(entry -> entryPoints(program, entry).stream())
                .collect(toSet());
    // Every result rests on this, so it must not depend on the other members of their classes.
    Set<MethodRef> methods =
        claims.entries.isEmpty()
            ? Set.of()
            : program.memos().fact("entries", resolving, TreeSet::new).get();
    return new UnseenCode.Assumptions(
        claims.closedWorld, purpose.rewrites, claims.trustsFields, methods, claims.receivers);
  }

  /**
   * The methods that {@code CLASS#NAME} means, or for {@code CLASS} its {@code main}. They may be
   * inherited.
   *
   * @throws InputException if there are none
   */
  private static List<MethodRef> entryPoints(Program program, String entry) {
    String[] parts = entry.split("#", 2);
    String name = parts.length == 2 ? parts[1] : "main";
    String className = parts[0].replace('.', '/');
    List<MethodRef> methods =
        program.hierarchy().ancestry(className).chain().stream()
            .filter(file -> program.isApplicationClass(file.name()))
            .flatMap(file -> file.methods().stream())
            .map(Member::ref)
            .filter(method -> method.name().equals(name))
            .toList();
    if (methods.isEmpty()) {
      throw new InputException(
          "entry point " + entry,
          program.isApplicationClass(className)
              ? "its class has no method " + name
              : "its class is neither an input nor on the class path");
    }
    return methods;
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
            .flag(claims.closedWorld)
            .flag(purpose.cutsThrowingPaths)
            .flag(purpose.rewrites)
            .flag(claims.trustsFields);
    claims.receivers.write(out.list(claims.entries, out::string));
    return out.list(modelTexts, out::string);
  }
}
