// Building the page's nodes. Strings only ever become text, never markup.

/** @typedef {Node | string | false | undefined} Child */

/**
 * Makes an element. Attributes that are functions become listeners.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number | (() => unknown)>} [attributes]
 * @param {(Child | Child[])[]} children
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else element.setAttribute(name, String(value));
  }
  fill(element, ...children);
  return element;
}

/**
 * @param {Element} element
 * @param {(Child | Child[])[]} children
 */
export function fill(element, ...children) {
  element.replaceChildren();
  for (const child of children.flat()) if (child) element.append(child);
}

/**
 * Finds an element of index.html.
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 */
export function byId(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no ${type.name} #${id}`);
  return element;
}

/** @param {string} text */
export const note = (text) => h("p", { class: "muted" }, text);

/** @param {unknown} error */
export const problem = (error) =>
  h("pre", { class: "problem", role: "alert" }, error instanceof Error ? error.message : String(error));

/** @typedef {(signal: AbortSignal) => Promise<Child | Child[]>} Task */

/**
 * A part of the page that is filled by one task at a time, and is aria-busy
 * meanwhile. A new task cancels the last, so a slow answer never replaces a newer one.
 */
export class Pane {
  #running = new AbortController();

  /** @param {HTMLElement} element */
  constructor(element) {
    this.element = element;
  }

  cancel() {
    this.#running.abort();
    this.element.ariaBusy = "false";
  }

  /**
   * Shows `waiting`, and then what the task returns or why it failed.
   * @param {Child} waiting
   * @param {Task} task
   */
  show(waiting, task) {
    fill(this.element, waiting);
    return this.renew(task);
  }

  /**
   * Leaves the content in place while the task runs, and for good if the new
   * looks the same: its nodes may have the focus, or a click in progress.
   * @param {Task} task
   */
  async renew(task) {
    this.cancel();
    const { signal } = (this.#running = new AbortController());
    this.element.ariaBusy = "true";
    const content = await task(signal).catch(problem);
    if (signal.aborted) return;
    const [before, after] = [this.element.childNodes, h("div", {}, content).childNodes];
    if (before.length !== after.length || [...after].some((node, i) => !node.isEqualNode(before[i]))) fill(this.element, [...after]);
    this.element.ariaBusy = "false";
  }
}

const numbers = new Intl.NumberFormat("en");

/** @param {number} n */
export const figure = (n) => numbers.format(Math.round(n));

/**
 * @param {number} n
 * @param {string} one
 */
export const counted = (n, one, many = `${one}s`) => `${figure(n)} ${n === 1 ? one : many}`;

/** @param {number} ms */
export const duration = (ms) => (ms < 1000 ? `${ms.toFixed(ms < 10 ? 1 : 0)} ms` : `${(ms / 1000).toFixed(1)} s`);

/** @param {number} bytes */
export function size(bytes) {
  const power = Math.min(Math.floor(Math.log2(bytes || 1) / 10), 4);
  return `${(bytes / 1024 ** power).toFixed(power && 1)} ${["B", "KiB", "MiB", "GiB", "TiB"][power]}`;
}
