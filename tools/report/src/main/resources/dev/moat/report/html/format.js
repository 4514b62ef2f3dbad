// How numbers, names and verdicts are written.

const NUMBERS = new Intl.NumberFormat("en-US");

/** @param {number} number */
function grouped(number) {
  return NUMBERS.format(number);
}

/**
 * Such as "1 site" or "1,200 sites".
 * @param {number} count
 * @param {string} noun
 */
function counted(count, noun) {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * @param {number} part
 * @param {number} whole
 */
function percent(part, whole) {
  return `${((100 * part) / Math.max(1, whole)).toFixed(1)}%`;
}

/** @param {number} bytes */
function byteSize(bytes) {
  const units = ["B", "kB", "MB", "GB", "TB"];
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${(bytes / 1000 ** power).toFixed(power === 0 ? 0 : 1)} ${units[power]}`;
}

/**
 * A class or type without its package.
 * @param {string} name
 */
function simpleName(name) {
  return name.slice(name.lastIndexOf(".") + 1);
}

/** @param {Method} method */
function methodName(method) {
  return `${simpleName(method.owner.name)}.${method.name}`;
}

/**
 * Such as "Gson.toJson:12".
 * @param {Place} place
 */
function methodAndLine({ method, line }) {
  return line ? `${methodName(method)}:${line}` : methodName(method);
}

/**
 * Such as "Gson.java:12"; empty without debug information.
 * @param {Place} place
 */
function fileAndLine({ method, line }) {
  return line ? `${method.owner.file || "line"}:${line}` : method.owner.file;
}

/**
 * Such as "com.google.gson.Gson.toJson(Gson.java:12)".
 * @param {Place} place
 */
function stackFrame({ method, line }) {
  const file = method.owner.file ? fileAndLine({ method, line }) : "Unknown Source";
  return `${method.owner.name}.${method.name}(${file})`;
}

/**
 * A sentence, in which an option such as --world is set apart and never broken at its hyphens.
 * @param {string} text
 */
function prose(text) {
  return text
    .split(/(?<=^|[\s(])(--[a-z-]+)/)
    .map((part, i) => (i % 2 === 0 ? part : html("code", { class: "option" }, part)));
}

/**
 * The verdict as a word, so that nothing rests on colour alone.
 * @param {string} scope
 */
function badge(scope) {
  return html("span", { class: `badge ${scope}` }, scope);
}
