package dev.moat.ipo;

import dev.moat.callgraph.MethodContext;
import dev.moat.callgraph.UnseenCode;
import dev.moat.ipo.extract.BottomUpVerdicts;
import dev.moat.ipo.reuse.ResultCache;
import dev.moat.ipo.reuse.WorkCounter;
import dev.moat.ipo.solve.Tier;
import dev.moat.program.SourceProgram;
import dev.moat.program.classfile.Member;
import dev.moat.program.classfile.Site;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.FlowText;
import dev.moat.program.symbol.Types;
import dev.moat.summaries.Summary;
import dev.moat.summaries.SummaryText;
import dev.moat.summaries.model.Models;
import java.util.List;

/** The bottom-up pass over one Java source, in the open world, with its results as text. */
public record AnalysedSource(SourceProgram source, Engine engine) {
  public static AnalysedSource of(String source) {
    return of(source, new ResultCache(null, new WorkCounter((method, reason) -> {})));
  }

  public static AnalysedSource of(String text, ResultCache cache) {
    SourceProgram source = SourceProgram.compile(text);
    UnseenCode.Assumptions openWorld = UnseenCode.Assumptions.OPEN;
    Models jdkModels = new Models(List.of(), null);
    return new AnalysedSource(source, new Engine(source.program(), openWorld, jdkModels, cache));
  }

  public Summary summary(String method, Tier tier) {
    return engine.summaries.solved(MethodContext.of(source.method(method)), tier).summary();
  }

  public String summaryText(String method, Tier tier) {
    return SummaryText.of(summary(method, tier), source.member(method));
  }

  /** One line for each reference parameter, site and capture of a method. */
  public String verdicts(String method) {
    Member member = source.member(method);
    MethodVerdicts verdicts = engine.verdicts(member.ref());
    StringBuilder text = new StringBuilder();
    for (BottomUpVerdicts.Parameter parameter : verdicts.bottomUp().parametersOf(member)) {
      text.append(member.parameterName(parameter.position()))
          .append(": " + scope(parameter.routes()) + "\n");
    }
    for (Site site : source.code(method).sites()) {
      text.append("new " + Types.simpleName(site.type()))
          .append(": " + scope(verdicts.bottomUp().routesOf(site.ordinal())) + "\n");
    }
    for (MethodVerdicts.Capture capture : verdicts.captures()) {
      text.append("captures " + Types.simpleName(capture.type()))
          .append(" from " + capture.allocator().shortName() + "\n");
    }
    return text.toString();
  }

  /** The scope that some packed routes amount to, and those routes. */
  public static String scope(int routes) {
    if (routes == 0) {
      return "frame";
    }
    return (EscapeRoute.isGlobal(routes) ? "global" : "caller") + " by " + FlowText.routes(routes);
  }
}
