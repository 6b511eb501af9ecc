// The clauses and triple patterns of a query: enough to ask the server further
// questions about its answer.

import { closing, seek, significant } from "./tokens.js";

/** @typedef {import("./tokens.js").Token} Token */

/**
 * The triple patterns between one pair of braces. Blank nodes, and the nodes
 * within a path, are variables that begin with `hidden`.
 * @typedef {object} Block
 * @property {string[][]} triples
 * @property {string} graph a variable or a name, or "" for the default graph
 * @property {boolean} inSubquery
 * @property {boolean} partial it also has paths or lists that are not plain triples
 */

export const hidden = "?_hidden_";

const updates = ["INSERT", "DELETE", "WITH", "LOAD", "CLEAR", "DROP", "CREATE", "ADD", "MOVE", "COPY"];
const unrepeatable = ["RAND", "NOW", "UUID", "STRUUID", "BNODE", "SAMPLE", "GROUP_CONCAT", "REDUCED"];

export class Outline {
  /** @param {string} text */
  constructor(text) {
    const tokens = significant(text);
    this.text = text;
    this.tokens = tokens;
    /** @type {Record<string, string>} */
    this.prefixes = {};
    let i = 0;
    while (["PREFIX", "BASE"].includes(tokens[i]?.text)) {
      if (tokens[i].text === "PREFIX" && tokens[i + 2]?.kind === "iri") {
        this.prefixes[tokens[i + 1].text.slice(0, -1)] = tokens[i + 2].text.slice(1, -1);
      }
      i += tokens[i].text === "BASE" ? 2 : 3;
    }
    this.prologue = this.#source(0, i);
    this.form = tokens[i]?.text ?? "";
    this.isUpdate = updates.includes(this.form);
    this.givesTriples = this.form === "CONSTRUCT" || this.form === "DESCRIBE";

    const first = seek(tokens, i, "{");
    this.open = this.form === "CONSTRUCT" && first === i + 1 ? seek(tokens, closing(tokens, first) + 1, "{") : first;
    this.close = closing(tokens, this.open);
    this.where = this.#source(this.open, this.close + 1);
    const from = seek(tokens, i, "FROM");
    this.dataset = this.#source(from, seek(tokens, from, "WHERE", "{"));
    const values = seek(tokens, this.close, "VALUES");
    this.values = this.#source(values, tokens.length);
    const slice = Math.min(seek(tokens, i, "LIMIT", "OFFSET"), values);
    this.isSliced = slice < values;
    this.unsliced = `${this.#source(0, slice)}\n${this.values}`;

    const makesNodes = this.form === "CONSTRUCT" &&
      tokens.slice(first, closing(tokens, first)).some((token) => token.kind === "blank" || token.text === "[" || token.text === "(");
    /** Whether the same solution is spelt the same each time the query runs. */
    this.isRepeatable = !makesNodes && !tokens.some((token, at) =>
      unrepeatable.includes(token.text) || (at < this.close && at > this.open && ["LIMIT", "OFFSET"].includes(token.text)));
  }

  /**
   * @param {number} from
   * @param {number} to
   */
  #source(from, to) {
    const span = this.tokens.slice(from, to);
    return span.length ? this.text.slice(span[0].start, span[span.length - 1].end) : "";
  }

  /**
   * The patterns that a solution can rest on, so none under negation. The first
   * block is the outermost, which every solution matches. The query must be valid.
   */
  blocks() {
    const reader = new PatternReader(this.tokens, this.open);
    reader.group("", false);
    return reader.blocks;
  }
}

class PatternReader {
  /** @type {Block[]} */
  blocks = [];
  #fresh = 0;

  /**
   * @param {Token[]} tokens
   * @param {number} at
   */
  constructor(tokens, at) {
    this.tokens = tokens;
    this.at = at;
  }

  #peek() {
    return this.tokens[this.at]?.text ?? "}";
  }

  #next() {
    return this.tokens[this.at++]?.text ?? "}";
  }

  /** @param {string} text */
  #accept(text) {
    return this.#peek() === text && Boolean(this.#next());
  }

  /** @param {string[]} openers */
  #skipThrough(...openers) {
    this.at = closing(this.tokens, seek(this.tokens, this.at, ...openers)) + 1;
  }

  #variable() {
    return hidden + this.#fresh++;
  }

  /**
   * @param {string} graph
   * @param {boolean} inSubquery
   */
  group(graph, inSubquery) {
    /** @type {Block} */
    const block = { triples: [], graph, inSubquery, partial: false };
    this.blocks.push(block);
    const end = closing(this.tokens, this.at++);
    while (this.at < end) {
      const text = this.#peek();
      if (text === "{") this.group(graph, inSubquery);
      else if (this.#accept("GRAPH")) this.group(this.#node(block), inSubquery);
      else if (["FILTER", "BIND"].includes(text)) this.#skipThrough("(", "{");
      else if (["MINUS", "SERVICE", "VALUES"].includes(text)) this.#skipThrough("{");
      else if (["OPTIONAL", "UNION", "."].includes(text)) this.at++;
      else if (text === "SELECT") {
        this.at = seek(this.tokens, this.at, "{");
        this.group(graph, true);
        break;
      } else this.#properties(block, this.#node(block));
    }
    this.at = end + 1;
  }

  /**
   * @param {Block} block
   * @param {string} subject
   */
  #properties(block, subject) {
    do {
      const kind = this.tokens[this.at]?.kind;
      if (!["variable", "iri", "name"].includes(kind) && !["a", "^", "!", "("].includes(this.#peek())) continue;
      const steps = this.#path();
      do {
        const object = this.#node(block);
        block.partial ||= steps.length === 0;
        let from = subject;
        for (const [i, { predicate, inverse }] of steps.entries()) {
          const to = i === steps.length - 1 ? object : this.#variable();
          block.triples.push(inverse ? [to, predicate, from] : [from, predicate, to]);
          from = to;
        }
      } while (this.#accept(","));
    } while (this.#accept(";"));
  }

  /** Reads a verb. A path that is more than a sequence of links gives no steps. */
  #path() {
    const steps = [];
    let plain = true;
    do {
      if (this.#accept("|") || this.#accept("!")) plain = false;
      const inverse = this.#accept("^");
      if (this.#accept("!")) plain = false;
      if (this.#peek() === "(") {
        this.#skipThrough("(");
        plain = false;
      } else steps.push({ predicate: this.#next().replace(/^\$/, "?"), inverse });
      if (this.#accept("*") || this.#accept("+") || this.#accept("?")) plain = false;
    } while (this.#accept("/") || this.#peek() === "|");
    return plain ? steps : [];
  }

  /**
   * @param {Block} block
   * @returns {string}
   */
  #node(block) {
    if (this.#peek() === "(") {
      this.#skipThrough("(");
      block.partial = true;
      return this.#variable();
    }
    if (this.#accept("[")) {
      const node = this.#variable();
      this.#properties(block, node);
      this.#accept("]");
      return node;
    }
    const { kind, text } = this.tokens[this.at++] ?? { kind: "", text: "" };
    if (kind === "variable") return `?${text.slice(1)}`;
    if (kind === "blank") return `${hidden}_${text.slice(2).replace(/[.-]/g, "_")}`;
    if (kind === "word") return text.toLowerCase();
    if (this.#accept("^^")) return `${text}^^${this.#next()}`;
    return this.tokens[this.at]?.kind === "language" ? text + this.#next() : text;
  }
}
