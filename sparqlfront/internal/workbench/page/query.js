// The query view: running what the editor holds, its history and its link.

import { post, Refusal } from "./api.js";
import { learnVocabulary, startCompletion } from "./completion.js";
import { changes, committed, mayWrite, schema, settings } from "./database.js";
import { byId, fill, h, note, Pane, problem } from "./dom.js";
import { area, markFault, setText } from "./editor.js";
import { examplesFor } from "./examples.js";
import { explanation } from "./explain.js";
import { Outline } from "./outline.js";
import { showAnswer } from "./results.js";

const remembered = 50;
/** The longest text that goes into the history and the address. */
const longestRemembered = 30_000;

const view = byId("query-view", HTMLElement);
const output = byId("output", HTMLElement);
const [runButton, explainButton, cancelButton, shareButton] = ["run", "explain", "cancel", "share"].map((id) => byId(id, HTMLButtonElement));
const examples = new Pane(byId("examples", HTMLElement));
const historyMenu = byId("history", HTMLSelectElement);

let running = new AbortController();
/** @type {{mode: "run" | "explain", text: string} | undefined} the last query shown, never an update */
let shown;
let stale = false;

/** @param {"run" | "explain"} mode */
async function start(mode) {
  const query = new Outline(area.value);
  if (query.tokens.length === 0 || (query.isUpdate && (mode === "explain" || !mayWrite()))) return;
  running.abort();
  const mine = (running = new AbortController());
  const { signal } = mine;
  shown = query.isUpdate ? undefined : { mode, text: query.text };
  stale = false;
  remember(query);
  cancelButton.hidden = false;
  output.ariaBusy = "true";
  // Each run has a node of its own, so one that ends late draws on nothing.
  const mount = h("div", {}, note("Running…"));
  fill(output, mount);
  try {
    if (query.isUpdate) {
      fill(mount, await committed(await (await post("update", { ...settings(), update: query.text }, signal)).json()));
    } else if (mode === "explain") {
      fill(mount, explanation(await (await post("explain", { ...settings(), query: query.text }, signal)).json()));
    } else {
      await showAnswer(mount, query, settings(), signal);
    }
  } catch (error) {
    const cancelled = query.isUpdate ? "Cancelled. The update was made whole or not at all." : "Cancelled.";
    fill(mount, signal.aborted ? note(cancelled) : problem(error));
    if (error instanceof Refusal && error.line && area.value === query.text) markFault(error.line, error.column ?? 1);
  }
  if (running !== mine) return;
  if (document.activeElement === cancelButton) runButton.focus();
  cancelButton.hidden = true;
  output.ariaBusy = "false";
}

/**
 * Puts a text in the editor, and runs it unless it would write: that takes the user's own hand.
 * @param {string} text
 */
function open(text) {
  setText(text);
  if (!new Outline(text).isUpdate) return void start("run");
  running.abort();
  shown = undefined;
  fill(output, note("This is an update. It has not been run."));
}

/** @param {string} query */
const link = (query) => new URL(`?${new URLSearchParams({ query, ...settings() })}`, location.href);

/** @returns {string[]} */
const past = () => JSON.parse(localStorage.getItem("history") ?? "[]");

/** @param {Outline} query */
function remember({ text, isUpdate }) {
  const short = text.length <= longestRemembered;
  history.replaceState(null, "", location.pathname + (short && !isUpdate ? link(text).search : "") + location.hash);
  if (short) localStorage.setItem("history", JSON.stringify([...new Set([text, ...past()])].slice(0, remembered)));
  listHistory();
}

function listHistory() {
  fill(historyMenu, h("option", { value: "" }, "History"), past().map((text) =>
    h("option", { value: text }, text.slice(new Outline(text).prologue.length).replace(/\s+/g, " ").slice(0, 90))));
}

function labelButtons() {
  const { isUpdate } = new Outline(area.value.slice(0, longestRemembered));
  runButton.textContent = !isUpdate ? "Run" : mayWrite() ? "Run update" : "Read-only";
  runButton.disabled = isUpdate && !mayWrite();
  explainButton.disabled = isUpdate;
  shareButton.textContent = "Copy link";
}

async function share() {
  const url = link(area.value);
  try {
    await navigator.clipboard.writeText(url.href);
    shareButton.textContent = "Copied";
  } catch {
    // Only secure origins have a clipboard.
    history.replaceState(null, "", url);
    shareButton.textContent = "Link is in the address bar";
  }
}

/** Repeats the query on show if the settings or the data have changed since it ran. */
export function showQuery() {
  if (stale && shown?.text === area.value) start(shown.mode);
}

/** Renews the examples and completions. On a first visit it runs an example. */
function learn() {
  examples.renew(async (signal) => {
    const known = await schema();
    const all = await examplesFor(known, signal);
    signal.throwIfAborted();
    learnVocabulary(known);
    if (area.value === "" && all.length > 0) open(all[0].query);
    return [...new Set(all.map(({ group }) => group))].flatMap((title) => [
      h("span", { class: "muted" }, title),
      ...all.filter(({ group }) => group === title).map(({ name, query }) =>
        h("button", { class: "small", title: query, click: () => open(query) }, name)),
    ]);
  });
}

/** @param {string | null} linked the query in the page's address */
export function startQuery(linked) {
  startCompletion();
  runButton.onclick = () => start("run");
  explainButton.onclick = () => start("explain");
  cancelButton.onclick = () => running.abort();
  shareButton.onclick = share;
  historyMenu.onchange = () => historyMenu.value && setText(historyMenu.value);
  historyMenu.onblur = () => (historyMenu.value = "");
  area.addEventListener("input", labelButtons);
  view.onkeydown = (event) => {
    if (event.key === "Escape") running.abort();
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey) || (event.target instanceof HTMLAnchorElement)) return;
    event.preventDefault();
    start(event.shiftKey ? "explain" : "run");
  };
  for (const change of ["settings", "commit"]) changes.addEventListener(change, () => (stale = true));
  changes.addEventListener("commit", learn);
  listHistory();
  if (linked) open(linked);
  learn();
}
