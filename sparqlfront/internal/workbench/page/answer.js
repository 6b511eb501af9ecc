// The rows of an answer, and which of them hold only by reasoning.

import { lines, post } from "./api.js";
import { isBlank } from "./terms.js";

/** What the page keeps of an answer, and reads of the one it compares it with. */
const mostRows = 2_000_000;
const mostCharacters = 500_000_000;
/** The longest answer that is sent back to the server, to narrow the comparison. */
const mostSentBack = 10_000;

export class Answer {
  /** @type {string[]} */
  columns = [];
  /** @type {string[]} lines of TSV or N-Triples, split only when they are shown */
  rows = [];
  truncated = false;
  /** @type {Uint8Array | undefined} 1 for each row that needs reasoning, once that is known */
  inferred;

  /**
   * @param {import("./outline.js").Outline} query
   * @param {import("./api.js").Params} settings
   */
  constructor(query, settings) {
    this.query = query;
    this.settings = settings;
  }

  /** @param {number} row */
  cells(row) {
    const line = this.rows[row];
    if (this.query.givesTriples) return /^(\S+) (\S+) (.*) \.$/s.exec(line)?.slice(1) ?? [];
    return this.columns.length ? line.split("\t") : [];
  }

  /**
   * Runs a query of this form and yields its rows. The columns go to `onColumns`.
   * @param {import("./api.js").Params} params
   * @param {AbortSignal} signal
   * @param {(columns: string[]) => void} [onColumns]
   */
  async *#batches(params, signal, onColumns) {
    const { givesTriples, form } = this.query;
    const response = await post("sparql", { ...this.settings, ...params, format: givesTriples ? "ntriples" : "tsv" }, signal);
    let headed = form === "SELECT";
    if (givesTriples) onColumns?.(["subject", "predicate", "object"]);
    for await (const batch of lines(response)) {
      if (headed && batch.length > 0) {
        const head = batch.shift() ?? "";
        onColumns?.(head ? head.split("\t") : []);
        headed = false;
      }
      yield batch;
    }
  }

  /**
   * @param {AbortSignal} signal
   * @param {() => void} onRows
   */
  async read(signal, onRows) {
    let characters = 0;
    for await (const batch of this.#batches({ query: this.query.text }, signal, (columns) => (this.columns = columns))) {
      for (const line of batch) {
        this.truncated = this.rows.length === mostRows || characters > mostCharacters;
        if (this.truncated) return;
        this.rows.push(line);
        characters += line.length;
      }
      onRows();
    }
  }

  /**
   * Runs the query without reasoning and marks the rows that it then lacks, as bags.
   * A LIMIT would pick other rows then, so it is lifted, and only the rows at hand are looked for.
   * @param {AbortSignal} signal
   * @returns {Promise<{count: number, ofThese: boolean} | undefined>} nothing if there are too many to tell
   */
  async compare(signal) {
    const { isRepeatable, isSliced, text } = this.query;
    const ofThese = isSliced && isRepeatable;
    /** @type {Map<string, number>} how often each row is still to be found */
    const missing = new Map();
    if (isRepeatable) for (const row of this.rows) missing.set(row, (missing.get(row) ?? 0) + 1);

    let [seen, found] = [0, 0];
    for await (const batch of this.#batches({ query: ofThese ? this.#narrowed() : text, reasoning: "none" }, signal)) {
      for (const row of batch) {
        const wanted = missing.get(row);
        if (!wanted) continue;
        missing.set(row, wanted - 1);
        found++;
      }
      seen += batch.length;
      if (ofThese && found === this.rows.length) break;
      if (seen > mostRows) return undefined;
    }
    if (isRepeatable) {
      this.inferred = new Uint8Array(this.rows.length);
      for (let i = this.rows.length - 1; i >= 0; i--) {
        const wanted = missing.get(this.rows[i]);
        if (!wanted) continue;
        missing.set(this.rows[i], wanted - 1);
        this.inferred[i] = 1;
      }
    }
    return { count: ofThese ? found : seen, ofThese };
  }

  /** The query without its LIMIT, held to this answer's values of the variables that are always bound. */
  #narrowed() {
    const { unsliced, values, form } = this.query;
    if (form !== "SELECT" || values || this.rows.length > mostSentBack) return unsliced;
    const certain = this.query.blocks()[0].triples.flat();
    const table = this.rows.map((_, row) => this.cells(row));
    // A blank node has to be left open. That can repeat a solution, which misleads only where rows repeat.
    const distinct = new Set(this.rows).size === this.rows.length;
    const keys = [...this.columns.keys()].filter((i) =>
      certain.includes(this.columns[i]) && (distinct || !table.some((cells) => isBlank(cells[i]))));
    if (keys.length === 0) return unsliced;
    /** @param {string[]} cells */
    const tuple = (cells) => `(${keys.map((i) => (isBlank(cells[i]) ? "UNDEF" : cells[i])).join(" ")})`;
    return `${unsliced} VALUES ${tuple(this.columns)} { ${[...new Set(table.map(tuple))].join("\n")} }`;
  }
}
