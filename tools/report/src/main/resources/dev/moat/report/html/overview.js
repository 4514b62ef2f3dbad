// The overview: totals, routes, packages and problems. Each figure links to what it counts.

const HOTTEST_SITES = 10;

/**
 * A count that leads to the sites that it counts.
 * @param {Partial<State>} filters
 * @param {string} label
 */
function sitesLink(filters, label) {
  return html("a", { href: addressOf({ view: "sites", ...filters }) }, label);
}

/**
 * @param {Child[]} items
 * @param {string} separator
 */
function joined(items, separator) {
  return items.filter(Boolean).flatMap((item, i) => (i === 0 ? [item] : [separator, item]));
}

/**
 * A bar with a part for each verdict.
 * @param {Site[]} sites
 * @param {number} full the weight that fills it
 * @param {(sites: Site[]) => number} weigh
 */
function verdictBar(sites, full, weigh = (some) => some.length) {
  const byScope = groupBy(sites, (site) => [site.verdict.scope]);
  const parts = report.scopes.map((scope) => {
    const weight = weigh(byScope.get(scope) ?? []);
    const part = html("i", { class: scope });
    part.style.width = `${(100 * weight) / full}%`;
    return weight > 0 && part;
  });
  return html("div", { class: "bar", "aria-hidden": true }, parts);
}

/** @param {{bytes: number}[]} places */
function bytesOf(places) {
  return places.reduce((sum, place) => sum + place.bytes, 0);
}

function totals() {
  const byScope = groupBy(report.sites, (site) => [site.verdict.scope]);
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
  const captures = report.captures.filter((capture) => !capture.conditional).length;
  const advised = advisedLines.filter((line) => line.advice.length > 0).length;
  const facts = [
    `In ${counted(report.methodCount, "method")}`,
    report.world,
    captures > 0 && cardLink("captures", counted(captures, "capture")),
    advised > 0 &&
      html(
        "a",
        { href: addressOf({ view: "hot", note: "advice" }) },
        `advice for ${counted(advised, "line")}`,
      ),
  ];
  return html(
    "section",
    { id: "totals" },
    html("h2", {}, sitesLink({}, counted(report.sites.length, "allocation site"))),
    html("p", { class: "quiet" }, joined(facts, " · ")),
    verdictBar(report.sites, report.sites.length),
    html("div", { class: "tiles" }, tiles),
    provisos(),
  );
}

/** What the tiles leave out: verdicts that need conditions, and sites that cannot run. */
function provisos() {
  const byNote = groupBy(report.sites, FACETS.note);
  /** @type {(note: string, words: (count: number) => string) => Child} */
  const link = (note, words) => {
    const count = byNote.get(note)?.length ?? 0;
    return count > 0 && sitesLink({ note }, words(count));
  };
  const captures = report.captures.filter((capture) => capture.conditional).length;
  const unproven = joined(
    [
      ...report.scopes.map((scope) =>
        link(
          `conditionally ${scope}`,
          (count) => `${counted(count, "more site")} would be ${scope}`,
        ),
      ),
      captures > 0 && cardLink("conditional-captures", counted(captures, "conditional capture")),
    ],
    ", ",
  );
  const unreachable = link("unreachable", (count) => counted(count, "site"));
  const parts = [
    ...(unproven.length > 0 ? ["Not proven, but true under conditions: ", ...unproven, ". "] : []),
    ...(unreachable ? ["The entry points do not reach ", unreachable, "."] : []),
  ];
  return parts.length > 0 && html("p", { id: "provisos", class: "quiet" }, parts);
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
      cell(sitesLink({ [facet]: label }, label), "label"),
      cell(meanings.get(label), "quiet wide"),
      cell(sitesLink({ [facet]: label }, grouped(sites.length)), "number"),
      cell(verdictBar(sites, most), "chart"),
    ],
  );
}

/** @param {Facet} facet */
function largestFirst(facet) {
  return [...groupBy(report.sites, FACETS[facet])].sort(([, a], [, b]) => b.length - a.length);
}

function routes() {
  const groups = largestFirst("route");
  return card(
    "commonest-routes",
    "Commonest routes",
    "How objects get out. A site may have several",
    groups.length > 0
      ? facetTable("route", "Route", groups, report.meanings)
      : html("p", { class: "empty" }, "Nothing escapes."),
  );
}

function strategies() {
  const found = groupBy(report.sites, FACETS.strategy);
  /** @type {[string, Site[]][]} */
  const groups = [...report.strategies.keys()].map((label) => [label, found.get(label) ?? []]);
  return card(
    "strategies",
    "Cheapest place",
    "Where the objects could live",
    facetTable("strategy", "Strategy", groups, report.strategies),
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
      cell(sitesLink({ package: name }, name), "code"),
      cell(sitesLink({ package: name }, grouped(sites.length)), "number"),
      ...report.scopes.map((scope) => {
        const count = sites.filter((site) => site.verdict.scope === scope).length;
        const link = count > 0 && sitesLink({ package: name, scope }, grouped(count));
        return cell(link || "–", "number quiet");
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
    cardLink("problems", "Show problems"),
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
    hasSites && html("div", { class: "pair" }, routes(), strategies()),
    hasSites && packages(),
    captureCard(false),
    captureCard(true),
    hasProblems && problems(),
    report.assumptions.length > 0 && assumptions(),
  ]);
}
