// SPARQL's tokens, for any text, however broken. The server alone judges syntax.

/** @typedef {{kind: string, text: string, start: number, end: number}} Token */

const kinds = Object.entries({
  space: /\s+/u,
  comment: /#[^\n]*/u,
  string: /"""(?:[^\\]|\\[^])*?"""|'''(?:[^\\]|\\[^])*?'''|"(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)*'?/u,
  iri: /<[^\s<>"{}|^`]*>/u,
  variable: /[?$][\p{L}\p{M}\d_]+/u,
  blank: /_:[\p{L}\p{M}\d_-]+(?:\.+[\p{L}\p{M}\d_-]+)*/u,
  name: /(?:\p{L}(?:\.*[\p{L}\p{M}\d_-])*)?:(?:(?:[\p{L}\p{M}\d_:%-]|\\.)(?:\.*(?:[\p{L}\p{M}\d_:%-]|\\.))*)?/u,
  number: /[+-]?(?:\d*\.\d+|\d+)(?:[eE][+-]?\d+)?/u,
  language: /@[a-zA-Z][a-zA-Z\d-]*/u,
  word: /\p{L}[\p{L}\d_]*/u,
  mark: /\^\^|[^]/u,
});
const anyToken = new RegExp(kinds.map(([, pattern]) => `(${pattern.source})`).join("|"), "guy");

/**
 * @param {string} text
 * @returns {Token[]} which together spell the text
 */
export const tokenize = (text) =>
  Array.from(text.matchAll(anyToken), (match) => ({
    kind: kinds[match.indexOf(match[0], 1) - 1][0],
    text: match[0],
    start: match.index,
    end: match.index + match[0].length,
  }));

/**
 * The tokens that mean something, with keywords in upper case.
 * @param {string} text
 */
export const significant = (text) =>
  tokenize(text)
    .filter(({ kind }) => kind !== "space" && kind !== "comment")
    .map((token) => (token.kind === "word" && token.text !== "a" ? { ...token, text: token.text.toUpperCase() } : token));

/**
 * Finds the bracket that closes the one at `open`, or the end of the tokens.
 * @param {Token[]} tokens
 * @param {number} open
 */
export function closing(tokens, open) {
  let depth = 0;
  for (let i = open; i < tokens.length; i++) {
    if (tokens[i].kind !== "mark") continue;
    if ("{([".includes(tokens[i].text)) depth++;
    else if ("})]".includes(tokens[i].text) && --depth === 0) return i;
  }
  return tokens.length;
}

/**
 * Finds the first of some texts that is not within brackets, or the end of the tokens.
 * @param {Token[]} tokens
 * @param {number} from
 * @param {string[]} texts
 */
export function seek(tokens, from, ...texts) {
  for (let i = from; i < tokens.length; i++) {
    if (texts.includes(tokens[i].text)) return i;
    if (["{", "(", "["].includes(tokens[i].text)) i = closing(tokens, i);
  }
  return tokens.length;
}
