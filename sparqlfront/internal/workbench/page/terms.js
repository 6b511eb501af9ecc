// Showing RDF terms. A term is a string in N-Triples syntax throughout the page.

import { info, RDF, XSD } from "./database.js";
import { h } from "./dom.js";

/** @typedef {Record<string, string>} Prefixes */

const longestShown = 2000;
const escapes = new Map(Object.entries({ t: "\t", b: "\b", n: "\n", r: "\r", f: "\f" }));

/** @param {string} text */
const unescaped = (text) =>
  text.replace(/\\(u[\da-fA-F]{4}|U[\da-fA-F]{8}|.)/g, (_, code) =>
    code.length > 1 ? String.fromCodePoint(parseInt(code.slice(1), 16)) : (escapes.get(code) ?? code));

/** @param {string} term */
export const isBlank = (term) => term.startsWith("_:");

/**
 * Writes an IRI as a prefixed name where SPARQL could read it so.
 * @param {string} term
 * @param {Prefixes} prefixes
 */
export function shorten(term, prefixes = info.prefixes) {
  let best = term;
  for (const [prefix, namespace] of Object.entries(prefixes)) {
    if (!term.startsWith(`<${namespace}`)) continue;
    const local = term.slice(namespace.length + 1, -1);
    const name = `${prefix}:${local}`;
    if (name.length < best.length && /^([\p{L}\d_]([\p{L}\d_.-]*[\p{L}\d_-])?)?$/u.test(local)) best = name;
  }
  return best;
}

/** @param {string} iri */
export const browseLink = (iri) => `#browse=${encodeURIComponent(iri)}`;

/**
 * Shows a term. An IRI links to the page's own description of it, never to itself.
 * @param {string} term
 * @param {Prefixes} [prefixes]
 * @returns {HTMLElement}
 */
export function termNode(term, prefixes) {
  if (term.startsWith("<")) {
    const iri = unescaped(term.slice(1, -1));
    const name = shorten(term, prefixes);
    return h("a", { class: "term", href: browseLink(iri), title: iri }, name === term ? iri : name);
  }
  if (!term.startsWith('"')) return h("span", { class: "term blank" }, term);

  const end = term.lastIndexOf('"');
  const whole = unescaped(term.slice(1, end));
  const value = whole.length > longestShown ? `${whole.slice(0, longestShown)}…` : whole;
  const suffix = term.slice(end + 1);
  const annotation = suffix.startsWith("^^") ? `^^${shorten(suffix.slice(2), prefixes)}` : suffix;
  const attributes = { class: "term literal", title: value + annotation };
  const bare = ["integer", "decimal", "double", "boolean"].some((type) => suffix === `^^<${XSD}${type}>`);
  return bare ? h("span", attributes, value) : h("span", attributes, `"${value}"`, annotation && h("span", { class: "muted" }, annotation));
}

/**
 * @param {string[]} triple
 * @param {Prefixes} [prefixes]
 */
export function tripleNodes(triple, prefixes) {
  const nodes = triple.map((term) => termNode(term, prefixes));
  if (triple[1] === `<${RDF}type>`) nodes[1].textContent = "a";
  return nodes.flatMap((node) => [node, " "]);
}
