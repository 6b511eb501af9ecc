// The dependency graph, drawn in layers: each component lies above those that it reads.

import { figure, h, note } from "./dom.js";

/** @typedef {{name: string, kind: string, component: number, recursive: boolean, uses: number[] | null, negates: number[] | null}} Predicate */
/** @typedef {{x: number, y: number, width: number}} Box x is its middle, y its top */

const mostDrawn = 400;
const longestLabel = 34;
const [pageWidth, nodeHeight, characterWidth, gap, layerGap] = [1180, 22, 6.7, 12, 24];

/** @param {Predicate} predicate */
const reads = ({ uses, negates }) => [...(uses ?? []), ...(negates ?? [])];

/** @param {Predicate} predicate */
const label = ({ name }) => (name.length > longestLabel ? `…${name.slice(1 - longestLabel)}` : name);

/**
 * Groups the predicates by component, and the components by their longest distance from the top.
 * @param {Predicate[]} graph
 */
function layers(graph) {
  /** @type {number[][]} */
  const components = [];
  graph.forEach(({ component }, i) => (components[component] ??= []).push(i));
  const depths = Array(components.length).fill(0);
  /** @type {number[][][]} */
  const result = [];
  for (let c = components.length - 1; c >= 0; c--) {
    if (!components[c]) continue;
    (result[depths[c]] ??= []).push(components[c]);
    for (const read of components[c].flatMap((i) => reads(graph[i]))) {
      const below = graph[read].component;
      if (below !== c) depths[below] = Math.max(depths[below], depths[c] + 1);
    }
  }
  return result;
}

/**
 * Breaks a sequence into lines that fit the page.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => number} widthOf
 */
function wrap(items, widthOf) {
  /** @type {{items: T[], width: number}[]} */
  const lines = [];
  for (const item of items) {
    const last = lines.at(-1);
    if (last && last.width + gap + widthOf(item) <= pageWidth - 2 * gap) {
      last.items.push(item);
      last.width += gap + widthOf(item);
    } else lines.push({ items: [item], width: widthOf(item) });
  }
  return lines;
}

/**
 * Places the nodes around x = 0, each component near those that read it.
 * @param {Predicate[]} graph
 */
function layout(graph) {
  /** @type {Box[]} */
  const boxes = graph.map((predicate) => ({ x: 0, y: 0, width: label(predicate).length * characterWidth + 16 }));
  const frames = [];
  let [y, widest] = [gap, 0];
  for (const layer of layers(graph)) {
    const blocks = layer.map((members) => {
      const readers = boxes.filter((_, i) => reads(graph[i]).some((read) => members.includes(read)));
      const lines = wrap(members, (i) => boxes[i].width);
      return {
        lines, recursive: graph[members[0]].recursive,
        pull: readers.reduce((sum, { x }) => sum + x, 0) / (readers.length || 1),
        width: Math.max(...lines.map(({ width }) => width)), height: lines.length * (nodeHeight + gap) - gap,
      };
    });
    for (const row of wrap(blocks.sort((a, b) => a.pull - b.pull), ({ width }) => width + gap)) {
      let left = (gap - row.width) / 2;
      for (const { lines, width, height, recursive } of row.items) {
        if (recursive) frames.push({ x: left - 6, y: y - 6, width: width + 12, height: height + 12 });
        for (const [n, line] of lines.entries()) {
          let x = left;
          for (const box of line.items.map((i) => boxes[i])) {
            Object.assign(box, { x: x + box.width / 2, y: y + n * (nodeHeight + gap) });
            x += box.width + gap;
          }
        }
        left += width + 2 * gap;
      }
      y += Math.max(...row.items.map(({ height }) => height)) + layerGap;
      widest = Math.max(widest, row.width);
    }
  }
  return { boxes, frames, width: Math.max(widest + 2 * gap, 480), height: y };
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/**
 * @param {Box} from
 * @param {Box} to
 */
function curve(from, to) {
  const start = from.y + nodeHeight;
  if (from.y === to.y) return `M${from.x},${start} C${from.x},${start + gap} ${to.x},${start + gap} ${to.x},${start}`;
  // A long arc bows outwards, or it would hide behind the nodes between its ends.
  const skipped = Math.max(Math.abs(to.y - start) - layerGap, 0);
  const bow = Math.min(skipped * 0.8, 240) * (from.x + to.x < 0 ? -1 : 1);
  const third = (to.y - start) / 3;
  return `M${from.x},${start} C${from.x + bow},${start + third} ${to.x + bow},${to.y - third} ${to.x},${to.y}`;
}

/** @param {Predicate[]} graph */
export function dependencyGraph(graph) {
  if (graph.length > mostDrawn) return [note(`${figure(graph.length)} predicates are too many to draw. “scops explain --format dot” writes them for Graphviz.`)];
  const { boxes, frames, width, height } = layout(graph);
  const arcs = graph.flatMap((predicate, from) => reads(predicate).filter((to) => to !== from).map((to) => ({
    from, to, path: svg("path", { d: curve(boxes[from], boxes[to]), class: predicate.negates?.includes(to) ? "negates" : "" }),
  })));
  const nodes = graph.map((predicate, i) => {
    const box = boxes[i];
    const used = reads(predicate).map((read) => graph[read].name).join(", ");
    const node = svg("g", { class: `node ${predicate.kind}` },
      svg("title", {}, `${predicate.name}: ${predicate.kind}${used && `, reads ${used}`}`),
      svg("rect", { x: box.x - box.width / 2, y: box.y, width: box.width, height: nodeHeight, rx: 5 }),
      svg("text", { x: box.x, y: box.y + nodeHeight / 2 }, label(predicate)));
    node.onpointerenter = node.onpointerleave = ({ type }) => {
      for (const { from, to, path } of arcs) path.classList.toggle("lit", type === "pointerenter" && (from === i || to === i));
    };
    return node;
  });
  const drawing = h("div", { class: "drawing", tabindex: 0 },
    svg("svg", { width, height, viewBox: `${-width / 2} 0 ${width} ${height}`, "aria-label": "Dependency graph" },
      ...frames.map((frame) => svg("rect", { ...frame, rx: 8, class: "component" })), ...arcs.map(({ path }) => path), ...nodes));
  // The layers are centred, so a narrow screen would open on the drawing's empty margin.
  new ResizeObserver(() => (drawing.scrollLeft = (drawing.scrollWidth - drawing.clientWidth) / 2)).observe(drawing);
  return [
    h("div", { class: "legend row" },
      ["stored", "derived", "magic", "recursive"].map((kind) => h("span", { class: `badge ${kind}` }, kind)),
      h("span", { class: "muted" }, "A predicate reads those below it. Dashed arcs negate or aggregate.")),
    drawing,
  ];
}
