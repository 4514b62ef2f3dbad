// Lines with advice, unpacked from the rows that AdvisedLines.java writes, and how advice is shown.

/**
 * @typedef {object} Advice
 * @property {string} kind
 * @property {string} text
 * @property {string[]} conditions empty if the change is proven safe
 * @property {number} bytes what it may save
 * @property {number} offset of the instruction that it is about
 */

/**
 * @template M how a method is given
 * @typedef {object} LineOf a hot line, or without a profile a line in a loop
 * @property {M} method
 * @property {number} line
 * @property {number} offset
 * @property {number} bytes
 * @property {string} via the call outside the inputs that allocates, or empty
 * @property {string} type empty if it is not known
 * @property {string} remark why there is no advice
 * @property {{method: M, line: number, text: string}[]} escape the step by which it gets out, if any
 * @property {Advice[]} advice
 */

/** @typedef {LineOf<Method>} AdvisedLine */

/** @type {AdvisedLine[]} */
const advisedLines = /** @type {LineOf<number>[]} */ (readBlock("lines")).map((row) => ({
  ...row,
  method: report.methods[row.method],
  escape: row.escape.map((step) => ({ ...step, method: report.methods[step.method] })),
}));

const linesByMethod = groupBy(advisedLines, (line) => [line.method]);

/**
 * Without debug information, each instruction is a line.
 * @param {Site} site
 * @param {AdvisedLine} line
 */
function isOnLine(site, { method, line, offset }) {
  return site.method === method && (line ? site.line === line : site.offset === offset);
}

/**
 * The advice for the line of a site.
 * @param {Site} site
 */
function adviceAt(site) {
  const lines = linesByMethod.get(site.method) ?? [];
  return lines.filter((line) => isOnLine(site, line)).flatMap((line) => line.advice);
}

/** @param {Advice} advice */
function adviceBlock({ kind, text, conditions, bytes }) {
  const proven = conditions.length === 0;
  const saving = `saves up to ${byteSize(bytes)} (${percent(bytes, report.profileBytes ?? 0)})`;
  return html(
    "div",
    { class: "advice" },
    html(
      "p",
      { class: "terms" },
      html("b", {}, kind),
      bytes > 0 && html("span", {}, saving),
      html(
        "span",
        { class: proven ? "safety proven" : "safety" },
        proven ? "✓ proven safe" : "needs a check",
      ),
    ),
    html("p", {}, text),
    !proven && html("p", { class: "quiet" }, `Safe if ${conditions.join(", and ")}.`),
  );
}
