// One site: its verdict and trace beside its source, and its graph.

/** @type {{site: Site, graph: Explanation, trace: Trace | undefined} | undefined} */
let shown;

/** A reader who folds the graph away wants it so for the next site too. */
let graphIsOpen = true;

function backButton() {
  return html("button", { class: "link back", click: backToList }, "← All sites");
}

/** @param {Site} site */
function siteHeading(site) {
  const { kind, scope } = site.verdict;
  return html(
    "div",
    { class: "site-heading" },
    html(
      "div",
      { class: "title" },
      backButton(),
      html("h2", { title: site.type }, simpleName(site.type)),
      (kind === "lambda" || kind === "concat") && html("span", { class: "quiet" }, kind),
      badge(scope),
      html("span", { class: "quiet" }, report.meanings.get(scope)),
      siteLink(site),
    ),
    html("p", { class: "where", title: siteName(site) }, stackFrame(site)),
  );
}

/** @param {Explanation} graph */
function graphPanel({ truncated }) {
  const legend = html(
    "span",
    { class: "legend" },
    truncated && html("span", { title: "More holders or calls are left out" }, "in part"),
    ["object", "holder", "call"].map((kind) => html("span", {}, html("i", { class: kind }), kind)),
  );
  const panel = html(
    "details",
    { class: "card graph-panel", toggle: () => (graphIsOpen = panel.open) },
    html("summary", { class: "heading" }, html("h3", {}, "Escape graph"), legend),
    html("div", { id: "graph", tabindex: 0, role: "group", "aria-label": "Escape graph" }),
  );
  panel.open = graphIsOpen;
  return panel;
}

function sourcePanel() {
  return html(
    "section",
    { class: "card source-panel" },
    html(
      "div",
      { class: "heading" },
      html("h3", {}, "Source"),
      html("span", { id: "source-name" }),
    ),
    html("div", {
      id: "source",
      class: "listing",
      tabindex: 0,
      role: "group",
      "aria-label": "Source",
    }),
  );
}

/**
 * Shows a line that is no step of a trace.
 * @param {Place} place
 * @param {Site} site
 */
function showPlace(place, site) {
  markStep(-1);
  drawSource(place, site);
}

/**
 * What a click on a node of the graph does: it chooses its step, in the chosen trace if it can.
 * @param {GraphNode} node
 * @returns {(() => void) | undefined}
 */
function nodeAction(node) {
  if (!shown) {
    return undefined;
  }
  const { site, graph } = shown;
  for (const trace of shown.trace ? [shown.trace, ...graph.traces] : []) {
    const index =
      node.kind === "exit"
        ? trace.steps.findLastIndex(() => trace.route === node.label)
        : stepOfNode(node, trace);
    if (index >= 0) {
      return () => chooseStep(site, trace, index);
    }
  }
  return node.line ? () => showPlace(node, site) : undefined;
}

/**
 * A line may have several steps. The first of a trace makes the object, and no other node.
 * @param {GraphNode} node
 * @param {Trace} trace
 */
function stepOfNode({ kind, method, line, label }, { steps }) {
  if (kind === "object") {
    return 0;
  }
  const here = steps.filter((step, i) => i > 0 && step.method === method && step.line === line);
  return steps.indexOf(here.find((step) => step.text.includes(label)) ?? here[0]);
}

/** Scrolls the graph, and nothing around it, to the end of the chosen route. */
function revealExit() {
  const box = byId("graph").getBoundingClientRect();
  const exit = document.querySelector(".exit.active")?.getBoundingClientRect() ?? box;
  byId("graph").scrollBy(
    exit.right + 2 * MARGIN - box.right,
    exit.bottom + 2 * MARGIN - box.bottom,
  );
}

function showNextRoute() {
  if (shown?.trace && isInSight("detail")) {
    const { traces } = shown.graph;
    chooseStep(shown.site, traces[(traces.indexOf(shown.trace) + 1) % traces.length]);
  }
}

/** @param {number} steps */
function moveInTrace(steps) {
  if (shown?.trace && isInSight("detail")) {
    chooseStep(shown.site, shown.trace, chosenStep(shown.trace) + steps);
  }
}

/**
 * Every box that scrolls is made anew, so a site starts at its top.
 * @param {Site} site
 * @param {Explanation} graph
 */
function drawPanels(site, graph) {
  const hadFocus = byId("detail").contains(document.activeElement);
  const places = [site, ...graph.traces.flatMap((trace) => trace.steps)];
  byId("detail").className = site.verdict.scope;
  byId("detail").classList.toggle("sourceless", !places.some(hasSource));
  const story = html(
    "div",
    { class: "story" },
    verdictCard(site),
    graph.traces.length > 0 && tracePanel(site, graph.traces),
  );
  fill(byId("detail"), [
    html("div", { class: "reading" }, siteHeading(site), story, graphPanel(graph)),
    sourcePanel(),
  ]);
  if (hadFocus) {
    byId("detail").focus();
  }
}

/** @param {Site | undefined} site */
function drawDetail(site) {
  if (!site) {
    shown = undefined;
    const why = state.site ? `This report has no site ${state.site}.` : "No site is chosen.";
    fill(byId("detail"), [html("div", {}, backButton(), html("p", { class: "empty" }, why))]);
    return;
  }
  const before = site === shown?.site ? shown : undefined;
  const graph = before?.graph ?? explain(site);
  const trace = chosenTrace(graph.traces);
  shown = { site, graph, trace };
  if (!before) {
    drawPanels(site, graph);
  }
  if (!before || trace !== before.trace) {
    drawRemedy(site, trace?.route);
    fill(byId("graph"), [drawGraph(graph, trace?.route, nodeAction)]);
    if (trace) {
      drawTrace(site, trace);
    }
    if (before) {
      revealExit();
    }
  }
  const index = trace ? chosenStep(trace) : -1;
  const step = markStep(index);
  if (state.step) {
    step?.scrollIntoView({ block: "nearest" });
  }
  drawSource(trace?.steps[index] ?? site, site);
}
