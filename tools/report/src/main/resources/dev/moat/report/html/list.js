// The list of sites. Only the rows in sight exist, so its length does not matter.

const ROW_HEIGHT = 52;
const SPARE_ROWS = 6;

class SiteList {
  #box = byId("list");
  #rows = byId("rows");

  /** @type {Site[]} */
  #sites = [];

  /** The position of the chosen site, or -1. */
  #chosen = -1;

  constructor() {
    this.#rows.style.setProperty("--row-height", `${ROW_HEIGHT}px`);
    this.#box.addEventListener("scroll", () => this.#draw());
    new ResizeObserver(() => this.#draw()).observe(this.#box);
  }

  /** How many rows are in sight. */
  get pageSize() {
    return Math.max(1, Math.floor(this.#box.clientHeight / ROW_HEIGHT));
  }

  /**
   * @param {Site[]} sites
   * @param {Site | undefined} chosen
   */
  show(sites, chosen) {
    const isNew = sites !== this.#sites;
    this.#sites = sites;
    this.#chosen = chosen ? sites.indexOf(chosen) : -1;
    this.#rows.style.height = `${sites.length * ROW_HEIGHT}px`;
    const top = Math.max(0, this.#chosen) * ROW_HEIGHT;
    const slack = this.#box.clientHeight - ROW_HEIGHT;
    this.#box.scrollTop = isNew
      ? top - slack / 2
      : Math.min(top, Math.max(this.#box.scrollTop, top - slack));
    this.#draw();
  }

  /**
   * The site some rows from the chosen one, or the last in that direction.
   * @param {number} rows
   * @returns {Site | undefined}
   */
  siteAfter(rows) {
    return this.#sites[Math.max(0, Math.min(this.#sites.length - 1, this.#chosen + rows))];
  }

  #draw() {
    const first = Math.max(0, Math.floor(this.#box.scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const inSight = this.#sites.slice(first, first + this.pageSize + 2 * SPARE_ROWS);
    const rows = inSight.map((site, i) => this.#row(site, first + i));
    fill(this.#rows, rows.length > 0 ? rows : [html("p", { class: "empty" }, "No site matches.")]);
    this.#box.setAttribute("aria-activedescendant", rows[this.#chosen - first]?.id ?? "");
  }

  /**
   * @param {Site} site
   * @param {number} position
   */
  #row(site, position) {
    const row = html(
      "div",
      {
        id: `site-${site.index}`,
        role: "option",
        "aria-selected": position === this.#chosen,
        "aria-posinset": position + 1,
        "aria-setsize": this.#sites.length,
        click: () => openSite(site),
      },
      html("b", {}, simpleName(site.type)),
      badge(site.verdict.scope),
      html("span", {}, methodAndLine(site)),
      html("small", {}, rowNote(site)),
    );
    row.style.top = `${position * ROW_HEIGHT}px`;
    return row;
  }
}

/** @param {Site} site */
function rowNote(site) {
  const { bytes, verdict } = site;
  const advised = adviceAt(site).length > 0;
  if (bytes > 0) {
    return advised ? `advice · ${byteSize(bytes)}` : byteSize(bytes);
  }
  if (!verdict.reachable) {
    return "unreachable";
  }
  return advised ? "has advice" : verdict.conditional.scope && "has conditions";
}

const siteList = new SiteList();

/**
 * Chooses a site. A narrow window then shows it in place of the list, to whose row Back returns.
 * @param {Site} site
 */
function openSite(site) {
  const chosen = { ...NO_SITE, site: siteName(site) };
  if (!isInSight("detail")) {
    amend({ ...chosen, pane: "list" });
  }
  if (site !== shown?.site || state.pane) {
    go(chosen);
  }
  if (!isInSight("list")) {
    byId("detail").focus();
  }
}

function backToList() {
  if (state.view !== "sites") {
    go({ view: "sites" });
  }
  if (!isInSight("list")) {
    go({ pane: "list" });
  }
  byId("list").focus();
}
