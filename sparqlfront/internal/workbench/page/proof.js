// A proof as a tree that opens on demand: steps are shared, so in full it can be exponentially large.

import { h } from "./dom.js";
import { termNode, tripleNodes } from "./terms.js";

/** @typedef {{triple?: string[], predicate?: string, arguments?: string[], rule: string, text?: string, premises?: number[]}} Step */

const openLevels = 6;
const openSteps = 60;

/** The commoner rules of OWL 2 RL in words, by the start of their names. */
const glosses = Object.entries({
  "cax-sco": "a member of a class is a member of its super-class",
  "cax-eqc": "equivalent classes have the same members",
  "cls-int1": "a member of every class is a member of their intersection",
  "cls-int2": "a member of an intersection is a member of each class in it",
  "cls-uni": "a member of a class is a member of a union that holds it",
  "cls-svf": "it has a value of the kind that the restriction asks for",
  "cls-avf": "the restriction puts all values of the property in this class",
  "cls-hv": "the restriction's members are those with this value",
  "cls-oo": "the class lists its members",
  "prp-dom": "the subject of a property is in its domain",
  "prp-rng": "the object of a property is in its range",
  "prp-spo1": "what a property relates, its super-property relates too",
  "prp-spo2": "a chain of properties implies this one",
  "prp-eqp": "equivalent properties relate the same things",
  "prp-inv": "the properties are each other's inverse",
  "prp-symp": "the property is symmetric",
  "prp-trp": "the property is transitive",
  "prp-fp": "a functional property has only one value",
  "prp-ifp": "only one thing has this value of an inverse-functional property",
  "prp-key": "they agree on a key",
  "eq-rep": "what holds of a thing holds under each of its names",
  "scm-": "the axioms imply this one",
});

/**
 * @param {Step[]} steps the conclusion first
 * @param {import("./terms.js").Prefixes} [prefixes]
 */
export function proofTree(steps, prefixes) {
  let budget = openSteps;

  /**
   * @param {Step} step
   * @param {number} levels how many more to open
   * @returns {HTMLElement}
   */
  function branch(step, levels) {
    const gloss = step.text ?? glosses.find(([start]) => step.rule.startsWith(start))?.[1];
    const line = [
      ...statement(step, prefixes),
      h("span", { class: step.rule === "asserted" ? "badge" : "badge inferred" }, step.rule === "user" ? "your rule" : step.rule),
      gloss && h("small", {}, gloss),
    ];
    const premises = step.premises ?? [];
    if (premises.length === 0) return h("li", {}, h("div", { class: "step" }, line));

    const details = h("details", {}, h("summary", { class: "step" }, line));
    const unfold = (/** @type {number} */ more) => {
      if (details.children.length === 1) details.append(h("ul", {}, premises.map((i) => branch(steps[i], more))));
    };
    details.ontoggle = () => {
      budget = openSteps;
      unfold(1);
    };
    if (levels > 0 && budget > 0) {
      budget -= premises.length;
      details.open = true;
      unfold(levels - 1);
    }
    return h("li", {}, details);
  }

  return h("ul", { class: "proof" }, branch(steps[0], openLevels));
}

/**
 * @param {Step} step
 * @param {import("./terms.js").Prefixes} [prefixes]
 * @returns {(Node | string)[]}
 */
function statement({ triple, predicate, arguments: terms = [] }, prefixes) {
  if (triple) return tripleNodes(triple, prefixes);
  if (!predicate) return ["a contradiction "];
  return [h("code", {}, `${predicate}(`, terms.flatMap((term, i) => [i > 0 && ", ", termNode(term, prefixes)]), ") ")];
}
