// Queries to start from: the server's for this vocabulary, and some made from the data's own classes.

import { request } from "./api.js";
import { isBuiltIn, schema } from "./database.js";
import { byId, fill, h } from "./dom.js";
import { shorten } from "./terms.js";

/** @typedef {{name: string, query: string}} Example */

/**
 * Picks the class that gains most members from its sub-classes, or else the largest.
 * @param {import("./database.js").Schema} known
 */
function tellingClass({ classes, members, subclasses }) {
  const below = new Set([...subclasses.values()].flat());
  const own = classes.filter((c) => !isBuiltIn(c));
  let [best, most] = [own.at(0), 0];
  for (const root of own.filter((c) => subclasses.has(c) && !below.has(c)).slice(0, 200)) {
    const family = new Set([root]);
    let gain = 0;
    for (const c of family) {
      for (const subclass of subclasses.get(c) ?? []) family.add(subclass);
      if (c !== root) gain += members.get(c) ?? 0;
    }
    if (gain > most) [best, most] = [root, gain];
  }
  return best;
}

/**
 * Shows the examples, and returns the query that a newcomer should see first.
 * @param {(query: string) => void} run
 */
export async function showExamples(run) {
  /** @type {[import("./database.js").Schema, (Example & {group: string, namespace: string})[]]} */
  const [known, offered] = await Promise.all([schema(), request("examples").then((response) => response.json())]);
  const telling = tellingClass(known);
  /** @type {Example[]} */
  const own = [
    { name: "Classes", query: "SELECT ?class (COUNT(*) AS ?members) WHERE {\n  ?member a ?class .\n}\nGROUP BY ?class\nORDER BY DESC(?members)" },
    { name: "Triples", query: "SELECT * WHERE {\n  ?subject ?predicate ?object .\n}\nLIMIT 100" },
  ];
  if (telling) {
    const name = shorten(telling);
    own.unshift({ name: name.replace(/^<.*[#/](.+)>$/, "$1"), query: `SELECT ?member WHERE {\n  ?member a ${name} .\n}\nLIMIT 1000` });
  }
  const groups = new Map([["Examples", own]]);
  for (const example of offered) {
    if (!known.classes.some((c) => c.startsWith(example.namespace, 1))) continue;
    groups.set(example.group, [...(groups.get(example.group) ?? []), example]);
  }
  fill(byId("examples", HTMLElement), known.properties.length > 0 && [...groups].flatMap(([group, examples]) => [
    h("span", { class: "muted" }, group),
    ...examples.map(({ name, query }) => h("button", { class: "small", title: query, click: () => run(query) }, name)),
  ]));
  return known.properties.length > 0 ? own[0].query : "";
}
