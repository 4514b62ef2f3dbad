// The keyboard. The dialog in page.mustache lists these keys.

const helpDialog = /** @type {HTMLDialogElement} */ (byId("help"));

/** @param {number} rows */
function moveInList(rows) {
  const site = state.view === "sites" && siteList.siteAfter(rows);
  if (site) {
    update({ site: siteName(site) });
  }
}

function enterSite() {
  const site = siteList.siteAfter(0);
  if (site) {
    openSite(site);
    byId("detail").focus();
  }
}

function showOverview() {
  update({ view: "overview" });
  byId("overview").focus();
}

/** @typedef {Record<string, (() => void) | undefined>} Keys */

/** @type {Keys} */
const PAGE_KEYS = {
  "/": () => {
    searchBox.focus();
    searchBox.select();
  },
  "?": () => helpDialog.showModal(),
  Escape: () => state.view === "sites" && backToList(),
  j: () => moveInList(1),
  k: () => moveInList(-1),
  o: showOverview,
  r: showNextRoute,
  s: backToList,
  t: switchTheme,
};

/** @type {Keys} */
const LIST_KEYS = {
  ...PAGE_KEYS,
  ArrowDown: () => moveInList(1),
  ArrowUp: () => moveInList(-1),
  PageDown: () => moveInList(siteList.pageSize),
  PageUp: () => moveInList(-siteList.pageSize),
  End: () => moveInList(Infinity),
  Home: () => moveInList(-Infinity),
  Enter: enterSite,
};

/** @type {Keys} */
const SEARCH_KEYS = { ArrowDown: backToList, Enter: backToList, Escape: backToList };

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
    action();
  }
}
