// An answer on the page: its count and time, what reasoning added, the table and the downloads.

import { Answer } from "./answer.js";
import { post } from "./api.js";
import { info } from "./database.js";
import { counted, duration, figure, fill, h, note, problem } from "./dom.js";
import { triplesBehind } from "./support.js";
import { Table } from "./table.js";
import { showWhy, whyButton } from "./why.js";

/** For each format, its label and its files' extension. */
const solutionFormats = { csv: ["CSV", "csv"], tsv: ["TSV", "tsv"], json: ["JSON", "srj"], xml: ["XML", "srx"], table: ["Text", "txt"] };
const graphFormats = {
  turtle: ["Turtle", "ttl"], ntriples: ["N-Triples", "nt"], rdfxml: ["RDF/XML", "rdf"],
  jsonld: ["JSON-LD", "jsonld"], nquads: ["N-Quads", "nq"], trig: ["TriG", "trig"],
};

/**
 * Runs a query and shows its rows as they come.
 * @param {HTMLElement} output
 * @param {import("./outline.js").Outline} query
 * @param {import("./api.js").Params} settings
 * @param {AbortSignal} signal
 */
export async function showAnswer(output, query, settings, signal) {
  const answer = new Answer(query, settings);
  const prefixes = { ...info.prefixes, ...query.prefixes };
  const why = (/** @type {number} */ row) => showWhy((cancel) => triplesBehind(answer, row, cancel), settings, prefixes);
  const table = new Table(answer, prefixes, why);
  const [count, comparison, time] = [h("span", { id: "count" }), h("span", { id: "comparison" }), h("span", { class: "muted" })];
  const remarks = h("div");
  const summary = h("div", { class: "summary row" },
    h("span", { role: "status" }, count, comparison), time,
    h("span", { class: "spacer" }), downloads(answer, remarks));
  const isAsk = query.form === "ASK";
  const noun = query.givesTriples ? "triple" : "answer";

  const start = performance.now();
  let drawn = start;
  await answer.read(signal, () => {
    if (isAsk || answer.rows.length === 0 || performance.now() - drawn < 200) return;
    if (!summary.isConnected) fill(output, summary, remarks, table.element);
    count.textContent = `${counted(answer.rows.length, noun)} so far`;
    table.update();
    drawn = performance.now();
  });
  signal.throwIfAborted();
  time.textContent = `in ${duration(performance.now() - start)}`;
  const total = answer.rows.length;
  if (!summary.isConnected) fill(output, summary, remarks, !isAsk && total > 0 && table.element);
  count.textContent = isAsk ? answer.rows[0] : counted(total, noun);
  count.classList.toggle("verdict", isAsk);
  table.update();
  if (total === 0 && info.graphs > 0 && !info.unionDefaultGraph && !settings["union-default-graph"]) {
    remarks.append(note("This database has named graphs. Tick “All graphs” to query them together."));
  }
  if (answer.truncated) remarks.append(note("The page keeps no more than these. A download has the whole answer."));
  if (answer.truncated || settings.reasoning === "none" || query.tokens.some(({ text }) => text === "SERVICE")) return;

  try {
    const without = await answer.compare(signal);
    if (!without) {
      remarks.append(note("No rows are marked: the answer without reasoning is too long to compare."));
    } else if (isAsk) {
      if (answer.inferred?.[0]) fill(comparison, `, ${answer.rows[0] !== "true"} without reasoning `, answer.rows[0] === "true" && whyButton(() => why(0)));
      else if (answer.inferred) comparison.textContent = ", with or without reasoning";
    } else {
      comparison.textContent = `, ${figure(without.count)} ${without.ofThese ? "of them " : ""}without reasoning`;
      if (!answer.inferred) remarks.append(note("No rows are marked: this query's rows can differ from one run to the next."));
      table.update();
    }
  } catch (error) {
    remarks.append(note(`No rows are marked: ${signal.aborted ? "the comparison was cancelled" : String(error)}.`));
  }
}

/**
 * A download runs the query again, so it is whole however much the page kept.
 * @param {Answer} answer
 * @param {HTMLElement} remarks
 */
function downloads({ query, settings }, remarks) {
  /** @type {Record<string, string[]>} */
  const formats = query.givesTriples ? graphFormats : solutionFormats;
  const buttons = Object.entries(formats).map(([format, [label, extension]]) => {
    const button = h("button", { class: "small", title: `Download as ${label}` }, label);
    button.onclick = async () => {
      button.disabled = true;
      try {
        const href = URL.createObjectURL(await (await post("sparql", { ...settings, query: query.text, format })).blob());
        h("a", { href, download: `answer.${extension}` }).click();
        setTimeout(() => URL.revokeObjectURL(href), 60_000);
      } catch (error) {
        fill(remarks, problem(error));
      }
      button.disabled = false;
    };
    return button;
  });
  return h("span", { id: "downloads", class: "row" }, h("span", { class: "muted" }, "Download"), buttons);
}
