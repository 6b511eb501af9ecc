// The panel that proves triples.

import { post, Refusal } from "./api.js";
import { byId, h, note, Pane } from "./dom.js";
import { proofTree } from "./proof.js";

/** @typedef {{claims: {triple: string, graph?: string}[], remark?: string}} Question */

const dialog = byId("why", HTMLDialogElement);
const pane = new Pane(byId("proofs", HTMLElement));

dialog.onclose = () => dialog.open || pane.cancel();
dialog.onclick = ({ target, clientX }) => {
  const onBackdrop = target === dialog && clientX < dialog.offsetLeft;
  if (onBackdrop || (target instanceof Element && target.closest("a"))) dialog.close();
};

/** @param {() => void} click */
export const whyButton = (click) => h("button", { class: "badge inferred", click }, "inferred · why?");

/**
 * @param {(signal: AbortSignal) => Promise<Question>} ask
 * @param {import("./api.js").Params} settings
 * @param {import("./terms.js").Prefixes} [prefixes]
 */
export function showWhy(ask, settings, prefixes) {
  dialog.showModal();
  pane.show(note("Looking for a proof…"), async (signal) => {
    const { claims, remark } = await ask(signal);
    const proofs = await Promise.all(claims.map(async ({ triple, graph }) => {
      try {
        const response = await post("why", { ...settings, triple, ...(graph && { graph: graph.slice(1, -1) }) }, signal);
        return proofTree((await response.json()).steps, prefixes);
      } catch (error) {
        if (error instanceof Refusal && error.status === 404) return note(`${error.message}.`);
        throw error;
      }
    }));
    return [note(remark || "Each inferred triple follows, by the rule named, from those beneath it."), ...proofs];
  });
}
