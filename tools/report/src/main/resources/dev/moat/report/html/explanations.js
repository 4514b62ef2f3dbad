// The traces and graph of a site, unpacked from the tables that Explanations.java writes.

/** @typedef {Place & {text: string}} Step */
/** @typedef {{route: string, steps: Step[]}} Trace */
/** @typedef {Place & {kind: string, label: string}} GraphNode */
/** @typedef {{from: number, to: number, label: string, routes: string[]}} GraphEdge */
/** @typedef {{traces: Trace[], nodes: GraphNode[], edges: GraphEdge[], truncated: boolean}} Explanation */

/**
 * @typedef {object} PackedExplanations
 * @property {string[]} words
 * @property {[text: number, method: number, line: number][]} steps
 * @property {[kind: number, label: number, method: number, line: number][]} nodes
 * @property {[from: number, to: number, label: number, routes: number[]][]} edges
 * @property {[traces: [number, number[]][], nodes: number[], edges: number[], cut: boolean][]} sites
 */

/**
 * The largest block of the page, so the overview does not wait for it.
 * @type {PackedExplanations | undefined}
 */
let packedExplanations;

/**
 * @param {Site} site
 * @returns {Explanation}
 */
function explain(site) {
  packedExplanations ??= /** @type {PackedExplanations} */ (readBlock("explanations"));
  const { words, steps, nodes, edges, sites } = packedExplanations;
  const [traces, ownNodes, ownEdges, truncated] = sites[site.index];

  /** @param {number} index */
  function step(index) {
    const [text, method, line] = steps[index];
    return { text: words[text], method: report.methods[method], line };
  }

  /** @param {number} index */
  function node(index) {
    const [kind, label, method, line] = nodes[index];
    return { kind: words[kind], label: words[label], method: report.methods[method], line };
  }

  /** @param {number} index */
  function edge(index) {
    const [from, to, label, routes] = edges[index];
    return { from, to, label: words[label], routes: routes.map((route) => words[route]) };
  }

  return {
    traces: traces.map(([route, path]) => ({ route: words[route], steps: path.map(step) })),
    nodes: ownNodes.map(node),
    edges: ownEdges.map(edge),
    truncated,
  };
}
