// Completion of prefixes, classes, properties, variables and keywords in the editor.

import { info } from "./database.js";
import { byId, fill, h } from "./dom.js";
import { area, placeOf } from "./editor.js";
import { Outline } from "./outline.js";
import { shorten } from "./terms.js";
import { tokenize } from "./tokens.js";

const mostOffered = 10;
const keywords = `SELECT CONSTRUCT DESCRIBE ASK PREFIX WHERE DISTINCT OPTIONAL UNION MINUS FILTER EXISTS BIND VALUES GRAPH
  GROUP ORDER HAVING LIMIT OFFSET COUNT INSERT DELETE DATA`.split(/\s+/);

const list = byId("completions", HTMLElement);
/** @type {string[]} */
let offers = [];
let chosen = 0;
let wordStart = 0;
/** @type {string[]} */
let vocabulary = [];

/**
 * @param {import("./tokens.js").Token} word what has been typed of it
 * @param {Outline} query
 */
function candidates(word, query) {
  if (word.kind === "variable") return query.tokens.filter(({ kind }) => kind === "variable").map(({ text }) => text);
  if (query.tokens.findLast(({ end }) => end <= word.start)?.text === "PREFIX") {
    return Object.entries(info.prefixes).map(([prefix, namespace]) => `${prefix}: <${namespace}>`);
  }
  const prefixes = { ...info.prefixes, ...query.prefixes };
  const typed = word.text.toLowerCase();
  const local = typed.slice(typed.indexOf(":") + 1);
  const names = vocabulary.filter((term) => term.toLowerCase().includes(local)).map((term) => shorten(term, prefixes));
  return [...Object.keys(prefixes).map((prefix) => `${prefix}:`), ...keywords, ...names];
}

/** @param {boolean} asked the user pressed Ctrl+Space, so even a short word is completed */
function offer(asked) {
  const caret = area.selectionStart;
  const last = tokenize(area.value.slice(0, caret)).at(-1);
  const inWord = last && ["word", "name", "variable"].includes(last.kind);
  const word = inWord ? last : { kind: "word", text: "", start: caret, end: caret };
  if (!asked && word.text.length < 2 && word.kind !== "name") return close();

  const typed = word.text.toLowerCase();
  /** @param {string} name */
  const fits = (name) => [name, name.replace(/^.*[:#/]/, "")].some((part) => part.toLowerCase().startsWith(typed));
  const fitting = new Set(candidates(word, new Outline(area.value)).filter(fits));
  // A finished word must not turn the Enter that follows it into a completion.
  const finished = word.kind !== "variable" && !typed.endsWith(":") && (fitting.has(word.text) || keywords.includes(typed.toUpperCase()));
  const known = word.kind === "variable" && area.value.split(word.text).slice(1).filter((rest) => !/^\w/.test(rest)).length > 1;
  fitting.delete(word.text);
  offers = (finished || known) && !asked ? [] : [...fitting].slice(0, mostOffered);
  wordStart = word.start;
  choose(0);
  const place = placeOf(wordStart);
  const frame = list.parentElement?.getBoundingClientRect() ?? place;
  list.style.top = `${place.bottom - frame.top + 4}px`;
  list.style.left = `${Math.max(Math.min(place.left - frame.left - 12, frame.width - list.offsetWidth), 0)}px`;
}

/** @param {number} index */
function choose(index) {
  chosen = index;
  list.hidden = offers.length === 0;
  fill(list, offers.map((text, i) =>
    h("li", { id: `offer-${i}`, role: "option", "aria-selected": String(i === chosen), click: () => accept(text) }, text)));
  if (list.hidden) area.removeAttribute("aria-activedescendant");
  else area.setAttribute("aria-activedescendant", `offer-${chosen}`);
}

function close() {
  offers = [];
  choose(0);
}

/** @param {string} text */
function accept(text) {
  area.setSelectionRange(wordStart, area.selectionEnd);
  // Unlike setRangeText, this can be undone.
  document.execCommand("insertText", false, text);
  if (!text.endsWith(":")) close();
}

/** @param {KeyboardEvent} event */
function press(event) {
  if (event.isComposing) return;
  if (event.ctrlKey && event.key === " ") offer(true);
  else if (list.hidden) return;
  else if (event.ctrlKey || event.metaKey || /^(ArrowLeft|ArrowRight|Home|End)$/.test(event.key)) return close();
  else if (event.key === "ArrowDown") choose((chosen + 1) % offers.length);
  else if (event.key === "ArrowUp") choose((chosen + offers.length - 1) % offers.length);
  else if (event.key === "Enter" || event.key === "Tab") accept(offers[chosen]);
  else if (event.key === "Escape") close();
  else return;
  event.preventDefault();
  event.stopPropagation();
}

export function startCompletion() {
  area.addEventListener("keydown", press);
  area.addEventListener("input", (event) => (event instanceof InputEvent && event.inputType === "insertText" ? offer(false) : close()));
  area.addEventListener("blur", close);
  area.addEventListener("click", close);
  list.addEventListener("mousedown", (event) => event.preventDefault());
}

/** @param {import("./database.js").Schema} known */
export function learnVocabulary({ classes, properties }) {
  vocabulary = [...classes, ...properties];
}
