// Queries to start from: the server's for this vocabulary, and some made from the data's own classes.

import { getJSON } from "./api.js";
import { isBuiltIn } from "./database.js";
import { shorten } from "./terms.js";

/** @typedef {import("./database.js").Schema} Schema */
/** @typedef {{group: string, name: string, query: string}} Example */

const mostRootsTried = 200;

/**
 * Picks the class that gets members from most sub-classes, or else the first.
 * @param {Schema} known
 */
function tellingClass({ classes, populated, subclasses }) {
  const below = new Set([...subclasses.values()].flat());
  const own = classes.filter((c) => !isBuiltIn(c));
  let [best, most] = [own.at(0), 0];
  for (const root of own.filter((c) => subclasses.has(c) && !below.has(c)).slice(0, mostRootsTried)) {
    const family = new Set(subclasses.get(root));
    for (const c of family) for (const subclass of subclasses.get(c) ?? []) family.add(subclass);
    const sources = [...family].filter((c) => populated.has(c)).length;
    if (sources > most) [best, most] = [root, sources];
  }
  return best;
}

/**
 * Lists the examples, first the one that a newcomer should see. An empty database has none.
 * @param {Schema} known
 * @param {AbortSignal} signal
 * @returns {Promise<Example[]>}
 */
export async function examplesFor(known, signal) {
  if (known.properties.length === 0) return [];
  const own = [
    { name: "Triples", query: "SELECT * WHERE {\n  ?subject ?predicate ?object .\n}\nLIMIT 100" },
    { name: "Classes", query: "SELECT ?class (COUNT(*) AS ?members) WHERE {\n  ?member a ?class .\n}\nGROUP BY ?class\nORDER BY DESC(?members)" },
  ];
  const telling = tellingClass(known);
  if (telling) {
    const name = shorten(telling);
    own.unshift({ name: name.replace(/^<.*[#/](.+)>$/, "$1"), query: `SELECT ?member WHERE {\n  ?member a ${name} .\n}\nLIMIT 1000` });
  }
  /** @type {(Example & {namespace: string})[]} */
  const offered = await getJSON("examples", signal);
  return [
    ...own.map((example) => ({ group: "Examples", ...example })),
    ...offered.filter(({ namespace }) => known.classes.some((c) => c.startsWith(namespace, 1))),
  ];
}
