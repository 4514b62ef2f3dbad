// The report, unpacked from the tables that PageData.java writes.

/**
 * @typedef {object} Owner a class
 * @property {string} name
 * @property {string} packageName
 * @property {string} file empty if it is not known
 * @property {number} source the number of its source block, or -1
 */

/** @typedef {{owner: Owner, name: string, descriptor: string}} Method */

/** @typedef {{method: Method, line: number}} Place where the line is 0 if it is not known */

/**
 * @typedef {object} Verdict
 * @property {string} scope
 * @property {string} kind
 * @property {string[]} routes
 * @property {string} state
 * @property {string} loop
 * @property {string} strategy
 * @property {string[]} effects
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
 * @typedef {object} PackedReport
 * @property {string} world
 * @property {number} methodCount
 * @property {number} captureCount
 * @property {number} conditionalCaptureCount
 * @property {string[]} conditions
 * @property {[label: string, meaning: string][]} scopes the narrowest first
 * @property {[label: string, meaning: string][]} routes
 * @property {[name: string, file: string, source: number][]} classes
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
  const owners = packed.classes.map(([name, file, source]) => ({
    name,
    packageName: name.includes(".") ? name.slice(0, name.lastIndexOf(".")) : "(default package)",
    file,
    source,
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
  return {
    ...packed,
    methods,
    sites,
    scopes: packed.scopes.map(([label]) => label),
    meanings: new Map([...packed.scopes, ...packed.routes]),
  };
}

const report = unpackReport(readBlock("report"));

/**
 * The name of a site in a link, such as "a.B#run(I)V@12".
 * @param {Site} site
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
 * Groups sites, in the order in which the keys first come. A site may have several keys.
 * @template K
 * @param {Site[]} sites
 * @param {(site: Site) => K[]} keysOf
 */
function groupSites(sites, keysOf) {
  /** @type {Map<K, Site[]>} */
  const groups = new Map();
  for (const site of sites) {
    for (const key of keysOf(site)) {
      const group = groups.get(key);
      if (group) {
        group.push(site);
      } else {
        groups.set(key, [site]);
      }
    }
  }
  return groups;
}
