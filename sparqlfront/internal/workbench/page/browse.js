// What is said of one IRI, asserted and inferred told apart.

import { select } from "./api.js";
import { showClasses } from "./classes.js";
import { info, RDF, settings } from "./database.js";
import { byId, counted, figure, h, note, Pane } from "./dom.js";
import { browseLink, isBlank, shorten, termNode } from "./terms.js";
import { showWhy, whyButton } from "./why.js";

const pageSize = 200;
const pane = new Pane(byId("resource", HTMLElement));
const field = byId("lookup-name", HTMLInputElement);

byId("lookup", HTMLFormElement).onsubmit = (event) => {
  event.preventDefault();
  const name = field.value.trim().replace(/^<(.*)>$/, "$1");
  const [prefix] = name.split(":");
  location.hash = browseLink(Object.hasOwn(info.prefixes, prefix) ? info.prefixes[prefix] + name.slice(prefix.length + 1) : name);
};

/**
 * @param {string} iri "" for none
 * @param {boolean} arrived
 */
export function showBrowse(iri, arrived) {
  showClasses();
  pane.show(note("Reading…"), async (signal) => {
    if (!iri) return note("Choose a class, look up an IRI, or click one in an answer, to see what is asserted and inferred of it.");
    if (/[\0- <>"{}|^`\\]/.test(iri) || !/^[a-z][a-z\d+.-]*:/i.test(iri)) throw new Error(`${iri} is not an IRI`);
    const term = `<${iri}>`;
    const sections = await Promise.all([
      statements("As subject", [term, "?p", "?o"], pageSize, signal),
      statements("As object", ["?s", "?p", term], pageSize, signal),
      statements("As property", ["?s", term, "?o"], pageSize, signal),
    ]);
    const name = shorten(term);
    return [
      h("h2", {}, h("span", { class: "term" }, name === term ? iri : name)),
      /^https?:\/\//i.test(iri) && h("p", {}, h("a", { href: iri, target: "_blank", rel: "noopener noreferrer", title: iri }, "Open on the web")),
      ...sections,
      !sections.some(Boolean) && note("Nothing is said of it in this graph."),
    ];
  });
  if (iri && arrived) pane.element.focus({ preventScroll: true });
}

/**
 * Lists the triples that match a pattern.
 * @param {string} title
 * @param {string[]} pattern one constant and two variables
 * @param {number} limit
 * @param {AbortSignal} signal
 * @returns {Promise<HTMLElement | undefined>}
 */
async function statements(title, pattern, limit, signal) {
  const chosen = settings();
  const plain = { ...chosen, reasoning: "none" };
  const variables = pattern.filter((term) => term.startsWith("?"));
  const values = (/** @type {Record<string, string>} */ solution) => variables.map((name) => solution[name.slice(1)]);
  const key = (/** @type {Record<string, string>} */ solution) => values(solution).join(" ");
  const where = pattern.join(" ");
  const query = `SELECT * { ${where} } LIMIT ${limit + 1}`;
  const [found, stored] = await Promise.all([select(query, chosen, signal), select(query, plain, signal)]);
  if (found.length === 0) return undefined;
  const rows = found.slice(0, limit);
  if (stored.length > limit) {
    // The asserted triples were cut off too, and elsewhere. Ask about these rows; a blank node can only be left open.
    const tuples = new Set(rows.map((row) => `(${values(row).map((term) => (isBlank(term) ? "UNDEF" : term)).join(" ")})`));
    for (const row of await select(`SELECT * { VALUES (${variables.join(" ")}) { ${[...tuples].join(" ")} } ${where} }`, plain, signal)) stored.push(row);
  }
  const asserted = new Set(stored.map(key));
  const inferred = rows.filter((row) => !asserted.has(key(row))).length;
  const order = (/** @type {Record<string, string>} */ row) =>
    `${row.p === `<${RDF}type>` ? "" : row.p} ${Number(!asserted.has(key(row)))} ${key(row)}`;
  rows.sort((a, b) => (order(a) < order(b) ? -1 : 1));

  const more = h("button", { class: "small" }, "Show more");
  const section = h("div", {},
    h("h3", {}, `${title}: ${found.length > limit ? "the first " : ""}${counted(rows.length, "triple")}, ${figure(inferred)} inferred`),
    h("table", { class: "plain" }, h("tbody", {}, rows.map((row) => {
      const triple = pattern.map((term) => (term.startsWith("?") ? row[term.slice(1)] : term)).join(" ");
      return h("tr", {},
        variables.map((name) => h("td", { class: name === "?p" ? "predicate" : "" }, termNode(row[name.slice(1)]))),
        h("td", { class: "figure" }, asserted.has(key(row))
          ? h("span", { class: "badge" }, "asserted")
          : whyButton(() => showWhy(async () => ({ claims: [{ triple }] }), chosen))));
    }))),
    found.length > limit && more);
  more.onclick = () => {
    more.disabled = true;
    new Pane(section).renew(() => statements(title, pattern, 4 * limit, signal));
  };
  return section;
}
