// The class tree. Members are counted only for the classes in sight, and only so far.

import { select } from "./api.js";
import { info, integer, isBuiltIn, schema, settings } from "./database.js";
import { byId, figure, fill, h, note, Pane, problem } from "./dom.js";
import { termNode } from "./terms.js";

const pageSize = 100;
/** Counting stops here until the user asks for more, so that its cost does not grow with the data. */
const mostCounted = 10_000;
const pane = new Pane(byId("classes", HTMLElement));
/** The commit and settings that the tree shows. It keeps its open branches while they last. */
let drawnFor = "";

export function showClasses() {
  const state = JSON.stringify([info.commit, settings()]);
  if (state === drawnFor && !pane.element.querySelector(".problem")) return;
  drawnFor = state;
  pane.show(note("Reading…"), async (signal) => {
    const { classes, subclasses } = await schema();
    const tops = roots(classes.filter((c) => !isBuiltIn(c)).sort(), subclasses);
    return tops.length ? h("ul", {}, level(tops, subclasses, tops.length <= 10, signal)) : note("The data has no classes.");
  });
}

/**
 * The classes with no super-class, and one from each cycle that those do not reach.
 * @param {string[]} classes
 * @param {Map<string, string[]>} subclasses
 */
function roots(classes, subclasses) {
  const below = new Set([...subclasses.values()].flat());
  const reached = new Set();
  return [...classes.filter((c) => !below.has(c)), ...classes.filter((c) => subclasses.has(c))].filter((top) => {
    if (reached.has(top)) return false;
    for (const pending = [top]; pending.length > 0; ) {
      const c = pending.pop() ?? "";
      if (!reached.has(c)) for (const subclass of subclasses.get(c) ?? []) pending.push(subclass);
      reached.add(c);
    }
    return true;
  });
}

/**
 * @param {string[]} classes
 * @param {Map<string, string[]>} subclasses
 * @param {boolean} open whether to show their sub-classes at once
 * @param {AbortSignal} signal
 * @returns {HTMLElement[]} the items of a list
 */
function level(classes, subclasses, open, signal) {
  /** @type {Map<string, HTMLElement>} */
  const rows = new Map();
  const items = classes.slice(0, pageSize).map((c) => {
    const children = subclasses.get(c);
    const twisty = children ? h("button", { class: "twisty", "aria-expanded": "false", "aria-label": "Sub-classes" }) : h("span", { class: "twisty" });
    const label = h("span", { class: "label" }, twisty, h("span", { class: "class-name" }, termNode(c)));
    const row = h("div", { class: "class-row" }, label, h("span"), h("span", { class: "gain" }));
    rows.set(c, row);
    const item = h("li", {}, row);
    if (!children) return item;
    twisty.onclick = () => {
      const shown = item.querySelector("ul");
      if (shown) shown.remove();
      else item.append(h("ul", {}, level(children, subclasses, false, signal)));
      twisty.ariaExpanded = String(!shown);
    };
    if (open) twisty.click();
    return item;
  });
  if (classes.length > pageSize) {
    const more = h("li", {}, h("button", { class: "small" }, `${figure(classes.length - pageSize)} more`));
    more.onclick = () => more.replaceWith(...level(classes.slice(pageSize), subclasses, false, signal));
    items.push(more);
  }
  showCounts(rows, mostCounted, signal);
  return items;
}

/**
 * Fills in the asserted members of some classes, and those that reasoning adds.
 * @param {Map<string, HTMLElement>} rows
 * @param {number} most
 * @param {AbortSignal} signal
 */
async function showCounts(rows, most, signal) {
  // The counts are the same under every strategy, and not every one can stop early.
  /** @type {import("./api.js").Params} */
  const chosen = { ...settings(), strategy: "auto" };
  // The server knows the size of a stored class. That of a merge of graphs it has to count.
  const merged = info.graphs > 0 && (info.unionDefaultGraph || "union-default-graph" in chosen);
  const mostAsserted = merged ? most : Infinity;
  const reasons = chosen.reasoning !== "none";
  for (const row of rows.values()) {
    row.ariaBusy = "true";
    fill(row.children[2], h("span", { class: "muted" }, "…"));
  }
  try {
    const [stored, entailed] = await Promise.all([
      count([...rows.keys()], mostAsserted, { ...chosen, reasoning: "none" }, signal),
      reasons ? count([...rows.keys()], most, chosen, signal) : undefined,
    ]);
    for (const [c, row] of rows) {
      const asserted = stored.get(c) ?? 0;
      const all = entailed?.get(c) ?? asserted;
      const rest = h("button", { class: "badge inferred", title: `More than ${figure(most)} members. Count them all` }, "count");
      rest.onclick = () => showCounts(new Map([[c, row]]), Infinity, signal);
      fill(row.children[1], asserted > mostAsserted ? `>${figure(most)}` : figure(asserted));
      row.children[1].classList.toggle("muted", asserted === 0);
      fill(row.children[2], all > (reasons ? most : mostAsserted) ? rest : all > asserted && `+${figure(all - asserted)}`);
    }
  } catch (error) {
    [...rows.values()].at(-1)?.after(problem(error));
  }
  for (const row of rows.values()) row.ariaBusy = "false";
}

/**
 * Counts the members of each class, up to one more than `most`.
 * @param {string[]} classes
 * @param {number} most
 * @param {import("./api.js").Params} params
 * @param {AbortSignal} signal
 */
async function count(classes, most, params, signal) {
  const counts = classes.map((c) =>
    `{ SELECT (${c} AS ?c) (COUNT(*) AS ?n) { ${most === Infinity ? `?s a ${c}` : `SELECT ?s { ?s a ${c} } LIMIT ${most + 1}`} } }`);
  return new Map((await select(`SELECT * { ${counts.join(" UNION ")} }`, params, signal)).map(({ c, n }) => [c, integer(n)]));
}
