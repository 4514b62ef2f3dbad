// A site's verdict in words: what it means, what is known, and what to do.

const MAX_CAPTURING_CALLS = 5;

/** @param {Site} site */
function siteFacts({ verdict, bytes }) {
  const facts = [...verdict.facts];
  if (bytes > 0) {
    const share = percent(bytes, report.profileBytes ?? 0);
    const seen = verdict.stayed ? ", and never seen to escape" : "";
    facts.unshift([byteSize(bytes), `${share} of the profile${seen}`]);
  }
  if (!verdict.reachable) {
    facts.push(["unreachable", "no entry point leads here"]);
  }
  const items = facts.map(([term, meaning]) => html("li", {}, html("b", {}, term), ` ${meaning}`));
  return items.length > 0 && html("ul", { class: "facts" }, items);
}

/**
 * A conditional scope gets no badge, so that nobody takes it for the verdict.
 * @param {Verdict} verdict
 */
function siteConditions({ conditional: { scope, conditions = [] } }) {
  const items = conditions.map((index) => html("li", {}, prose(report.conditions[index])));
  return (
    scope !== undefined &&
    html(
      "details",
      { id: "conditions" },
      html("summary", {}, `Not proven, but ${scope} under ${counted(items.length, "condition")}`),
      html("ul", {}, items),
    )
  );
}

/**
 * The callers in which the objects of a site are proven to die.
 * @param {Site} site
 */
function capturingCalls(site) {
  const calls = capturesOf(site);
  const items = calls.slice(0, MAX_CAPTURING_CALLS).map((call) => {
    const click = () => showPlace(call, site);
    return html("li", {}, html("button", { class: "link", click }, methodAndLine(call)));
  });
  const rest = calls.length - items.length;
  return (
    calls.length > 0 &&
    html(
      "details",
      { id: "capturing" },
      html("summary", {}, `Proven to die in its caller at ${counted(calls.length, "call")}`),
      html("ul", {}, items, rest > 0 && html("li", {}, `and ${grouped(rest)} more`)),
    )
  );
}

/** @param {Site} site */
function verdictCard(site) {
  return html(
    "section",
    { id: "verdict", class: "card", "aria-label": "Verdict" },
    html("p", { class: "meaning" }, site.verdict.meaning),
    siteFacts(site),
    siteConditions(site.verdict),
    capturingCalls(site),
    html("div", { id: "remedy" }),
  );
}

/**
 * Advice for the site's own instruction takes the place of the remedy that fits any site.
 * @param {Site} site
 * @param {string | undefined} route the one whose trace is shown
 */
function drawRemedy(site, route) {
  const { remedy, routes } = site.verdict;
  const advice = adviceAt(site);
  const isOwn = advice.some(({ offset }) => offset === site.offset);
  const about = !isOwn && !remedy && routes.length > 1 ? ` about ${route}` : "";
  fill(byId("remedy"), [
    html("h3", {}, `What to do${about}`),
    !isOwn && html("p", {}, prose(remedy || report.remedies.get(route ?? routes[0]) || "")),
    !isOwn && advice.length > 0 && html("h3", {}, "On the same line"),
    ...advice.map(adviceBlock),
  ]);
}
