// Source with the verdicts in its margin. It shows a stretch of the file, and more on request.

const SOURCE_STRETCH = 120;

/** Code that is indented further would leave no room for the lines that continue it. */
const MAX_HANGING_INDENT = 24;

/** @typedef {{first: number, last: number, lines: Token[][]}} Stretch */
/** @typedef {{block: number, stretches: Stretch[], sites: Map<number, Site[]>}} SourceFile */

/**
 * Neighbours in the list mostly share their file.
 * @type {SourceFile | undefined}
 */
let lastFile;

/** @param {number} block */
function loadSource(block) {
  if (lastFile?.block !== block) {
    const own = report.sites.filter((site) => site.method.owner.source === block);
    /** @type {[first: number, lines: string[]][]} */
    const packed = readBlock(`source-${block}`);
    const stretches = packed.map(([first, lines]) => ({
      first,
      last: first + lines.length - 1,
      lines: tokenize(lines),
    }));
    lastFile = { block, stretches, sites: groupBy(own, (site) => [site.line]) };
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
        const mark = document.querySelector("#source .margin [aria-current=true]");
        mark?.focus({ preventScroll: true });
      },
    },
    badge(shown.verdict.scope),
    sites.length > 1 && `+${sites.length - 1}`,
  );
}

/**
 * A long line wraps, and goes on a little to the right of its own indentation.
 * @param {Token[]} tokens
 */
function codeLine(tokens) {
  const code = html(
    "code",
    {},
    tokens.map(({ text, kind }) => (kind ? html("span", { class: kind }, text) : text)),
  );
  const indent = tokens.at(0)?.text.replaceAll("\t", "    ").search(/\S|$/) ?? 0;
  code.style.setProperty("--hang", `${Math.min(indent, MAX_HANGING_INDENT) + 4}ch`);
  return code;
}

/**
 * @param {Token[]} tokens
 * @param {number} number
 * @param {boolean} current
 * @param {Child} mark
 */
function sourceLine(tokens, number, current, mark) {
  return html(
    "div",
    { class: current ? "row current" : "row" },
    html("span", { class: "margin" }, mark, html("span", { class: "line-number" }, String(number))),
    codeLine(tokens),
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
 * The lines around a place, and buttons for the rest; or else why the page does not have it.
 * @param {Place} place
 * @param {number} around how many lines to show on each side
 * @param {(sites: Site[]) => Child} markOf the margin of a line that has sites
 * @returns {HTMLElement[]}
 */
function listingOf(place, around, markOf) {
  const { method, line } = place;
  if (!hasSource(place)) {
    const why = line ? method.owner.absence : "The class has no line numbers.";
    return [html("p", { class: "empty" }, why)];
  }
  const file = loadSource(method.owner.source);
  const stretch = file.stretches.find(({ first, last }) => first <= line && line <= last);
  if (!stretch) {
    const why =
      "The file has no such line. The code was inlined, or the source is another version.";
    return [html("p", { class: "empty" }, why)];
  }
  /** @type {(from: number, to: number) => HTMLElement[]} */
  const rowsOf = (from, to) =>
    stretch.lines.slice(from - stretch.first, to - stretch.first + 1).map((tokens, i) => {
      const sites = file.sites.get(from + i);
      return sourceLine(tokens, from + i, from + i === line, sites && markOf(sites));
    });
  const first = Math.max(stretch.first, line - around);
  const last = Math.min(stretch.last, line + around);
  return [
    ...foldedLines(stretch.first, first - 1, true, rowsOf),
    ...rowsOf(first, last),
    ...foldedLines(last + 1, stretch.last, false, rowsOf),
  ];
}

/**
 * @param {Place} place the line to show
 * @param {Site} chosen
 */
function drawSource(place, chosen) {
  byId("source-name").textContent = fileAndLine(place);
  const rows = listingOf(place, SOURCE_STRETCH, (sites) => marginMark(sites, chosen));
  fill(byId("source"), rows);
  centring.disconnect();
  rows.filter((row) => row.matches(".current")).forEach((row) => centring.observe(row));
}

/** Scrolls a line into sight once it has a size, which in a narrow window may be much later. */
const centring = new ResizeObserver(([{ target, contentRect }]) => {
  if (target instanceof HTMLElement && contentRect.height > 0) {
    byId("source").scrollTop =
      target.offsetTop - Math.max(0, byId("source").clientHeight - contentRect.height) / 3;
    centring.disconnect();
  }
});
