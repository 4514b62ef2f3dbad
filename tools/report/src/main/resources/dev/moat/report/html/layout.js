// Places a graph in columns from left to right. Every node can be reached from node 0.

const NODE_HEIGHT = 42;
const ROW_PITCH = 60;
const COLUMN_GAP = 32;
const MARGIN = 14;

/**
 * A place in a column: a node, or a lane that an edge keeps free as it passes.
 * @typedef {{column: number, width: number, x: number, y: number, next: Slot[]}} Slot
 */

/**
 * @typedef {object} Layout
 * @property {Slot[]} nodes where x is the left side and y the middle
 * @property {Slot[][]} lanes for each edge, the places that it passes
 * @property {number} width
 * @property {number} height
 */

/**
 * The column of each node: the length of its longest path, leaving out edges that close a cycle.
 * @param {number} count
 * @param {GraphEdge[]} edges
 */
function assignColumns(count, edges) {
  /** @type {number[]} */
  const order = [];
  const seen = new Set();

  /** @param {number} node */
  function visit(node) {
    if (!seen.has(node)) {
      seen.add(node);
      edges.filter((edge) => edge.from === node).forEach((edge) => visit(edge.to));
      order.unshift(node);
    }
  }

  visit(0);
  const columns = Array.from({ length: count }, () => 0);
  order.forEach((node, rank) => {
    for (const { from, to } of edges) {
      if (from === node && order.indexOf(to) > rank) {
        columns[to] = Math.max(columns[to], columns[node] + 1);
      }
    }
  });
  return columns;
}

/**
 * Gives each slot the row of its predecessor or the next free one, so the first trace runs straight.
 * @param {Slot} root
 * @returns {Slot[]} all slots
 */
function assignRows(root) {
  /** @type {number[]} */
  const freeRows = [];
  /** @type {Set<Slot>} */
  const placed = new Set();

  /**
   * @param {Slot} slot
   * @param {number} wanted
   */
  function place(slot, wanted) {
    if (!placed.has(slot)) {
      placed.add(slot);
      const row = Math.max(wanted, freeRows[slot.column] ?? 0);
      freeRows[slot.column] = row + 1;
      slot.y = MARGIN + NODE_HEIGHT / 2 + row * ROW_PITCH;
      slot.next.forEach((next) => place(next, row));
    }
  }

  place(root, 0);
  return [...placed];
}

/**
 * @param {number[]} widths of the nodes
 * @param {GraphEdge[]} edges
 * @param {(edge: GraphEdge) => number} labelWidth the room that it needs in front of its target
 * @returns {Layout}
 */
function layOut(widths, edges, labelWidth) {
  /** @type {(column: number, width: number) => Slot} */
  const slotIn = (column, width) => ({ column, width, x: 0, y: 0, next: [] });
  const nodes = assignColumns(widths.length, edges).map((column, i) => slotIn(column, widths[i]));
  const lanes = edges.map(({ from, to }) => {
    const start = nodes[from].column + 1;
    const length = nodes[to].column - start;
    if (length < 0) {
      return [];
    }
    const passed = Array.from({ length }, (_, i) => slotIn(start + i, 0));
    const chain = [nodes[from], ...passed, nodes[to]];
    chain.slice(1).forEach((slot, i) => chain[i].next.push(slot));
    return passed;
  });
  const slots = assignRows(nodes[0]);

  let right = MARGIN - COLUMN_GAP;
  for (let column = 0; slots.some((slot) => slot.column === column); column++) {
    const inColumn = slots.filter((slot) => slot.column === column);
    const arriving = edges.filter(
      ({ from, to }) => nodes[to].column === column && nodes[from].column < column,
    );
    const x = right + COLUMN_GAP + Math.max(0, ...arriving.map(labelWidth));
    const width = Math.max(...inColumn.map((slot) => slot.width));
    inColumn.forEach((slot) => Object.assign(slot, { x, width }));
    right = x + width;
  }
  const bottom = Math.max(...slots.map((slot) => slot.y)) + NODE_HEIGHT / 2;
  return { nodes, lanes, width: right + MARGIN, height: bottom + MARGIN };
}
