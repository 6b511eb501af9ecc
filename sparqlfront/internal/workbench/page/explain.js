// How a query was answered: the rules before and after the rewriting, their graph, and the plan.

import { counted, duration, figure, h, note, size } from "./dom.js";
import { dependencyGraph } from "./graph.js";

/**
 * @typedef {object} Report one question to the reasoner
 * @property {string[] | null} original
 * @property {string[] | null} program
 * @property {{name: string, rules: number}[] | null} passes
 * @property {import("./graph.js").Predicate[] | null} graph
 * @property {{rule: string, steps: PlanStep[] | null}[] | null} plan
 */
/** @typedef {{operator: string, text: string, estimated: number, rows: number, ms: number}} PlanStep */
/**
 * @typedef {{algebra: string, patterns: Report[], reasoning: string, strategy: string} &
 *   Record<"rows" | "rules" | "derived" | "scanned" | "planMs" | "runMs" | "peakBytes", number>} Explanation
 */

const mostRules = 2000;

/** @param {Explanation} e */
export function explanation(e) {
  const figures = {
    answers: figure(e.rows), rules: figure(e.rules), "facts derived": figure(e.derived), "facts read": figure(e.scanned),
    planning: duration(e.planMs), running: duration(e.runMs), "peak memory": size(e.peakBytes),
  };
  return [
    h("div", { class: "card figures" },
      Object.entries(figures).map(([label, value]) => h("div", {}, h("b", {}, value), " ", h("span", { class: "muted" }, label)))),
    part(`Algebra, under ${e.reasoning} with strategy ${e.strategy}`, e.patterns.length === 0, () => [h("pre", {}, e.algebra)]),
    ...e.patterns.flatMap((report, i) => {
      const of = e.patterns.length > 1 ? ` of pattern ${i + 1}` : "";
      return [
        part(`Rules${of}`, i === 0, () => rewriting(report)),
        part(`Dependency graph${of}`, i === 0, () => dependencyGraph(report.graph ?? [])),
        part(`Plan${of}`, i === 0, () => [plan(report)]),
      ];
    }),
  ];
}

/**
 * A section that is built when it is first opened.
 * @param {string} title
 * @param {boolean} open
 * @param {() => HTMLElement[]} build
 */
function part(title, open, build) {
  const details = h("details", { class: "card part" }, h("summary", {}, title));
  details.ontoggle = () => details.children.length === 1 && details.append(...build());
  details.open = open;
  if (open) details.append(...build());
  return details;
}

/** @param {string} text */
const withMagicMarked = (text) =>
  text.split(/(?<=^|\s)(m#[^\s(,]*[^\s(,.])/).map((piece, i) => (i % 2 ? h("span", { class: "magic" }, piece) : piece));

/** @param {Report} report */
function rewriting({ original, program, passes }) {
  /**
   * @param {string} title
   * @param {string[]} rules
   */
  const side = (title, rules) => h("div", {},
    h("h3", {}, `${title}: ${counted(rules.length, "rule")}`),
    h("div", { class: "program", tabindex: 0 }, rules.slice(0, mostRules).map((rule) => h("div", {}, withMagicMarked(rule)))),
    rules.length > mostRules && note(`The first ${figure(mostRules)} are shown.`));
  const telling = (passes ?? []).filter((pass, i, all) => pass.rules !== all[i - 1]?.rules);
  return [
    h("p", { class: "passes" }, telling.map(({ name, rules }) => `${name} ${figure(rules)}`).join(" → ")),
    h("div", { class: "sides" }, side("Before", original ?? []), side("After", program ?? [])),
  ];
}

/** @param {Report} report */
function plan(report) {
  const rules = report.plan ?? [];
  return h("div", { class: "plan" },
    h("table", { class: "plain" },
      h("thead", {}, h("tr", {}, h("td"), ["estimated", "rows", "time"].map((name) => h("th", { class: "figure" }, name)))),
      rules.slice(0, mostRules).map(({ rule, steps }) => h("tbody", {},
        h("tr", {}, h("th", { colspan: 4 }, withMagicMarked(rule))),
        (steps ?? []).map((step) => h("tr", {},
          h("td", {}, h("span", { class: "operator" }, step.operator), " ", h("code", {}, withMagicMarked(step.text))),
          [figure(step.estimated), figure(step.rows), `${step.ms.toFixed(2)} ms`].map((text) => h("td", { class: "figure" }, text))))))),
    rules.length > mostRules && note(`The first ${figure(mostRules)} rules are shown.`));
}
