package dev.moat.api;

import dev.moat.local.facts.MethodDetails;
import dev.moat.local.facts.ProgramPoint;
import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.AbstractValue;
import dev.moat.local.state.EscapeState;
import dev.moat.local.verdict.Refinement;
import dev.moat.program.classfile.Member;
import dev.moat.program.lower.JimpleText;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Marks the Jimple of a method with what is known of each value. */
final class Listings {
  private record Mark(int routes, boolean lent) {}

  private Listings() {}

  static List<ListedStatement> of(Member member, MethodDetails details, Presenter presenter) {
    List<ListedStatement> listing = new ArrayList<>();
    for (JimpleText.Line line : JimpleText.of(details.code())) {
      Mark mark =
          line.parameter() >= 0
              ? parameter(member, details, line.parameter())
              : line.yields() ? value(details, line.ordinal()) : null;
      listing.add(
          new ListedStatement(
              presenter.position(details.code(), line.ordinal()),
              line.label(),
              line.text(),
              mark == null ? null : State.of(mark.routes(), mark.lent()),
              mark == null ? null : Scope.of(Presenter.routes(mark.routes()))));
    }
    return List.copyOf(listing);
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
        routes |= Presenter.pack(Set.of(Route.STATIC));
      }
    }
    return new Mark(routes, lent);
  }
}
