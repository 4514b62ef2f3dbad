// The search. It takes names as the page, a stack trace and a profiler print them.

/**
 * "a.B$C#run", "a.B.C::run" and "a.b.c.run" are all the same.
 * @param {string} text
 */
function searchable(text) {
  return text.toLowerCase().replace(/[#$]|::/g, ".");
}

/**
 * What a place is found by. Each name ends in a space.
 * @param {Place & {offset: number}} place
 * @param {string} more
 */
function searchText(place, more) {
  const name = `${place.method.owner.name}.${place.method.name}`;
  const names = [more, `${name}:${place.line}`, `${name}@${place.offset}`, fileAndLine(place)];
  return searchable(`${names.join(" ")} `);
}

/**
 * "at app//a.B.run(B.java:12) ~[app.jar:1.0]" has the words "a.b.run" and "b.java:12".
 * @param {string} search
 */
function searchWords(search) {
  const names = searchable(search)
    .replace(/^\s*at\s+(?=\S+\()/, "")
    .replace(/\)\s+~?\[.*\]\s*$/, ")")
    .replace(/\(([^\s()]+:\d+)\)/g, " $1")
    .replace(/\([^()]*\)?[^\s@]*/g, "");
  return names.match(/[^\s/]+(?!\S)/g) ?? [];
}

/**
 * Those that have all the words. Line 17 stands for 170 to 179 only if nothing is on line 17.
 * @template T
 * @param {T[]} items
 * @param {string} search
 * @param {(item: T) => string} textOf
 */
function searchAmong(items, search, textOf) {
  /** @type {(some: T[], words: string[]) => T[]} */
  const having = (some, words) =>
    some.filter((item) => words.every((word) => textOf(item).includes(word)));
  const words = searchWords(search);
  const found = having(items, words);
  const numbered = words.filter((word) => /[:@]\d+$/.test(word)).map((word) => `${word} `);
  const exact = having(found, numbered);
  return exact.length > 0 ? exact : found;
}
