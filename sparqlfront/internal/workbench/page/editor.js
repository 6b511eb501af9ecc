// The query editor: a text area over a highlighted copy of its text.

import { byId, fill, h } from "./dom.js";
import { tokenize } from "./tokens.js";

/** Past this length the text is shown plain, so that typing stays quick. */
const longestHighlighted = 50_000;

export const area = byId("text", HTMLTextAreaElement);
const copy = byId("highlight", HTMLElement);

/** @param {number} fault the offset of an error to mark, or -1 */
function paint(fault = -1) {
  const text = area.value;
  const tokens = text.length > longestHighlighted ? [{ kind: "plain", text, start: -1, end: -1 }] : tokenize(text);
  const spans = tokens.map(({ kind, start, end, text: spelling }) =>
    h("span", { class: start <= fault && fault < end ? `${kind} fault` : kind }, spelling));
  // The last space keeps a final empty line open, and stands for the end of the text.
  fill(copy, spans, h("span", { class: fault >= text.length ? "fault" : "" }, " "));
  area.setAttribute("aria-invalid", String(fault >= 0));
}

area.addEventListener("input", () => paint());

/** @param {string} text */
export function setText(text) {
  area.value = text;
  area.dispatchEvent(new Event("input"));
}

/**
 * Marks an error and puts the caret there.
 * @param {number} line from 1
 * @param {number} column from 1, in code points
 */
export function markFault(line, column) {
  const all = area.value.split("\n");
  const before = [...all.slice(0, line - 1), [...(all[line - 1] ?? "")].slice(0, column - 1).join("")];
  const offset = before.join("\n").length;
  paint(offset);
  area.setSelectionRange(offset, offset);
  area.focus();
}

/**
 * Tells where on the screen a character is.
 * @param {number} offset
 */
export function placeOf(offset) {
  for (const span of copy.children) {
    const text = span.firstChild;
    if (!(text instanceof Text)) continue;
    if (offset < text.length) {
      const range = new Range();
      range.setStart(text, offset);
      range.setEnd(text, offset + 1);
      return range.getBoundingClientRect();
    }
    offset -= text.length;
  }
  return copy.getBoundingClientRect();
}
