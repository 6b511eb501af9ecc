// What the page knows of the database, and the settings that all views read it with.

import { getJSON, select } from "./api.js";
import { byId, counted, h } from "./dom.js";

/**
 * @typedef {object} Info
 * @property {number} commit
 * @property {number} quads
 * @property {number} terms
 * @property {number} bytes
 * @property {number} graphs
 * @property {Record<string, string>} prefixes
 * @property {string} reasoning
 * @property {boolean} readOnly
 * @property {boolean} unionDefaultGraph
 * @property {boolean} writable
 * @property {boolean} tokenRequired
 */

/**
 * @typedef {object} Schema
 * @property {string[]} classes those with members first
 * @property {Set<string>} populated the classes with an asserted member in some graph
 * @property {Map<string, string[]>} subclasses
 * @property {string[]} properties
 */

export const RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
export const RDFS = "http://www.w3.org/2000/01/rdf-schema#";
export const OWL = "http://www.w3.org/2002/07/owl#";
export const XSD = "http://www.w3.org/2001/XMLSchema#";

const reasoning = byId("reasoning", HTMLSelectElement);
const strategy = byId("strategy", HTMLSelectElement);
const union = byId("union", HTMLInputElement);

/** @type {Info} */
export let info;
/** @type {Promise<Schema> | undefined} */
let cachedSchema;

/** Fires "commit" when the data has changed, and "settings" when the way to read it has. */
export const changes = new EventTarget();
byId("settings", HTMLElement).onchange = () => changes.dispatchEvent(new Event("settings"));

export const mayWrite = () => info.writable || (info.tokenRequired && !info.readOnly);

/** @returns {import("./api.js").Params} */
export const settings = () => ({
  reasoning: reasoning.value,
  ...(strategy.value && { strategy: strategy.value }),
  ...(union.checked && { "union-default-graph": "true" }),
});

/** @param {URLSearchParams} params as `settings` gives them; bad values are ignored */
export function adoptSettings(params) {
  reasoning.value = params.get("reasoning") ?? "";
  reasoning.value ||= info.reasoning;
  strategy.value = params.get("strategy") ?? "";
  strategy.value ||= "";
  union.checked = params.get("union-default-graph") === "true";
}

let [asked, answered] = [0, 0];

/** Asks the server what it holds now. An answer that a later one has overtaken is dropped. */
export async function refresh() {
  const turn = ++asked;
  const latest = await getJSON("info");
  if (turn < answered) return;
  const before = info;
  [info, answered] = [latest, turn];
  document.body.classList.toggle("read-only", !mayWrite());
  byId("empty", HTMLElement).hidden = info.quads > 0;
  byId("union-label", HTMLElement).hidden = info.graphs === 0 || info.unionDefaultGraph;
  if (before && before.commit !== info.commit) {
    cachedSchema = undefined;
    changes.dispatchEvent(new Event("commit"));
  }
}

/** Catches up where nothing depends on it. If the server is gone, the next request says so. */
export const catchUp = () => refresh().catch(() => {});

/**
 * Takes note of a write, and describes it.
 * @param {import("./api.js").Change} change
 */
export async function committed({ inserted, deleted, warnings = [] }) {
  await catchUp();
  const [added, removed] = [counted(inserted, "triple"), counted(deleted, "triple")];
  return [
    h("p", { role: "status" }, !deleted ? `Added ${added}.` : !inserted ? `Removed ${removed}.` : `Added ${added} and removed ${removed}.`),
    ...warnings.map((warning) => h("pre", { class: "muted" }, warning)),
  ];
}

/** @param {string} term a whole number as a literal */
export const integer = (term) => Number(/\d+/.exec(term)?.[0]);

/** @param {string} term */
export const isBuiltIn = (term) => [RDF, RDFS, OWL, XSD].some((namespace) => term.startsWith(namespace, 1));

/** The prologue for the page's own queries: a loaded file may have given these prefixes other meanings. */
const standardPrefixes = `PREFIX rdf: <${RDF}> PREFIX rdfs: <${RDFS}> PREFIX owl: <${OWL}>`;

/** The classes and properties of the asserted triples, read once for each commit. */
export function schema() {
  cachedSchema ??= readSchema().catch((error) => {
    cachedSchema = undefined;
    throw error;
  });
  return cachedSchema;
}

/**
 * Nothing here counts or sorts triples. For DISTINCT the server skips from one
 * value to the next, so the work grows with the vocabulary and not with the data.
 * @returns {Promise<Schema>}
 */
async function readSchema() {
  /** @param {string} query */
  const ask = (query) => select(`${standardPrefixes} ${query} LIMIT 50000`, { reasoning: "none", "union-default-graph": "true" });
  const [used, links, declared, predicates] = await Promise.all([
    ask("SELECT DISTINCT ?c { ?s a ?c }"),
    ask(`SELECT DISTINCT ?c ?parent {
      { ?c rdfs:subClassOf ?parent }
      UNION { ?c owl:intersectionOf/rdf:rest*/rdf:first ?parent }
      UNION { ?c owl:equivalentClass/owl:intersectionOf/rdf:rest*/rdf:first ?parent }
      FILTER(isIRI(?c) && isIRI(?parent) && ?c != ?parent) }`),
    ask(`SELECT DISTINCT ?c ?p {
      { VALUES ?kind { owl:Class rdfs:Class } ?c a ?kind } UNION { ?s rdfs:domain ?c } UNION { ?s rdfs:range ?c }
      UNION { VALUES ?kind { rdf:Property owl:ObjectProperty owl:DatatypeProperty owl:TransitiveProperty } ?p a ?kind }
      UNION { ?s rdfs:subPropertyOf ?p } UNION { ?s owl:inverseOf ?p } UNION { ?p owl:inverseOf ?s } }`),
    ask("SELECT DISTINCT ?p { ?s ?p ?o }"),
  ]);
  /** @type {Schema["subclasses"]} */
  const subclasses = new Map();
  for (const { c, parent } of links) {
    if (isBuiltIn(parent) || isBuiltIn(c)) continue;
    if (!subclasses.has(parent)) subclasses.set(parent, []);
    subclasses.get(parent)?.push(c);
  }
  for (const siblings of subclasses.values()) siblings.sort();
  /** @param {string[]} terms */
  const iris = (terms) => [...new Set(terms)].filter((term) => term.startsWith("<"));
  return {
    classes: iris([...[...used, ...links, ...declared].map(({ c }) => c), ...subclasses.keys()]),
    populated: new Set(used.map(({ c }) => c)),
    subclasses,
    properties: iris([...predicates, ...declared].map(({ p }) => p)),
  };
}
