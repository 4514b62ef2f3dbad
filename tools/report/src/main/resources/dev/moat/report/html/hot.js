// The hot lines of a profile with their advice, or without a profile the advice for loops.

const LINES_AT_ONCE = 20;
const EXCERPT_LINES = 2;
const LONG_EXCERPT_LINES = 15;

/** @type {Map<Method, Site[]> | undefined} */
let sitesByMethod;

/** What was last drawn. Coming back to it must keep the reader's place. */
let drawnLines = "";

/** @param {Site} site */
function linkToSite(site) {
  const href = addressOf({ site: siteName(site) });
  return html("a", { href }, simpleName(site.type), " ", badge(site.verdict.scope));
}

/**
 * @param {Place} place
 * @param {number} around how many lines to show on each side
 */
function excerpt(place, around) {
  return listingOf(place, around, () => undefined).filter((row) => !row.matches(".fold"));
}

/** @param {Step} step */
function escapeStep(step) {
  const listing = html("div", { class: "listing" });
  return html(
    "details",
    { class: "escape", toggle: () => fill(listing, excerpt(step, EXCERPT_LINES)) },
    html("summary", {}, `Escapes in ${methodAndLine(step)}: ${step.text}`),
    listing,
  );
}

/**
 * @param {AdvisedLine} line
 * @param {HTMLElement} listing
 */
function excerptSwitch(line, listing) {
  const button = html("button", { class: "link", "aria-expanded": false }, "More source");
  button.addEventListener("click", () => {
    const long = button.ariaExpanded === "false";
    button.ariaExpanded = String(long);
    button.textContent = long ? "Less source" : "More source";
    fill(listing, excerpt(line, long ? LONG_EXCERPT_LINES : EXCERPT_LINES));
  });
  return button;
}

/** @param {number} bytes */
function lineShare(bytes) {
  const bar = html("i", {});
  bar.style.width = percent(bytes, advisedLines[0].bytes);
  return html(
    "div",
    { class: "share" },
    html("b", {}, percent(bytes, report.profileBytes ?? 0)),
    html("span", {}, byteSize(bytes)),
    html("div", { class: "bar", "aria-hidden": true }, bar),
  );
}

/** @param {AdvisedLine} line */
function lineCard(line) {
  sitesByMethod ??= groupBy(report.sites, (site) => [site.method]);
  const sites = (sitesByMethod.get(line.method) ?? []).filter((site) => isOnLine(site, line));
  const listing =
    hasSource(line) && html("div", { class: "listing" }, excerpt(line, EXCERPT_LINES));
  const made = line.via ? `in ${simpleName(line.via).replace("#", ".")}` : simpleName(line.type);
  const href = addressOf({ view: "hot", q: line.line ? stackFrame(line) : siteName(line) });
  return html(
    "article",
    { class: "card hot-line", tabindex: -1 },
    line.bytes > 0 && lineShare(line.bytes),
    html(
      "div",
      { class: "body" },
      html(
        "div",
        { class: "title" },
        html("h3", { title: stackFrame(line) }, html("a", { href }, methodAndLine(line))),
        html("span", { class: "made", title: line.type && `Mostly ${line.type}` }, made),
        html("span", { class: "sites" }, sites.map(linkToSite)),
        listing && excerptSwitch(line, listing),
      ),
      listing,
      html(
        "div",
        { class: "notes" },
        line.advice.map(adviceBlock),
        line.remark && html("p", { class: "remark" }, line.remark),
        line.escape.map(escapeStep),
      ),
    ),
  );
}

/**
 * The first cards, and a button that puts the next in its place.
 * @param {AdvisedLine[]} lines
 * @returns {HTMLElement[]}
 */
function lineCards(lines) {
  const rest = lines.slice(LINES_AT_ONCE);
  const more = html(
    "button",
    { class: "link more" },
    `Show more of the other ${grouped(rest.length)}`,
  );
  more.addEventListener("click", () => {
    const cards = lineCards(rest);
    more.replaceWith(...cards);
    cards[0].focus();
  });
  return [...lines.slice(0, LINES_AT_ONCE).map(lineCard), ...(rest.length > 0 ? [more] : [])];
}

/** @param {number} total all bytes of the profile */
function profileHeading(total) {
  const advised = advisedLines.filter((line) => line.advice.length > 0);
  /** @type {(lines: AdvisedLine[], note: string, words: string) => Child} */
  const choice = (lines, note, words) =>
    html(
      "a",
      { href: addressOf({ view: "hot", note }), "aria-current": isAdviceOnly() === (note !== "") },
      `${percent(bytesOf(lines), total)} at ${counted(lines.length, "line")} ${words}`,
    );
  return [
    html("h2", {}, `${byteSize(total)} in the profile`),
    choice(advisedLines, "", "of the inputs"),
    choice(advised, "advice", "with advice"),
  ];
}

function loopsHeading() {
  return [
    html("h2", {}, `${counted(advisedLines.length, "line")} to look at in loops`),
    html(
      "span",
      { class: "quiet" },
      "Give a recording with --profile to see which of them matter.",
    ),
  ];
}

function isAdviceOnly() {
  return state.note === "advice";
}

function noLines() {
  const sites = html(
    "a",
    { href: addressOf({ view: "sites", q: state.q }) },
    "Look among all sites",
  );
  const why =
    advisedLines.length > 0 ? "No line matches." : "The profile has no allocation in these inputs.";
  return html("p", { class: "empty" }, `${why} `, sites);
}

function drawHotLines() {
  const wanted = `${isAdviceOnly()} ${state.q}`;
  if (wanted === drawnLines) {
    return;
  }
  drawnLines = wanted;
  const lines = searchAmong(
    advisedLines.filter((line) => !isAdviceOnly() || line.advice.length > 0),
    state.q,
    (line) =>
      searchText(line, [line.type, line.via, ...line.advice.map(({ kind }) => kind)].join(" ")),
  );
  const total = report.profileBytes;
  const lacksSource = lines.length > 0 && !lines.some(hasSource) && lines[0].line > 0;
  fill(byId("hot"), [
    report.problems.length > 0 && problemNotice(),
    html("div", { class: "summary" }, total === undefined ? loopsHeading() : profileHeading(total)),
    lacksSource &&
      html("p", { class: "quiet" }, "To see these lines here, give their source with --sources."),
    ...(lines.length > 0 ? lineCards(lines) : [noLines()]),
  ]);
  byId("hot").scrollTop = 0;
}
