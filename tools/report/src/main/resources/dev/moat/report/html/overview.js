// The first view: totals, reasons, hot sites, packages and problems. Each figure links to its sites.

const FIRST_ROWS = 15;
const HOTTEST_SITES = 10;

const STRATEGIES = new Map([
  ["scalar", "its fields can become local variables"],
  ["stack", "needs an address, and fits one slot in the frame"],
  ["arena", "dies with the frame, but its size or count varies"],
  ["heap", "may outlive the frame"],
]);

/**
 * @param {string} id
 * @param {string} title
 * @param {string} note
 * @param {...(Child | Child[])} content
 */
function card(id, title, note, ...content) {
  return html(
    "section",
    { id, class: "card", tabindex: -1 },
    html("div", { class: "heading" }, html("h2", {}, title), html("span", {}, note)),
    ...content,
  );
}

/**
 * A bar with a part for each verdict.
 * @param {Site[]} sites
 * @param {number} full the weight that fills it
 * @param {(sites: Site[]) => number} weigh
 */
function verdictBar(sites, full, weigh = (some) => some.length) {
  const byScope = groupSites(sites, (site) => [site.verdict.scope]);
  const parts = report.scopes.map((scope) => {
    const weight = weigh(byScope.get(scope) ?? []);
    const part = html("i", { class: scope });
    part.style.width = `${(100 * weight) / full}%`;
    return weight > 0 && part;
  });
  return html("div", { class: "bar", "aria-hidden": true }, parts);
}

/** @param {Site[]} sites */
function bytesOf(sites) {
  return sites.reduce((sum, site) => sum + site.bytes, 0);
}

/**
 * @param {Child} content
 * @param {string} [kind]
 */
function cell(content, kind) {
  return html("td", { class: kind }, content);
}

/**
 * A table that shows its first rows, and the rest on request.
 * @template T
 * @param {[title: string, kind?: string][]} columns
 * @param {T[]} items
 * @param {(item: T) => Child[]} cellsOf
 */
function table(columns, items, cellsOf) {
  /** @param {T} item */
  const rowOf = (item) => html("tr", {}, cellsOf(item));
  const titles = columns.map(([title, kind]) => html("th", { class: kind }, title));
  const body = html("tbody", {}, items.slice(0, FIRST_ROWS).map(rowOf));
  const more = html("button", { class: "link more" }, `Show all ${grouped(items.length)}`);
  more.addEventListener("click", () => {
    fill(body, items.map(rowOf));
    body.rows[FIRST_ROWS].querySelector("a")?.focus();
    more.remove();
  });
  return [
    html("table", {}, html("thead", {}, html("tr", {}, titles)), body),
    items.length > FIRST_ROWS && more,
  ];
}

function totals() {
  const byScope = groupSites(report.sites, (site) => [site.verdict.scope]);
  const tiles = report.scopes.map((scope) => {
    const sites = byScope.get(scope) ?? [];
    return html(
      "a",
      { class: "tile", href: addressOf({ scope }) },
      badge(scope),
      html(
        "p",
        {},
        html("b", {}, grouped(sites.length)),
        percent(sites.length, report.sites.length),
      ),
      html("span", {}, report.meanings.get(scope)),
      report.profileBytes !== undefined &&
        html("span", {}, `${percent(bytesOf(sites), report.profileBytes)} of the profile's bytes`),
    );
  });
  const facts = [
    counted(report.methodCount, "method"),
    report.world,
    `${counted(report.captureCount, "capture")} (made by a callee, kept in its caller's frame)`,
  ];
  return html(
    "section",
    { id: "totals" },
    html("h2", {}, counted(report.sites.length, "allocation site")),
    html("p", { class: "quiet" }, facts.join(" · ")),
    verdictBar(report.sites, report.sites.length),
    html("div", { class: "tiles" }, tiles),
    provisos(),
  );
}

/** What the tiles leave out: verdicts that need conditions, and sites that cannot run. */
function provisos() {
  const narrower = groupSites(report.sites, (site) => [site.verdict.conditional.scope]);
  const unproven = report.scopes.flatMap((scope) => {
    const count = narrower.get(scope)?.length;
    return count ? [`${counted(count, "more site")} would be ${scope}`] : [];
  });
  if (report.conditionalCaptureCount > 0) {
    unproven.push(counted(report.conditionalCaptureCount, "conditional capture"));
  }
  const unreachable = report.sites.filter((site) => !site.verdict.reachable).length;
  const sentences = [
    unproven.length > 0 && `Not proven, but true under conditions: ${unproven.join(", ")}.`,
    unreachable > 0 && `The entry points do not reach ${counted(unreachable, "site")}.`,
  ].filter(Boolean);
  return sentences.length > 0 && html("p", { id: "provisos", class: "quiet" }, sentences.join(" "));
}

