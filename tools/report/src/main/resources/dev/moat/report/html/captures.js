// Captures: calls after which an object that the callee made stays in the caller's frame.

/** @type {Map<Method, Capture[]> | undefined} */
let capturesByMaker;

/**
 * The proven captures of the objects of a site, one for each line.
 * @param {Site} site
 */
function capturesOf(site) {
  capturesByMaker ??= groupBy(report.captures, (capture) => [capture.maker]);
  const own = (capturesByMaker.get(site.method) ?? []).filter(
    (capture) => capture.offset === site.offset && !capture.conditional,
  );
  return [...new Map(own.map((capture) => [stackFrame(capture), capture])).values()];
}

/**
 * A count that unfolds to the calls.
 * @param {Capture[]} captures
 */
function callList(captures) {
  const calls = html("p", { class: "quiet" });
  const toggle = () => (calls.textContent = [...new Set(captures.map(methodAndLine))].join(", "));
  return html("details", { toggle }, html("summary", {}, counted(captures.length, "call")), calls);
}

/** @param {boolean} conditional */
function captureCard(conditional) {
  const byOrigin = groupBy(
    report.captures.filter((capture) => capture.conditional === conditional),
    ({ type, maker }) => [`${type} ${maker.owner.name} ${maker.name}`],
  );
  const rows = table(
    [["Type"], ["Made in", "wide"], ["Dies after"]],
    [...byOrigin.values()].sort((a, b) => b.length - a.length),
    (captures) => [
      cell(simpleName(captures[0].type), "code"),
      cell(methodName(captures[0].maker), "quiet wide"),
      cell(callList(captures), "prose calls"),
    ],
  );
  const meaning = "Objects that a callee makes, and that die in its caller";
  return (
    byOrigin.size > 0 &&
    (conditional
      ? card(
          "conditional-captures",
          "Conditional captures",
          "Not proven. moat explain lists the conditions",
          rows,
        )
      : card("captures", "Captures", meaning, rows))
  );
}
