// From a row of an answer back to the triples that matched.

import { select, solutions } from "./api.js";
import { hidden } from "./outline.js";
import { isBlank } from "./terms.js";

/** @typedef {Record<string, string>} Solution */
/** @typedef {import("./outline.js").Outline} Outline */

/** How many solutions behind one row are searched for one that needs reasoning. */
const mostCandidates = 200;

/**
 * Finds solutions of a pattern that agree with some bindings.
 * @param {Outline} query gives the prologue and the dataset
 * @param {string} pattern
 * @param {Solution} bindings
 * @param {number} most
 * @param {import("./api.js").Params} settings
 * @param {AbortSignal} signal
 */
async function agreeing(query, pattern, bindings, most, settings, signal) {
  const bound = Object.entries(bindings).filter(([, term]) => term);
  const named = bound.filter(([, term]) => !isBlank(term));
  const values = named.map(([name, term]) => `VALUES ?${name} { ${term} }`).join(" ");
  const text = `${query.prologue} SELECT * ${query.dataset} { ${values} ${pattern} }`;
  if (named.length === bound.length) return select(`${text} LIMIT ${most}`, settings, signal);
  // SPARQL cannot name a blank node, so those are looked for among the solutions.
  const found = [];
  for await (const solution of solutions(text, settings, signal)) {
    if (bound.every(([name, term]) => (solution[name] ?? term) === term) && found.push(solution) === most) break;
  }
  return found;
}

/**
 * Finds the triples of one solution behind a row: the query's patterns, with
 * values for the variables that the row leaves out.
 * @param {import("./answer.js").Answer} answer
 * @param {number} row
 * @param {AbortSignal} signal
 * @returns {Promise<import("./why.js").Question>}
 */
export async function triplesBehind(answer, row, signal) {
  const { query, settings } = answer;
  const cells = answer.cells(row);
  // A lone FROM is the default graph.
  const from = /^FROM\s+(\S+)$/i.exec(query.dataset)?.[1] ?? "";
  if (query.givesTriples && !from) return { claims: [{ triple: cells.join(" ") }] };
  if (query.givesTriples) {
    const [{ g }] = await select(`${query.prologue} SELECT (${from} AS ?g) {}`, settings, signal);
    return { claims: [{ triple: cells.join(" "), graph: g }] };
  }

  const shown = Object.fromEntries(answer.columns.map((name, i) => [name.slice(1), cells[i]]));
  const [candidates, asserted] = await Promise.all([settings, { ...settings, reasoning: "none" }].map((each) =>
    agreeing(query, `${query.where} ${query.values}`, shown, mostCandidates, each, signal)));
  if (candidates.length === 0) return { claims: [], remark: "No solution of the pattern lies behind this row now." };
  const plain = new Set(asserted.map((each) => JSON.stringify(each)));
  const solution = candidates.find((each) => !plain.has(JSON.stringify(each))) ?? candidates[0];

  const claims = [];
  const blocks = query.blocks();
  for (const { triples, graph, inSubquery } of blocks) {
    const names = [graph, ...triples.flat()].filter((term) => term.startsWith("?") && !term.startsWith(hidden)).map((term) => term.slice(1));
    // An OPTIONAL or a branch of a UNION that did not match leaves its variables unbound.
    if (triples.length === 0 || (!inSubquery && names.some((name) => !solution[name]))) continue;
    const body = triples.map((triple) => triple.join(" ")).join(" . ");
    const pattern = (graph ? `GRAPH ${graph} { ${body} }` : body) + (graph || from ? ` BIND(${graph || from} AS ${hidden})` : "");
    const bindings = Object.fromEntries(names.map((name) => [name, solution[name]]));
    const [match] = await agreeing(query, pattern, bindings, 1, settings, signal);
    if (!match) continue;
    for (const triple of triples) {
      const terms = triple.map((term) => (term.startsWith("?") ? match[term.slice(1)] : term));
      claims.push({ triple: `${query.prologue} ${terms.join(" ")}`, graph: match[hidden.slice(1)] });
    }
  }
  const remarks = [
    candidates.length > 1 && "Several solutions lie behind this row. These are the triples of one.",
    blocks.some(({ partial }) => partial) && "Lists, and paths other than sequences of links, are not followed.",
  ];
  return { claims, remark: remarks.filter(Boolean).join(" ") };
}
