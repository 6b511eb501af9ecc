// Starts the page, and shows the view that the address names: #query, #browse, #browse=IRI or #data.

import { showBrowse } from "./browse.js";
import { showData, startData } from "./data.js";
import { adoptSettings, catchUp, changes, refresh } from "./database.js";
import { byId, fill, h, problem } from "./dom.js";
import { showQuery, startQuery } from "./query.js";

const views = { query: showQuery, browse: showBrowse, data: showData };

/** @param {boolean} arrived the address is new; otherwise the focus stays where the user has it */
function route(arrived) {
  const fragment = new URLSearchParams(location.hash.slice(1));
  const [current, show] = Object.entries(views).find(([name]) => fragment.has(name)) ?? ["query", showQuery];
  for (const name of Object.keys(views)) {
    byId(`${name}-view`, HTMLElement).hidden = name !== current;
    document.querySelector(`nav a[href="#${name}"]`)?.setAttribute("aria-current", name === current ? "page" : "false");
  }
  show(fragment.get(current) ?? "", arrived);
}

try {
  await refresh();
  const params = new URLSearchParams(location.search);
  adoptSettings(params);
  startData();
  startQuery(params.get("query"));
  // These come after the views' own listeners, which note what is out of date.
  for (const change of ["settings", "commit"]) changes.addEventListener(change, () => route(false));
  addEventListener("hashchange", () => {
    route(true);
    scrollTo(0, 0);
    catchUp(); // another client may have written meanwhile
  });
  route(true);
} catch (error) {
  fill(byId("trouble", HTMLElement), problem(error), h("button", { click: () => location.reload() }, "Try again"));
}
byId("views", HTMLElement).ariaBusy = "false";
