// Which sites match the search and the filters, and in what order.

/** @typedef {"route" | "kind" | "strategy" | "package" | "note"} Facet */

/** @type {Record<Facet, (site: Site) => string[]>} */
const FACETS = {
  route: (site) => site.verdict.routes,
  kind: (site) => [site.verdict.kind],
  strategy: (site) => [site.verdict.strategy],
  package: (site) => [site.method.owner.packageName],
  note: notesOf,
};

const FACET_NAMES = /** @type {Facet[]} */ (Object.keys(FACETS));

/** @type {Map<string, (a: Site, b: Site) => number>} */
const ORDERS = new Map([
  ["bytes", (a, b) => b.bytes - a.bytes],
  ["class", (a, b) => a.index - b.index],
  ["verdict", (a, b) => reach(b) - reach(a)],
  ["type", (a, b) => compareText(simpleName(a.type), simpleName(b.type))],
]);

if (!HAS_PROFILE) {
  ORDERS.delete("bytes");
}

/** @type {(string | undefined)[]} */
const searchTexts = new Array(report.sites.length);

/**
 * How far the objects of a site get, as a number to compare.
 * @param {Site} site
 */
function reach(site) {
  return report.scopes.indexOf(site.verdict.scope);
}

/**
 * @param {string} a
 * @param {string} b
 */
function compareText(a, b) {
  return Number(a > b) - Number(a < b);
}

/** @param {Site} site */
function siteText(site) {
  return (searchTexts[site.index] ??= searchText(site, site.type));
}

/** @param {Site} site */
function notesOf(site) {
  const { conditional, reachable } = site.verdict;
  return [
    adviceAt(site).length > 0 ? "advice" : "",
    conditional.scope ? `conditionally ${conditional.scope}` : "",
    reachable ? "" : "unreachable",
  ].filter(Boolean);
}

/**
 * @typedef {object} Matches
 * @property {Site[]} sites
 * @property {Map<string, Site[]>} byScope what each choice of verdict would leave
 * @property {string} order
 */

/**
 * @param {State} query
 * @returns {Matches}
 */
function findSites(query) {
  let found = report.sites;
  for (const facet of FACET_NAMES.filter((name) => query[name])) {
    found = found.filter((site) => FACETS[facet](site).includes(query[facet]));
  }
  found = searchAmong(found, query.q, siteText);
  const byScope = groupBy(found, (site) => [site.verdict.scope]);
  const sites = query.scope ? (byScope.get(query.scope) ?? []) : found;
  const order = ORDERS.has(query.sort) ? query.sort : [...ORDERS.keys()][0];
  return { sites: sites.toSorted(ORDERS.get(order)), byScope, order };
}
