// The report, unpacked from the tables that PageData.java writes.

/**
 * @typedef {object} Owner a class
 * @property {string} name
 * @property {string} packageName
 * @property {string} file empty if it is not known
 * @property {number} source the number of its source block, or -1
 * @property {string} absence why the page may lack a line of its source
 */

/** @typedef {{owner: Owner, name: string, descriptor: string}} Method */

/** @typedef {{method: Method, line: number}} Place where the line is 0 if it is not known */

/**
 * @typedef {object} Verdict
 * @property {string} scope
 * @property {string} kind
 * @property {string[]} routes
 * @property {string} meaning
 * @property {string} remedy empty if it depends on the route
 * @property {string} strategy
 * @property {[term: string, meaning: string][]} facts
 * @property {boolean} stayed whether a watched run never saw its objects escape
 * @property {boolean} reachable false if no entry point leads to the site
 * @property {{scope?: string, conditions?: number[]}} conditional a narrower scope, not proven
 */

/**
 * @typedef {object} Site
 * @property {number} index
 * @property {Method} method
 * @property {number} offset
 * @property {number} line
 * @property {string} type
 * @property {Verdict} verdict
 * @property {number} bytes what it allocated in the profile
 */

/**
 * The place of a call, and the method and offset at which the object is made.
 * @typedef {Place & {type: string, maker: Method, offset: number, conditional: boolean}} Capture
 */

/**
 * @typedef {object} PackedReport
 * @property {string} world
 * @property {number} methodCount
 * @property {number[][]} captures
 * @property {string[]} conditions
 * @property {[label: string, meaning: string][]} scopes the narrowest first
 * @property {[label: string, meaning: string, remedy: string][]} routes
 * @property {[label: string, meaning: string][]} strategies
 * @property {[name: string, file: string, source: number, absence: number][]} classes
 * @property {string[]} absences
 * @property {[owner: number, name: string, descriptor: string][]} methods
 * @property {string[]} types
 * @property {Verdict[]} verdicts
 * @property {number[][]} sites
 * @property {string[]} assumptions
 * @property {[input: string, entry: string, message: string][]} problems
 * @property {number} [profileBytes]
 */

/** @param {PackedReport} packed */
function unpackReport(packed) {
  /** @type {Owner[]} */
  const owners = packed.classes.map(([name, file, source, absence]) => ({
    name,
    packageName: name.includes(".") ? name.slice(0, name.lastIndexOf(".")) : "(default package)",
    file,
    source,
    absence: packed.absences[absence],
  }));
  /** @type {Method[]} */
  const methods = packed.methods.map(([owner, name, descriptor]) => ({
    owner: owners[owner],
    name,
    descriptor,
  }));
  /** @type {Site[]} */
  const sites = packed.sites.map(([method, offset, line, type, verdict, bytes], index) => ({
    index,
    method: methods[method],
    offset,
    line,
    type: packed.types[type],
    verdict: packed.verdicts[verdict],
    bytes,
  }));
  /** @type {Capture[]} */
  const captures = packed.captures.map(([method, line, type, maker, offset, conditional]) => ({
    method: methods[method],
    line,
    type: packed.types[type],
    maker: methods[maker],
    offset,
    conditional: conditional === 1,
  }));
  const terms = [...packed.scopes, ...packed.routes];
  return {
    ...packed,
    captures,
    methods,
    sites,
    scopes: packed.scopes.map(([label]) => label),
    strategies: new Map(packed.strategies),
    meanings: new Map(terms.map(([label, meaning]) => [label, meaning])),
    remedies: new Map(packed.routes.map(([label, , remedy]) => [label, remedy])),
  };
}

const report = unpackReport(readBlock("report"));

/**
 * The name of a site in a link, such as "a.B#run(I)V@12".
 * @param {{method: Method, offset: number}} site
 */
function siteName({ method, offset }) {
  return `${method.owner.name}#${method.name}${method.descriptor}@${offset}`;
}

/** @param {string} name */
function siteNamed(name) {
  const offset = Number(name.slice(name.lastIndexOf("@") + 1));
  return report.sites.find((site) => site.offset === offset && siteName(site) === name);
}

/**
 * Groups items, in the order in which the keys first come. An item may have several keys.
 * @template T, K
 * @param {T[]} items
 * @param {(item: T) => K[]} keysOf
 */
function groupBy(items, keysOf) {
  /** @type {Map<K, T[]>} */
  const groups = new Map();
  for (const item of items) {
    for (const key of keysOf(item)) {
      const group = groups.get(key);
      if (group) {
        group.push(item);
      } else {
        groups.set(key, [item]);
      }
    }
  }
  return groups;
}
