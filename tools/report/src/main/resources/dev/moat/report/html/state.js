// What the page shows. It is kept in the address, so every view can be linked to.

const NO_FILTERS = { q: "", scope: "", route: "", package: "", kind: "", strategy: "" };
const START = { view: "", ...NO_FILTERS, sort: "", site: "" };

/** @typedef {typeof START} State */

/** Browsers limit how often a page may change its address, and a held key would pass that. */
const ADDRESS_DELAY_MS = 150;

let state = parseAddress();
let addressTimer = 0;

/** @returns {State} */
function parseAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  const entries = Object.keys(START).map((key) => [key, given.get(key) ?? ""]);
  const parsed = Object.fromEntries(entries);
  parsed.view ||= entries.some(([, value]) => value) ? "sites" : "overview";
  return parsed;
}

/**
 * The address of a state. Without a view, it leads to the list of sites.
 * @param {Partial<State>} target
 */
function addressOf(target) {
  return `#${new URLSearchParams(Object.entries(target).filter(([, value]) => value))}`;
}

/**
 * Changes the state. Only a change of view is a step for the Back button.
 * @param {Partial<State>} change
 */
function update(change) {
  const before = state;
  state = { ...state, ...change };
  clearTimeout(addressTimer);
  if (state.view === before.view) {
    addressTimer = setTimeout(
      () => history.replaceState(null, "", addressOf(state)),
      ADDRESS_DELAY_MS,
    );
  } else {
    history.replaceState(null, "", addressOf(before));
    history.pushState(null, "", addressOf(state));
  }
  dispatchEvent(new Event("statechange"));
}

/** @param {() => void} listener called now, and after every change */
function watchState(listener) {
  addEventListener("statechange", listener);
  addEventListener("hashchange", () => {
    clearTimeout(addressTimer);
    state = parseAddress();
    listener();
  });
  listener();
}
