// Draws the escape graph of a site.

// The picture's fonts are monospaced, so text need not be measured. See graph.css.
const LABEL_CHARACTER = 7.3;
const NOTE_CHARACTER = 6.1;
const MAX_CHARACTERS = 30;
const NODE_PADDING = 11;
const ARROW = 7;

/** Below this the text is hard to read, so a wide picture scrolls instead. */
const MIN_SCALE = 0.8;

/**
 * Keeps the end of a long name, which says the most.
 * @param {string} text
 */
function clipped(text) {
  return text.length > MAX_CHARACTERS ? `…${text.slice(1 - MAX_CHARACTERS)}` : text;
}

/** @param {GraphNode} node */
function nodeNote(node) {
  if (node.kind === "exit") {
    return "route";
  }
  return node.line ? fileAndLine(node) : `in ${methodName(node.method)}`;
}

/** @param {GraphNode} node */
function nodeWidth(node) {
  const label = clipped(node.label).length * LABEL_CHARACTER;
  return Math.max(label, clipped(nodeNote(node)).length * NOTE_CHARACTER) + 2 * NODE_PADDING;
}

/** @param {GraphEdge} edge */
function edgeLabelWidth(edge) {
  return edge.label ? clipped(edge.label).length * NOTE_CHARACTER + ARROW : 0;
}

/**
 * @param {GraphNode} node
 * @param {Slot} slot
 * @param {string} classes
 * @param {(() => void) | undefined} click
 */
function drawNode(node, { x, y, width }, classes, click) {
  const radius = node.kind === "exit" ? NODE_HEIGHT / 2 : 6;
  return svg(
    "g",
    { class: `node ${node.kind} ${classes}`, transform: `translate(${x} ${y})`, click },
    svg("title", {}, `${node.label}\n${methodName(node.method)} ${fileAndLine(node)}`),
    svg("rect", { y: -NODE_HEIGHT / 2, width, height: NODE_HEIGHT, rx: radius }),
    svg("text", { class: "label", x: width / 2, y: -2 }, clipped(node.label)),
    svg("text", { class: "note", x: width / 2, y: 12 }, clipped(nodeNote(node))),
  );
}

/**
 * Bends in the gap after each column, and runs level through lanes and under its label.
 * @param {Slot} from
 * @param {Slot[]} lanes
 * @param {Slot} to
 */
function forwardPath(from, lanes, to) {
  let x = from.x + from.width;
  let y = from.y;
  let path = `M${x} ${y}`;
  for (const slot of [...lanes, to]) {
    const bend = COLUMN_GAP - ARROW;
    path += `C${x + bend / 2} ${y} ${x + bend / 2} ${slot.y} ${x + bend} ${slot.y}`;
    x = slot === to ? slot.x - ARROW : slot.x + slot.width;
    y = slot.y;
    path += `H${x}`;
  }
  return { path, head: `M${to.x} ${y}l${-ARROW} -4v8z`, x: to.x - ARROW - 3, y: y - 5 };
}

/**
 * An edge that closes a cycle goes back under its target.
 * @param {Slot} from
 * @param {Slot} to
 */
function backwardPath(from, to) {
  const start = from.x + from.width - NODE_PADDING;
  const end = to.x + NODE_PADDING;
  const foot = to.y + NODE_HEIGHT / 2;
  const level = foot + (ROW_PITCH - NODE_HEIGHT) - 4;
  return {
    path: `M${start} ${from.y}V${level}H${end}V${foot + ARROW}`,
    head: `M${end} ${foot}l-4 ${ARROW}h8z`,
    x: start - 4,
    y: level - 4,
  };
}

/**
 * @param {GraphEdge} edge
 * @param {Layout} layout
 * @param {Slot[]} lanes
 * @param {boolean} active
 */
function drawEdge(edge, layout, lanes, active) {
  const from = layout.nodes[edge.from];
  const to = layout.nodes[edge.to];
  const { path, head, x, y } =
    to.column > from.column ? forwardPath(from, lanes, to) : backwardPath(from, to);
  return svg(
    "g",
    { class: active ? "edge active" : "edge" },
    edge.label !== "" && svg("title", {}, edge.label),
    svg("path", { class: "line", d: path }),
    svg("path", { class: "head", d: head }),
    edge.label !== "" && svg("text", { x, y }, clipped(edge.label)),
  );
}

/**
 * The same graph in words, for a screen reader.
 * @param {Explanation} graph
 */
function describeGraph({ nodes, edges }) {
  const sentences = edges.map(({ from, to, label }) => {
    const target = `${nodes[to].kind} ${nodes[to].label}`;
    return `${nodes[from].label} to ${target}${label && ` by ${label}`}.`;
  });
  return [`Escape graph of ${nodes[0].label}.`, ...sentences].join(" ");
}

/**
 * @param {Explanation} graph
 * @param {string | undefined} route the one to pick out
 * @param {(node: GraphNode) => (() => void) | undefined} actionOf what a click on a node does
 */
function drawGraph(graph, route, actionOf) {
  const layout = layOut(graph.nodes.map(nodeWidth), graph.edges, edgeLabelWidth);
  const active = graph.edges.filter((edge) => route && edge.routes.includes(route));
  const edges = graph.edges.map((edge, i) =>
    drawEdge(edge, layout, layout.lanes[i], active.includes(edge)),
  );
  const nodes = graph.nodes.map((node, i) => {
    const action = actionOf(node);
    const onRoute = i === 0 || active.some((edge) => edge.to === i);
    const classes = `${onRoute ? "active" : ""} ${action ? "clickable" : ""}`;
    return drawNode(node, layout.nodes[i], classes, action);
  });
  const picture = svg(
    "svg",
    {
      role: "img",
      "aria-label": describeGraph(graph),
      viewBox: `0 0 ${layout.width} ${layout.height}`,
    },
    // Edges share their first and last stretches, where the chosen route must lie on top.
    edges.filter((edge) => !edge.matches(".active")),
    edges.filter((edge) => edge.matches(".active")),
    nodes,
  );
  picture.style.maxWidth = `${layout.width}px`;
  picture.style.minWidth = `${layout.width * MIN_SCALE}px`;
  return picture;
}
