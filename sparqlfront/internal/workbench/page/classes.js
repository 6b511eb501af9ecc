// The class tree. Members are counted only for the classes in sight.

import { select } from "./api.js";
import { info, integer, isBuiltIn, schema, settings } from "./database.js";
import { byId, figure, h, note, Pane, problem } from "./dom.js";
import { termNode } from "./terms.js";

const pageSize = 100;
const pane = new Pane(byId("classes", HTMLElement));
/** The commit and settings that the tree shows. It keeps its open branches while they last. */
let drawnFor = "";

export function showClasses() {
  const state = JSON.stringify([info.commit, settings()]);
  if (state === drawnFor) return;
  drawnFor = state;
  pane.show(note("Reading…"), async (signal) => {
    const { classes, subclasses } = await schema();
    const tops = roots(classes.filter((c) => !isBuiltIn(c)).sort(), subclasses);
    return tops.length ? level(tops, subclasses, tops.length <= 10, signal) : note("The data has no classes.");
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
 * @returns {HTMLElement}
 */
function level(classes, subclasses, open, signal) {
  const page = classes.slice(0, pageSize);
  const cells = page.map(() => [h("span", { class: "muted" }, "…"), h("span", { class: "gain" })]);
  const list = h("ul", {}, page.map((c, i) => {
    const children = subclasses.get(c);
    const twisty = children ? h("button", { class: "twisty", "aria-expanded": "false", "aria-label": "Sub-classes" }) : h("span", { class: "twisty" });
    const item = h("li", {}, h("div", { class: "class-row" }, h("span", { class: "label" }, twisty, termNode(c)), cells[i]));
    if (!children) return item;
    twisty.onclick = () => {
      if (item.children.length > 1) item.lastChild?.remove();
      else item.append(level(children, subclasses, false, signal));
      twisty.ariaExpanded = String(item.children.length > 1);
    };
    if (open) twisty.click();
    return item;
  }));
  if (classes.length > pageSize) {
    const more = h("li", {}, h("button", { class: "small" }, `${figure(classes.length - pageSize)} more`));
    more.onclick = () => more.replaceWith(...level(classes.slice(pageSize), subclasses, false, signal).children);
    list.append(more);
  }

  const query = `SELECT ?c (COUNT(*) AS ?n) { VALUES ?c { ${page.join(" ")} } ?s a ?c } GROUP BY ?c`;
  const count = async (/** @type {import("./api.js").Params} */ params) =>
    new Map((await select(query, params, signal)).map(({ c, n }) => [c, integer(n)]));
  Promise.all([count({ ...settings(), reasoning: "none" }), count(settings())]).then(([asserted, all]) => {
    for (const [i, c] of page.entries()) {
      const gain = (all.get(c) ?? 0) - (asserted.get(c) ?? 0);
      cells[i][0].textContent = figure(asserted.get(c) ?? 0);
      cells[i][0].classList.toggle("muted", !asserted.has(c));
      cells[i][1].textContent = gain > 0 ? `+${figure(gain)}` : "";
    }
  }, (error) => list.append(h("li", {}, problem(error))));
  return list;
}
