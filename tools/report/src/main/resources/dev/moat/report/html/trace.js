// The trace of one route of a site. The state names the route and the step that are chosen.

/**
 * A filter by route chooses that route's trace, until the reader chooses another.
 * @param {Trace[]} traces
 * @returns {Trace | undefined}
 */
function chosenTrace(traces) {
  return traces.find(({ route }) => route === (state.trace || state.route)) ?? traces[0];
}

/**
 * The index of the chosen step.
 * @param {Trace} trace
 */
function chosenStep({ steps }) {
  return Math.max(0, Math.min(steps.length, Number.parseInt(state.step) || 1) - 1);
}

/**
 * @param {Site} site
 * @param {Trace} trace
 * @param {number} [index] by default the last step, at which the objects get out
 */
function chooseStep(site, trace, index = trace.steps.length - 1) {
  const step = Math.max(1, Math.min(trace.steps.length, index + 1));
  amend({ site: siteName(site), trace: trace.route, step: String(step) });
}

/**
 * @param {Site} site
 * @param {Trace[]} traces
 */
function tracePanel(site, traces) {
  const routes = traces.map((trace) =>
    html(
      "button",
      { title: report.meanings.get(trace.route), click: () => chooseStep(site, trace) },
      trace.route,
    ),
  );
  return html(
    "section",
    { class: "card" },
    html(
      "div",
      { class: "heading" },
      html("h3", {}, traces.length === 1 ? "Route" : "Routes"),
      html("span", { id: "routes", role: "group", "aria-label": "Route" }, routes),
    ),
    html("div", { id: "trace", role: "group", "aria-label": "Trace" }),
  );
}

/**
 * @param {Site} site
 * @param {Trace} trace
 */
function drawTrace(site, trace) {
  for (const button of byId("routes").children) {
    button.setAttribute("aria-pressed", String(button.textContent === trace.route));
  }
  const steps = trace.steps.map((step, index) =>
    html(
      "li",
      { click: () => chooseStep(site, trace, index) },
      html("p", {}, prose(step.text.replace(site.type, () => simpleName(site.type)))),
      html("button", { class: "link", title: stackFrame(step) }, methodAndLine(step)),
    ),
  );
  fill(byId("trace"), [
    html("p", { class: "quiet" }, `${trace.route}: ${report.meanings.get(trace.route)}`),
    html("ol", {}, steps),
  ]);
}

/**
 * @param {number} index of the step to mark, or -1
 * @returns {Element | undefined} that step
 */
function markStep(index) {
  const steps = [...document.querySelectorAll("#trace li")];
  steps.forEach((step, i) => step.setAttribute("aria-current", i === index ? "step" : "false"));
  return steps[index];
}
