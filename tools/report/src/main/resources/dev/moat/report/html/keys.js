// The keyboard. The dialog in page.mustache lists these keys.

const helpDialog = /** @type {HTMLDialogElement} */ (byId("help"));

/**
 * A held key, and a move in a list that has no site beside it, are no steps for the Back button.
 * @param {number} rows
 * @returns {KeyAction}
 */
function moveInList(rows) {
  return ({ repeat }) => {
    const site = state.view === "sites" && siteList.siteAfter(rows);
    if (site) {
      const pane = isInSight("detail") ? "" : "list";
      (repeat || pane ? amend : go)({ ...NO_SITE, site: siteName(site), pane });
    }
  };
}

function enterSite() {
  const site = siteList.siteAfter(0);
  if (site) {
    openSite(site);
    byId("detail").focus();
  }
}

/** @param {string} view one that is not the sites */
function showView(view) {
  go({ view });
  byId(view).focus();
}

function leaveSearch() {
  if (state.view === "hot") {
    byId("hot").focus();
  } else {
    backToList();
  }
}

/** @typedef {(event: KeyboardEvent) => void} KeyAction */
/** @typedef {Record<string, KeyAction | undefined>} Keys */

/** @type {Keys} */
const PAGE_KEYS = {
  "/": () => {
    searchBox.focus();
    searchBox.select();
  },
  "?": () => helpDialog.showModal(),
  Escape: () => state.view === "sites" && backToList(),
  h: () => VIEWS.includes("hot") && showView("hot"),
  j: moveInList(1),
  k: moveInList(-1),
  n: () => moveInTrace(1),
  o: () => showView("overview"),
  p: () => moveInTrace(-1),
  r: showNextRoute,
  s: backToList,
  t: switchTheme,
};

/** @type {Keys} */
const LIST_KEYS = {
  ...PAGE_KEYS,
  ArrowDown: moveInList(1),
  ArrowUp: moveInList(-1),
  PageDown: (event) => moveInList(siteList.pageSize)(event),
  PageUp: (event) => moveInList(-siteList.pageSize)(event),
  End: moveInList(Infinity),
  Home: moveInList(-Infinity),
  Enter: enterSite,
};

/** @type {Keys} */
const SEARCH_KEYS = { ArrowDown: leaveSearch, Enter: leaveSearch, Escape: leaveSearch };

/**
 * @param {EventTarget | null} target
 * @returns {Keys}
 */
function keysOf(target) {
  if (helpDialog.open || target instanceof HTMLSelectElement) {
    return {};
  }
  if (target === searchBox) {
    return SEARCH_KEYS;
  }
  return target === byId("list") ? LIST_KEYS : PAGE_KEYS;
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const action = keysOf(event.target)[event.key];
  if (action && !event.ctrlKey && !event.metaKey && !event.altKey && !event.isComposing) {
    event.preventDefault();
    action(event);
  }
}
