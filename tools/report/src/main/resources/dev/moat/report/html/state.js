// What the page shows. It is kept in the address, so every view can be linked to and gone back to.

const NO_FILTERS = { q: "", scope: "", route: "", package: "", kind: "", strategy: "", note: "" };

/**
 * `trace` is the route that is shown, and `step` counts from 1. `pane` is "list" if a window that
 * has room for only one shows the list, and not the site.
 */
const NO_SITE = { site: "", trace: "", step: "", pane: "" };

const START = { view: "", ...NO_FILTERS, sort: "", ...NO_SITE };

/** @typedef {typeof START} State */

const HAS_PROFILE = report.profileBytes !== undefined;
const VIEWS = ["overview", "sites", ...(HAS_PROFILE || advisedLines.length > 0 ? ["hot"] : [])];
const FIRST_VIEW = HAS_PROFILE ? "hot" : "overview";

/** Browsers limit how often a page may change its address, and a held key would pass that. */
const ADDRESS_DELAY_MS = 150;

let state = parseAddress();
let addressTimer = 0;
let currentRun = "";

/** @returns {State} */
function parseAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  const entries = Object.keys(START).map((key) => [key, given.get(key) ?? ""]);
  const parsed = Object.fromEntries(entries);
  if (!VIEWS.includes(parsed.view)) {
    parsed.view = entries.some(([key, value]) => key !== "view" && value) ? "sites" : FIRST_VIEW;
  }
  return parsed;
}

/**
 * The address of a state. Without a view, it leads to the list of sites.
 * @param {Partial<State>} target
 */
function addressOf(target) {
  return `#${new URLSearchParams(Object.entries(target).filter(([, value]) => value))}`;
}

function writeAddress() {
  clearTimeout(addressTimer);
  history.replaceState(null, "", addressOf(state));
}

/**
 * Changes the state, as a step for the Back button.
 * @param {Partial<State>} change
 * @param {string} [run] changes in a row that give the same name are one step
 */
function go(change, run = "") {
  const next = { ...state, ...change };
  if ((run && run === currentRun) || addressOf(next) === addressOf(state)) {
    amend(change);
    return;
  }
  writeAddress();
  history.pushState(null, "", addressOf(next));
  currentRun = run;
  state = next;
  dispatchEvent(new Event("statechange"));
}

/**
 * Changes the state within the current step.
 * @param {Partial<State>} change
 */
function amend(change) {
  state = { ...state, ...change };
  clearTimeout(addressTimer);
  addressTimer = setTimeout(writeAddress, ADDRESS_DELAY_MS);
  dispatchEvent(new Event("statechange"));
}

/** @param {() => void} listener called now, and after every change */
function watchState(listener) {
  addEventListener("statechange", listener);
  addEventListener("hashchange", () => {
    clearTimeout(addressTimer);
    currentRun = "";
    state = parseAddress();
    listener();
  });
  listener();
}
