package dev.moat.workspace;

import dev.moat.local.facts.MethodDetails;
import dev.moat.local.facts.ProgramPoint;
import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.AbstractValue;
import dev.moat.local.state.EscapeState;
import dev.moat.local.verdict.Refinement;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.lower.JimpleText;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A line of the Jimple of a method, with what is known of its value, if it has one. */
public record MarkedLine(JimpleText.Line line, @Nullable Mark mark) {
  /** How far a value gets, and whether a call that remains receives it. */
  public record Mark(int routes, boolean lent) {}

  public static List<MarkedLine> of(Member member, MethodDetails details) {
    List<MarkedLine> listing = new ArrayList<>();
    for (JimpleText.Line line : JimpleText.of(details.code())) {
      Mark mark =
          line.parameter() >= 0
              ? parameter(member, details, line.parameter())
              : line.yields() ? value(details, line.ordinal()) : null;
      listing.add(new MarkedLine(line, mark));
    }
    return listing;
  }

  private static @Nullable Mark parameter(Member member, MethodDetails details, int position) {
    return details.bottomUp().parametersOf(member).stream()
        .filter(parameter -> parameter.position() == position)
        .map(parameter -> new Mark(parameter.routes(), parameter.passedToCall()))
        .findFirst()
        .orElse(null);
  }

  private static @Nullable Mark value(MethodDetails details, int at) {
    Refinement.Verdict site = details.refinement().sites().get(at);
    ProgramPoint point = details.point(at);
    AbstractValue value = point == null ? null : point.result();
    if (site != null || value == null || !value.isReference() || value.isNull()) {
      return site == null ? null : new Mark(site.routes(), site.passedToCall());
    }
    int routes = 0;
    boolean lent = false;
    for (AbstractObject object : value.objects()) {
      if (object.isLocal()) {
        routes |= details.routesOf(object);
        lent |= object.escape().is(EscapeState.Trait.PASSED_TO_CALL) || object.escape().escapes();
      } else if (object.isObject()) {
        routes |= EscapeRoute.STATIC.bit();
      }
    }
    return new Mark(routes, lent);
  }
}
