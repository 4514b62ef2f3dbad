// Source with the verdicts in its margin. It shows a stretch of the file, and more on request.

const SOURCE_STRETCH = 120;

/** @typedef {{block: number, lines: Token[][], sites: Map<number, Site[]>}} SourceFile */

/**
 * Neighbours in the list mostly share their file.
 * @type {SourceFile | undefined}
 */
let lastFile;

/** @param {number} block */
function loadSource(block) {
  if (lastFile?.block !== block) {
    const own = report.sites.filter((site) => site.method.owner.source === block);
    const lines = tokenize(readBlock(`source-${block}`));
    lastFile = { block, lines, sites: groupSites(own, (site) => [site.line]) };
  }
  return lastFile;
}

/** @param {Place} place */
function hasSource({ method, line }) {
  return method.owner.source >= 0 && line > 0;
}

/**
 * The verdict of the chosen site if it is on the line, or else the widest. A click takes the next.
 * @param {Site[]} sites
 * @param {Site} chosen
 */
function marginMark(sites, chosen) {
  const at = sites.indexOf(chosen);
  const shown = at >= 0 ? chosen : sites.reduce((a, b) => (reach(b) > reach(a) ? b : a));
  const next = at >= 0 ? sites[(at + 1) % sites.length] : shown;
  return html(
    "button",
    {
      title: sites.map((site) => `${simpleName(site.type)}: ${site.verdict.scope}`).join("\n"),
      "aria-current": at >= 0,
      click: () => {
        openSite(next);
        /** @type {HTMLElement | null} */
        const mark = document.querySelector(".margin [aria-current=true]");
        mark?.focus();
      },
    },
    badge(shown.verdict.scope),
    sites.length > 1 && `+${sites.length - 1}`,
  );
}

/**
 * @param {SourceFile} file
 * @param {number} number
 * @param {number} current
 * @param {Site} chosen
 */
function sourceLine(file, number, current, chosen) {
  const sites = file.sites.get(number);
  const tokens = file.lines[number - 1].map(({ text, kind }) =>
    kind ? html("span", { class: kind }, text) : text,
  );
  return html(
    "div",
    { class: number === current ? "row current" : "row" },
    html(
      "span",
      { class: "margin" },
      sites && marginMark(sites, chosen),
      html("span", { class: "line-number" }, String(number)),
    ),
    html("code", {}, tokens),
  );
}

/**
 * Lines that are left out, behind a button that puts the nearest of them in its place.
 * @param {number} from
 * @param {number} to inclusive
 * @param {boolean} above whether they come before what is shown
 * @param {(from: number, to: number) => HTMLElement[]} rowsOf
 * @returns {HTMLElement[]}
 */
function foldedLines(from, to, above, rowsOf) {
  if (from > to) {
    return [];
  }
  const label = counted(to - from + 1, above ? "earlier line" : "later line");
  const button = html("button", { class: "link fold" }, label);
  button.addEventListener("click", () => {
    const start = above ? Math.max(from, to - SOURCE_STRETCH) : from;
    const end = above ? to : Math.min(to, from + SOURCE_STRETCH);
    button.parentElement?.focus();
    button.replaceWith(
      ...foldedLines(from, start - 1, true, rowsOf),
      ...rowsOf(start, end),
      ...foldedLines(end + 1, to, false, rowsOf),
    );
  });
  return [button];
}

/**
 * @param {Place} place the line to show
 * @param {Site} chosen
 */
function drawSource(place, chosen) {
  const box = byId("source");
  byId("source-name").textContent = fileAndLine(place);
  if (!hasSource(place)) {
    const why = place.line
      ? "This file is not in the report. Give its directory or jar with --sources."
      : "The class has no line numbers.";
    fill(box, [html("p", { class: "empty" }, why)]);
    return;
  }
  const file = loadSource(place.method.owner.source);
  if (place.line > file.lines.length) {
    const why =
      "The file has no such line. The code was inlined, or the source is another version.";
    fill(box, [html("p", { class: "empty" }, why)]);
    return;
  }
  /** @type {(from: number, to: number) => HTMLElement[]} */
  const rowsOf = (from, to) =>
    Array.from({ length: to - from + 1 }, (_, i) => sourceLine(file, from + i, place.line, chosen));
  const first = Math.max(1, place.line - SOURCE_STRETCH);
  const last = Math.min(file.lines.length, place.line + SOURCE_STRETCH);
  const rows = rowsOf(first, last);
  fill(box, [
    ...foldedLines(1, first - 1, true, rowsOf),
    ...rows,
    ...foldedLines(last + 1, file.lines.length, false, rowsOf),
  ]);
  centring.disconnect();
  centring.observe(rows[place.line - first]);
}

/** Scrolls a line into sight once it has a size, which in a narrow window may be much later. */
const centring = new ResizeObserver(([{ target, contentRect }]) => {
  if (target instanceof HTMLElement && contentRect.height > 0) {
    byId("source").scrollTop = target.offsetTop - byId("source").clientHeight / 3;
    centring.disconnect();
  }
});
