// Starts the page, and draws it again when the state changes.

/** @type {{key: string, matches: Matches} | undefined} */
let lastQuery;

/** Moving in the list changes only the site, and must not filter and sort again. */
function currentMatches() {
  const key = addressOf({ ...state, ...NO_SITE });
  if (lastQuery?.key !== key) {
    lastQuery = { key, matches: findSites(state) };
  }
  return lastQuery.matches;
}

function drawPage() {
  const current = state.view;
  for (const view of VIEWS) {
    byId(view).hidden = view !== current;
    byId(`to-${view}`).setAttribute("aria-current", String(view === current));
  }
  if (searchBox.value !== state.q) {
    searchBox.value = state.q;
  }
  searchBox.placeholder = current === "hot" ? "Search these lines" : "Search sites";
  if (current === "hot") {
    drawHotLines();
  } else if (current === "sites") {
    const matches = currentMatches();
    const site = state.site ? siteNamed(state.site) : matches.sites.at(0);
    byId("sites").classList.toggle("open", state.site !== "" && state.pane !== "list");
    drawFilters(matches);
    siteList.show(matches.sites, site);
    drawDetail(site);
  }
}

/** A link that was followed is hidden with its view, and the keyboard needs a new place. */
function arrive() {
  if (state.view === "sites") {
    byId(isInSight("list") ? "list" : "detail").focus();
  } else {
    byId(state.view).focus();
  }
}

byId("to-hot").textContent = HAS_PROFILE ? "Hot lines" : "Advice";
byId("to-hot").hidden = !VIEWS.includes("hot");
restoreTheme();
drawOverview();
setUpFilters();
watchState(drawPage);
arrive();

addEventListener("hashchange", arrive);
addEventListener("keydown", onKey);
byId("to-hot").addEventListener("click", () => showView("hot"));
byId("to-overview").addEventListener("click", () => showView("overview"));
byId("to-sites").addEventListener("click", backToList);
byId("theme").addEventListener("click", switchTheme);
byId("to-help").addEventListener("click", () => helpDialog.showModal());
byId("close-help").addEventListener("click", () => helpDialog.close());
