// The server's public routes. Paths are relative, so the page works below any prefix.

import { byId } from "./dom.js";

/** @typedef {Record<string, string>} Params */
/** @typedef {{commit: number, read: number, inserted: number, deleted: number, warnings?: string[]}} Change */

/** What the server said of a request that failed. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {string} body
   */
  constructor(status, body) {
    /** @type {{detail?: string, line?: number, column?: number}} */
    let details = {};
    try {
      details = JSON.parse(body) ?? {};
    } catch {
      // A proxy's errors are not JSON.
    }
    super(details.detail ?? (body || `the server answered with status ${status}`));
    this.status = status;
    this.line = details.line;
    this.column = details.column;
  }
}

const unreachable = "the server cannot be reached, or broke off its answer";
const dialog = byId("sign-in", HTMLDialogElement);
const tokenField = byId("token", HTMLInputElement);

/** @type {Promise<boolean> | undefined} */
let asking;

/** Asks for the token, once for all requests that wait, and tells whether one was given. */
function askForToken() {
  asking ??= new Promise((resolve) => {
    byId("sign-in-reason", HTMLElement).textContent = sessionStorage.getItem("token")
      ? "That token is wrong. Try again."
      : "It is in SCOPS_TOKEN or the token file, and is kept until this tab closes.";
    dialog.returnValue = "";
    dialog.onclose = () => {
      const given = dialog.returnValue === "continue";
      if (given) sessionStorage.setItem("token", tokenField.value);
      else sessionStorage.removeItem("token");
      tokenField.value = "";
      asking = undefined;
      resolve(given);
    };
    dialog.showModal();
  });
  return asking;
}

/**
 * Repeats an attempt for as long as it lacks the token and the user offers one.
 * @template T
 * @param {(headers: Params) => Promise<T>} attempt
 * @returns {Promise<T>}
 */
async function authorized(attempt) {
  for (;;) {
    const token = sessionStorage.getItem("token");
    try {
      return await attempt({ Accept: "application/problem+json, */*", ...(token && { Authorization: `Bearer ${token}` }) });
    } catch (error) {
      if (!(error instanceof Refusal && error.status === 401)) throw error;
      // The refusal may be older than a token that was given for another request.
      const untried = ![null, token].includes(sessionStorage.getItem("token"));
      if (!untried && !(await askForToken())) throw error;
    }
  }
}

/**
 * @param {string} path
 * @param {RequestInit} [init]
 */
export const request = (path, init) =>
  authorized(async (headers) => {
    // With its cache in play, a browser makes a request wait for any other to the same URL.
    const response = await fetch(path, { ...init, headers, cache: "no-store" }).catch(() => Promise.reject(new Error(unreachable)));
    if (!response.ok) throw new Refusal(response.status, await response.text());
    return response;
  });

/**
 * @param {string} path
 * @param {AbortSignal} [signal]
 */
export const getJSON = async (path, signal) => (await request(path, { signal })).json();

/**
 * @param {string} path
 * @param {Params} params
 * @param {AbortSignal} [signal]
 */
export const post = (path, params, signal) =>
  request(path, { method: "POST", body: new URLSearchParams({ prefixes: "true", format: "json", ...params }), signal });

/**
 * Reads a response as it arrives, a batch of lines at a time. Leaving the loop
 * early hangs up, which cancels the query.
 * @param {Response} response
 * @returns {AsyncGenerator<string[]>}
 */
export async function* lines(response) {
  if (!response.body) return;
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  try {
    for (;;) {
      const { done, value } = await reader.read().catch(() => Promise.reject(new Error(unreachable)));
      if (done) break;
      const batch = (rest + value).split("\n");
      rest = batch.pop() ?? "";
      // The server ends a failed answer with a quotation that is never closed.
      const failure = batch.find((line) => /^"the response is incomplete:([^"\\]|\\.)*$/.test(line));
      if (failure) throw new Error(failure.slice(1));
      yield batch;
    }
    if (rest) yield [rest];
  } finally {
    reader.cancel().catch(() => {});
  }
}

/**
 * Yields the solutions of a SELECT, with terms in N-Triples syntax and "" for unbound.
 * @param {string} query
 * @param {Params} params
 * @param {AbortSignal} [signal]
 * @returns {AsyncGenerator<Record<string, string>>}
 */
export async function* solutions(query, params, signal) {
  /** @type {string[] | undefined} */
  let names;
  for await (const batch of lines(await post("sparql", { ...params, query, format: "tsv" }, signal))) {
    for (const line of batch) {
      const cells = line.split("\t");
      if (names) yield Object.fromEntries(names.map((name, i) => [name, cells[i]]));
      else names = cells.map((cell) => cell.slice(1));
    }
  }
}

/**
 * @param {string} query
 * @param {Params} params
 * @param {AbortSignal} [signal]
 */
export async function select(query, params, signal) {
  const all = [];
  for await (const solution of solutions(query, params, signal)) all.push(solution);
  return all;
}

/**
 * Loads files as one commit. It uses XMLHttpRequest because fetch tells nothing of an upload's progress.
 * @param {File[]} files
 * @param {string} graph an IRI, or "" for the default graph
 * @param {(fraction: number) => void} onProgress
 * @param {AbortSignal} signal
 * @returns {Promise<Change>}
 */
export async function upload(files, graph, onProgress, signal) {
  // A refusal that comes in the middle of a large body may be lost, so the token is settled first.
  while (!(await getJSON("info", signal)).writable) {
    if (!(await askForToken())) throw new Error("loading needs the server's token");
  }
  const body = new FormData();
  for (const file of files) body.append("file", file);
  return authorized((headers) => new Promise((resolve, reject) => {
    const xhr = new XMLHttpRequest();
    xhr.open("POST", graph ? `store?${new URLSearchParams({ graph })}` : "store?default");
    for (const [name, value] of Object.entries(headers)) xhr.setRequestHeader(name, value);
    xhr.upload.onprogress = (event) => onProgress(event.loaded / event.total);
    xhr.onload = () => (xhr.status < 300 ? resolve(JSON.parse(xhr.responseText)) : reject(new Refusal(xhr.status, xhr.responseText)));
    xhr.onerror = () => reject(new Error(unreachable));
    xhr.onabort = () => reject(new Error("cancelled"));
    signal.onabort = () => xhr.abort();
    xhr.send(body);
  }));
}