/**
 * A table of the values of one filter.
 * @param {Facet} facet
 * @param {string} title
 * @param {[string, Site[]][]} groups
 * @param {Map<string, string>} meanings
 */
function facetTable(facet, title, groups, meanings) {
  const most = Math.max(1, ...groups.map(([, sites]) => sites.length));
  return table(
    [[title], ["Meaning", "wide"], ["Sites", "number"], ["", "chart"]],
    groups,
    ([label, sites]) => [
      cell(html("a", { href: addressOf({ [facet]: label }) }, label), "label"),
      cell(meanings.get(label), "quiet wide"),
      cell(grouped(sites.length), "number"),
      cell(verdictBar(sites, most), "chart"),
    ],
  );
}

/** @param {Facet} facet */
function largestFirst(facet) {
  return [...groupSites(report.sites, FACETS[facet])].sort(([, a], [, b]) => b.length - a.length);
}

function reasons() {
  const groups = largestFirst("route");
  return card(
    "reasons",
    "Commonest reasons",
    "A site may have several",
    groups.length > 0
      ? facetTable("route", "Route", groups, report.meanings)
      : html("p", { class: "empty" }, "Nothing escapes."),
  );
}

function strategies() {
  const found = groupSites(report.sites, FACETS.strategy);
  /** @type {[string, Site[]][]} */
  const groups = [...STRATEGIES.keys()].map((label) => [label, found.get(label) ?? []]);
  return card(
    "strategies",
    "Cheapest place",
    "Where the objects could live",
    facetTable("strategy", "Strategy", groups, STRATEGIES),
  );
}

/** @param {number} total all bytes of the profile */
function hottest(total) {
  const sites = report.sites.filter((site) => site.bytes > 0).sort(ORDERS.get("bytes"));
  const rows = table(
    [
      ["Verdict"],
      ["Type"],
      ["Made in", "wide"],
      ["Bytes", "number"],
      ["Share", "number"],
      ["", "chart"],
    ],
    sites.slice(0, HOTTEST_SITES),
    (site) => [
      cell(badge(site.verdict.scope), "label"),
      cell(html("a", { href: addressOf({ site: siteName(site) }) }, simpleName(site.type)), "code"),
      cell(methodAndLine(site), "quiet wide"),
      cell(byteSize(site.bytes), "number"),
      cell(percent(site.bytes, total), "number"),
      cell(verdictBar([site], sites[0].bytes, bytesOf), "chart"),
    ],
  );
  return card(
    "hottest",
    "Hottest sites",
    `${byteSize(total)} in the profile, ${percent(total - bytesOf(sites), total)} outside these inputs' sites`,
    sites.length > 0
      ? rows
      : html("p", { class: "empty" }, "The profile has no allocation at any of these sites."),
  );
}

function packages() {
  const groups = largestFirst("package");
  /** @type {[string, string][]} */
  const scopeColumns = report.scopes.map((scope) => [scope, "number"]);
  const rows = table(
    [["Package"], ["Sites", "number"], ...scopeColumns, ["", "chart"]],
    groups,
    ([name, sites]) => [
      cell(html("a", { href: addressOf({ package: name }) }, name), "code"),
      cell(grouped(sites.length), "number"),
      ...report.scopes.map((scope) => {
        const count = sites.filter((site) => site.verdict.scope === scope).length;
        const href = addressOf({ package: name, scope });
        return cell(count > 0 ? html("a", { href }, grouped(count)) : "–", "number quiet");
      }),
      cell(verdictBar(sites, groups[0][1].length), "chart"),
    ],
  );
  return card("packages", "Packages", counted(groups.length, "package"), rows);
}

function problems() {
  const rows = table([["Input"], ["Entry"], ["Problem"]], report.problems, (problem) =>
    problem.map((text) => cell(text, "prose")),
  );
  return card("problems", "Problems", "Not analysed, and treated as unknown code", rows);
}

function problemNotice() {
  return html(
    "p",
    { class: "notice" },
    `${counted(report.problems.length, "problem")} in the inputs may make verdicts wider than need be. `,
    html("button", { class: "link", click: () => byId("problems").focus() }, "Show problems"),
  );
}

function assumptions() {
  const items = report.assumptions.map((text) => html("li", {}, text));
  return card("assumptions", "Assumptions", "What the verdicts rest on", html("ul", {}, items));
}

function drawOverview() {
  const hasSites = report.sites.length > 0;
  const hasProblems = report.problems.length > 0;
  fill(byId("overview"), [
    hasProblems && problemNotice(),
    totals(),
    report.profileBytes !== undefined && hottest(report.profileBytes),
    hasSites && html("div", { class: "pair" }, reasons(), strategies()),
    hasSites && packages(),
    hasProblems && problems(),
    report.assumptions.length > 0 && assumptions(),
  ]);
}
