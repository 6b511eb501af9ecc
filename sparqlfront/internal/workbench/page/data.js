// The data view: loading files, the graphs, and the consistency check.

import { post, select, upload } from "./api.js";
import { changes, committed, info, integer, mayWrite, settings } from "./database.js";
import { byId, counted, figure, fill, h, note, Pane, problem, size } from "./dom.js";
import { proofTree } from "./proof.js";
import { showRules } from "./rules.js";
import { termNode } from "./terms.js";

/**
 * @typedef {object} Consistency
 * @property {boolean} consistent
 * @property {boolean} truncated
 * @property {{rule: string, message: string, graph?: string, proof?: {steps: import("./proof.js").Step[]}}[]} clashes
 * @property {{axiom: string, problem: string, lost: string}[] | null} unsupported
 */

const mostGraphs = 200;
const graphs = new Pane(byId("graphs", HTMLElement));
const consistency = new Pane(byId("consistency", HTMLElement));
const loadStatus = byId("load-status", HTMLElement);
const picker = byId("files", HTMLInputElement);

export function showData() {
  byId("size", HTMLElement).textContent =
    `${counted(info.quads, "asserted triple")}, ${counted(info.terms, "term")}, ${size(info.bytes)} on disk${mayWrite() ? "" : ". This server is read-only"}.`;
  graphs.renew(listGraphs);
  showRules();
}

/** @param {AbortSignal} signal */
async function listGraphs(signal) {
  const query = "SELECT ?g (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } } GROUP BY ?g";
  const plain = { reasoning: "none" };
  const [named, total] = info.graphs === 0 ? [[], []] : await Promise.all([
    select(`${query} ORDER BY DESC(?n) ?g LIMIT ${mostGraphs}`, plain, signal),
    select(`SELECT (SUM(?n) AS ?sum) { ${query} }`, plain, signal),
  ]);
  const row = (/** @type {Node | string} */ name, /** @type {number} */ n) =>
    h("tr", {}, h("td", {}, name), h("td", { class: "figure" }, figure(n)));
  return [
    h("table", { class: "plain" },
      h("thead", {}, h("tr", {}, h("th", {}, "graph"), h("th", { class: "figure" }, "triples"))),
      h("tbody", {}, row("the default graph", info.quads - integer(total[0]?.sum ?? "0")), named.map(({ g, n }) => row(termNode(g), integer(n))))),
    info.graphs > mostGraphs && note(`These are the largest of ${figure(info.graphs)} named graphs.`),
  ];
}

/**
 * Each load has a line of its own, since the user may drop more files while one runs.
 * @param {File[]} files
 */
async function load(files) {
  if (files.length === 0) return;
  const cancel = new AbortController();
  const names = files.length === 1 ? files[0].name : counted(files.length, "file");
  const bar = h("progress", { value: 0, "aria-label": `Loading ${names}` });
  const line = h("div", { "aria-busy": "true" }, h("div", { class: "row" }, names, bar, h("button", { class: "small", click: () => cancel.abort() }, "Cancel")));
  for (const old of [...loadStatus.children]) if (old.ariaBusy === "false") old.remove();
  loadStatus.append(line);
  // With all bytes sent the server still has to commit, for a time that it cannot tell.
  const advance = (/** @type {number} */ fraction) => (fraction < 1 ? (bar.value = fraction) : bar.removeAttribute("value"));
  try {
    fill(line, await committed(await upload(files, byId("load-graph", HTMLInputElement).value.trim(), advance, cancel.signal)));
  } catch (error) {
    fill(line, cancel.signal.aborted ? note("Cancelled. The files were loaded whole or not at all.") : problem(error));
  }
  line.ariaBusy = "false";
}

/** @param {AbortSignal} signal */
async function check(signal) {
  /** @type {Consistency} */
  const { consistent, clashes, truncated, unsupported } = await (await post("check", { ...settings(), reasoning: "owl-rl-full" }, signal)).json();
  const findings = clashes.map(({ rule, message, graph, proof }, i) => {
    const details = h("details", { class: "finding" }, h("summary", {}, `${message} (${rule})`, graph && " in ", graph && termNode(graph)));
    details.ontoggle = () => proof && details.children.length === 1 && details.append(proofTree(proof.steps));
    details.open = i === 0;
    return details;
  });
  return [
    consistent
      ? h("p", {}, "Consistent: the rules of OWL 2 RL find no contradiction.")
      : h("p", { class: "problem" }, `Inconsistent: ${truncated ? "more than " : ""}${counted(clashes.length, "clash", "clashes")}.`),
    ...findings,
    unsupported?.length ? h("details", { class: "finding" },
      h("summary", {}, `${counted(unsupported.length, "axiom")} that OWL 2 RL cannot use in full`),
      unsupported.map((each) => h("div", { class: "finding" }, `${each.problem}: ${each.lost}`, h("pre", { class: "muted" }, each.axiom)))) : undefined,
  ];
}

export function startData() {
  const unchecked = () => consistency.renew(async () => note("Looks for contradictions in every graph, and proves each one."));
  unchecked();
  changes.addEventListener("commit", unchecked);
  byId("check", HTMLElement).onclick = () => consistency.show(note("Checking…"), check);
  byId("choose", HTMLElement).onclick = () => picker.click();
  picker.onchange = () => {
    load([...(picker.files ?? [])]);
    picker.value = "";
  };
  document.ondragover = document.ondragleave = document.ondrop = (event) => {
    if (!event.dataTransfer?.types.includes("Files") || !mayWrite()) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", event.type === "dragover");
    if (event.type !== "drop") return;
    location.hash = "#data";
    load([...event.dataTransfer.files]);
  };
}
