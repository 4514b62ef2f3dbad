// The search box and the controls above the list.

const searchBox = /** @type {HTMLInputElement} */ (byId("search"));

/** @param {string} id */
function menuById(id) {
  return /** @type {HTMLSelectElement} */ (byId(id));
}

/**
 * A new question starts at the top of its answer.
 * @param {Partial<State>} change
 * @param {string} [run]
 */
function refine(change, run) {
  go({ view: "sites", ...NO_SITE, ...change }, run);
}

/** @param {Facet} facet */
function facetMenu(facet) {
  const values = [...groupBy(report.sites, FACETS[facet]).keys()].sort();
  return html(
    "select",
    {
      id: facet,
      "aria-label": `Filter by ${facet}`,
      hidden: values.length === 0 || undefined,
      change: () => refine({ [facet]: menuById(facet).value }),
    },
    html("option", { value: "" }, `Any ${facet}`),
    values.map((value) => html("option", { value }, value)),
  );
}

/** @param {string} scope */
function scopeButton(scope) {
  return html(
    "button",
    {
      id: `scope-${scope}`,
      class: scope,
      title: report.meanings.get(scope),
      click: () => refine({ scope: state.scope === scope ? "" : scope }),
    },
    scope,
  );
}

function setUpFilters() {
  fill(byId("scopes"), report.scopes.map(scopeButton));
  fill(byId("menus"), FACET_NAMES.map(facetMenu));
  const orders = [...ORDERS.keys()].map((value) => html("option", { value }, `By ${value}`));
  fill(byId("sort"), orders);
  byId("sort").addEventListener("change", () => refine({ sort: menuById("sort").value }));
  searchBox.addEventListener("input", () =>
    refine({ view: state.view === "hot" ? "hot" : "sites", q: searchBox.value }, "typing"),
  );
  byId("clear").addEventListener("click", () => {
    refine(NO_FILTERS);
    byId("list").focus();
  });
}

/** @param {Matches} matches */
function drawFilters({ sites, byScope, order }) {
  for (const scope of report.scopes) {
    const count = html("b", {}, grouped(byScope.get(scope)?.length ?? 0));
    const button = fill(byId(`scope-${scope}`), [scope, count]);
    button.setAttribute("aria-pressed", String(state.scope === scope));
  }
  for (const facet of FACET_NAMES) {
    menuById(facet).value = state[facet];
    menuById(facet).classList.toggle("set", state[facet] !== "");
  }
  menuById("sort").value = order;
  const filtered = Object.entries(state).some(([key, value]) => key in NO_FILTERS && value);
  const all = counted(report.sites.length, "site");
  byId("count").textContent = filtered ? `${grouped(sites.length)} of ${all}` : all;
  byId("clear").hidden = !filtered;
}
