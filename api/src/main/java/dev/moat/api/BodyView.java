package dev.moat.api;

import dev.moat.ipo.trace.TraceStep;
import dev.moat.local.facts.MethodDetails;
import dev.moat.workspace.RouteTrace;

/**
 * The code whose analysis answers for a body, and how its instructions are shown.
 *
 * @param own whether it is the program's own code, which has offsets and which type flow has seen
 */
record BodyView(Presenter presenter, MethodDetails details, boolean own) {
  Position position(int ordinal) {
    Position inCode = presenter.position(details.code(), ordinal);
    return own ? inCode : new Position(inCode.method(), -1, inCode.file(), inCode.line());
  }

  Trace.Step step(TraceStep step) {
    return new Trace.Step(
        step.method().equals(details.code().method())
            ? position(step.at())
            : presenter.position(step.method(), step.at()),
        step.text());
  }

  Trace trace(RouteTrace trace) {
    return new Trace(
        Route.valueOf(trace.route().name()), trace.steps().stream().map(this::step).toList());
  }
}
