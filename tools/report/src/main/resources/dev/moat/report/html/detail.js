// One site: its verdict, its graph, the trace of one route, and source.

/** @type {{site: Site, graph: Explanation, route: number} | undefined} */
let shown;

/**
 * @param {string} id
 * @param {string} title
 * @param {Child} aside
 */
function panel(id, title, aside) {
  return html(
    "section",
    { class: `card ${id}-panel` },
    html("div", { class: "heading" }, html("h3", {}, title), aside),
    html("div", { id, tabindex: 0, role: "group", "aria-label": title }),
  );
}

/** @param {Site} site */
function siteFacts({ verdict, bytes }) {
  const share = `${byteSize(bytes)}, ${percent(bytes, report.profileBytes ?? 0)}`;
  const facts = [
    ["Kind", verdict.kind],
    ["State", verdict.state],
    ["Strategy", verdict.strategy],
    ["Loop", verdict.loop],
    ["Effects", verdict.effects.join(", ") || "none"],
    ["Allocated", bytes > 0 ? share : ""],
    ["In the run", verdict.stayed ? "never seen to escape" : ""],
    ["Entry points", verdict.reachable ? "" : "do not reach this site"],
  ];
  const items = facts
    .filter(([, value]) => value)
    .map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value)));
  return html("dl", { class: "facts" }, items);
}

/** @param {Site} site */
function siteHeading(site) {
  const { method, verdict } = site;
  const name = `${method.owner.name}#${method.name}`;
  return html(
    "div",
    { class: "site-heading" },
    html("button", { class: "link back", click: backToList }, "← All sites"),
    html(
      "div",
      { class: "title" },
      html("h2", { title: site.type }, simpleName(site.type)),
      badge(verdict.scope),
      html("span", { class: "quiet" }, report.meanings.get(verdict.scope)),
      html("a", { href: addressOf({ site: siteName(site) }) }, "Link to this site"),
    ),
    html(
      "p",
      { class: "where", title: name + method.descriptor },
      `${name} · offset ${site.offset}`,
    ),
    siteFacts(site),
    siteConditions(verdict),
  );
}

/**
 * A conditional scope gets no badge, so that nobody takes it for the verdict.
 * @param {Verdict} verdict
 */
function siteConditions({ conditional: { scope, conditions = [] } }) {
  const items = conditions.map((index) => html("li", {}, report.conditions[index]));
  return (
    scope !== undefined &&
    html(
      "details",
      { id: "conditions" },
      html("summary", {}, `Not proven, but ${scope} under ${counted(items.length, "condition")}`),
      html("ul", {}, items),
    )
  );
}

/** @param {Explanation} graph */
function legend({ truncated }) {
  return html(
    "span",
    { class: "legend" },
    truncated && html("span", {}, "More holders or calls are left out"),
    ["object", "holder", "call"].map((kind) => html("span", {}, html("i", { class: kind }), kind)),
  );
}

/**
 * @param {Step} step
 * @param {Site} site
 */
function traceStep(step, site) {
  const where = methodAndLine(step);
  const title = `${step.method.owner.name} (${fileAndLine(step)})`;
  const place = hasSource(step)
    ? html("button", { class: "link", title, click: () => drawSource(step, site) }, where)
    : html("span", { title }, where);
  const text = step.text.replace(site.type, () => simpleName(site.type));
  return html("li", {}, html("p", {}, text), place);
}

/**
 * Picks out one route in the graph, and shows its trace.
 * @param {number} index past the last route comes the first again
 */
function showRoute(index) {
  if (!shown) {
    return;
  }
  const { site, graph } = shown;
  shown.route = index % Math.max(1, graph.traces.length);
  const trace = graph.traces.at(shown.route);

  /** @param {GraphNode} node */
  function actionOf(node) {
    if (node.kind === "exit") {
      return () => showRoute(graph.traces.findIndex(({ route }) => route === node.label));
    }
    return hasSource(node) ? () => drawSource(node, site) : undefined;
  }

  fill(byId("graph"), [drawGraph(graph, trace?.route, actionOf)]);
  for (const button of byId("routes").children) {
    button.setAttribute("aria-pressed", String(button.textContent === trace?.route));
  }
  if (trace) {
    const meaning = html(
      "p",
      { class: "quiet" },
      `${trace.route}: ${report.meanings.get(trace.route)}`,
    );
    const steps = trace.steps.map((step) => traceStep(step, site));
    fill(byId("trace"), [meaning, html("ol", {}, steps)]);
  } else {
    const why = "There is no way out. Its objects are unreachable once the call ends.";
    fill(byId("trace"), [html("p", { class: "empty" }, why)]);
  }
}

function showNextRoute() {
  showRoute((shown?.route ?? 0) + 1);
}

/** @param {Site | undefined} site */
function drawDetail(site) {
  if (!site) {
    shown = undefined;
    const why = state.site ? `This report has no site ${state.site}.` : "No site is chosen.";
    const back = html("button", { class: "link back", click: backToList }, "← All sites");
    fill(byId("detail"), [html("div", {}, back, html("p", { class: "empty" }, why))]);
    return;
  }
  if (site === shown?.site) {
    return;
  }
  const graph = explain(site);
  shown = { site, graph, route: 0 };
  const routes = graph.traces.map(({ route }, i) =>
    html("button", { click: () => showRoute(i) }, route),
  );
  const hadFocus = byId("detail").contains(document.activeElement);
  byId("detail").className = site.verdict.scope;
  fill(byId("detail"), [
    siteHeading(site),
    panel("graph", "Escape graph", legend(graph)),
    panel(
      "trace",
      "Trace",
      html("span", { id: "routes", role: "group", "aria-label": "Route" }, routes),
    ),
    panel("source", "Source", html("span", { id: "source-name" })),
  ]);
  showRoute(0);
  drawSource(site, site);
  if (hadFocus) {
    byId("detail").focus();
  }
}
