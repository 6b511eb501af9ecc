// Starts the page, and shows the view that the address names: #query, #browse, #browse=IRI or #data.

import { showBrowse } from "./browse.js";
import { showData, startData } from "./data.js";
import { adoptSettings, changes, refresh } from "./database.js";
import { byId, fill, h, problem } from "./dom.js";
import { showQuery, startQuery } from "./query.js";

const views = { query: showQuery, browse: showBrowse, data: showData };

function route() {
  const fragment = new URLSearchParams(location.hash.slice(1));
  const [current, show] = Object.entries(views).find(([name]) => fragment.has(name)) ?? ["query", showQuery];
  for (const name of Object.keys(views)) {
    byId(`${name}-view`, HTMLElement).hidden = name !== current;
    document.querySelector(`nav a[href="#${name}"]`)?.setAttribute("aria-current", name === current ? "page" : "false");
  }
  show(fragment.get(current) ?? "");
}

try {
  await refresh();
  const params = new URLSearchParams(location.search);
  adoptSettings(params);
  startData();
  startQuery(params.get("query"));
  changes.addEventListener("commit", route);
  changes.addEventListener("settings", route);
  addEventListener("hashchange", () => {
    route();
    scrollTo(0, 0);
    // Another client may have written meanwhile. If the server is gone, the view says so itself.
    refresh().catch(() => {});
  });
  route();
} catch (error) {
  fill(byId("trouble", HTMLElement), problem(error), h("button", { click: () => location.reload() }, "Try again"));
}
