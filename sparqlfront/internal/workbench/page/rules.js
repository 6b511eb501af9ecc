// The user's rule sets.

import { getJSON, request } from "./api.js";
import { catchUp } from "./database.js";
import { byId, h, note, Pane } from "./dom.js";

const sets = new Pane(byId("rule-sets", HTMLElement));
const outcome = new Pane(byId("rule-status", HTMLElement));
const form = byId("rule-form", HTMLFormElement);
const nameField = byId("rule-name", HTMLInputElement);
const textField = byId("rule-text", HTMLTextAreaElement);

/**
 * @param {string} name
 * @param {RequestInit} init
 * @param {() => string} done
 */
function write(name, init, done) {
  outcome.show(note("Saving…"), async () => {
    await request(`rules/${encodeURIComponent(name)}`, init);
    await catchUp();
    return h("p", {}, done());
  });
}

form.onsubmit = (event) => {
  event.preventDefault();
  const [name, text] = [nameField.value, textField.value];
  write(name, { method: "PUT", body: text }, () => {
    if (nameField.value === name && textField.value === text) form.reset();
    return "Saved. Queries use these rules from now on.";
  });
};

/** @param {{name: string, text: string}} set */
function ruleSet({ name, text }) {
  const edit = () => {
    [nameField.value, textField.value] = [name, text];
    textField.focus();
  };
  const remove = () => write(name, { method: "DELETE" }, () => {
    if (textField.value === "") edit();
    return textField.value === text ? "Removed. Save brings the rules back." : "Removed.";
  });
  return h("div", { class: "rule-set" },
    h("div", { class: "row" }, h("b", {}, name), h("span", { class: "spacer" }),
      h("button", { class: "small writes", click: edit }, "Edit"), h("button", { class: "small writes", click: remove }, "Remove")),
    h("pre", { class: "program" }, text));
}

export function showRules() {
  sets.renew(async (signal) => {
    /** @type {{name: string, text: string}[]} */
    const all = await getJSON("rules", signal);
    return all.length ? all.map(ruleSet) : note("None yet. Datalog rules apply together with the ontology, and may negate and aggregate.");
  });
}
