// A table that makes nodes only for the rows in sight.

import { figure, fill, h } from "./dom.js";
import { termNode } from "./terms.js";
import { whyButton } from "./why.js";

/** As in views.css. */
const [rowHeight, markWidth] = [30, 116];
const narrowestColumn = 220;
/** Browsers refuse much taller elements, so longer answers scroll by more than a row for each row's height. */
const tallest = 8_000_000;

export class Table {
  #head = h("thead");
  #body = h("tbody");
  #table = h("table", {}, this.#head, this.#body);
  #extent = h("div", {}, this.#table);
  #first = 0;
  element = h("div", { class: "card flush scroller", tabindex: 0, role: "region", "aria-label": "Answers" }, this.#extent);

  /**
   * @param {import("./answer.js").Answer} answer
   * @param {import("./terms.js").Prefixes} prefixes
   * @param {(row: number) => void} onWhy
   */
  constructor(answer, prefixes, onWhy) {
    this.answer = answer;
    this.prefixes = prefixes;
    this.onWhy = onWhy;
    this.element.onscroll = () => this.#draw();
    new ResizeObserver(() => requestAnimationFrame(() => this.#draw())).observe(this.element);
  }

  /** Catches up with the answer. */
  update() {
    const { columns, rows } = this.answer;
    this.#extent.style.height = `${Math.min((rows.length + 1) * rowHeight + 1, tallest)}px`;
    this.#table.style.minWidth = `${columns.length * narrowestColumn + markWidth}px`;
    this.#table.setAttribute("aria-rowcount", String(rows.length + 1));
    fill(this.#head, h("tr", {},
      h("td", { class: "ordinal" }), h("td", { class: "mark" }), columns.map((name) => h("th", { scope: "col" }, name))));
    this.#draw();
  }

  /** Rows keep their nodes until the table scrolls: a new node would lose the focus, and a click in progress. */
  #draw() {
    const { scrollTop, clientHeight } = this.element;
    const total = this.answer.rows.length;
    const fitting = Math.min(Math.max(Math.floor(clientHeight / rowHeight) - 1, 1), total);
    const range = this.#extent.offsetHeight - clientHeight;
    const first = range > 0 ? Math.round(Math.min(Math.max(scrollTop / range, 0), 1) * (total - fitting)) : 0;
    const { rows } = this.#body;
    const wanted = Math.min(fitting + 1, total - first);
    const kept = first === this.#first ? wanted : 0;
    this.#first = first;
    for (const row of [...rows].slice(kept)) {
      if (row.contains(document.activeElement)) this.element.focus({ preventScroll: true });
      row.remove();
    }
    while (rows.length < wanted) this.#body.append(this.#row(first + rows.length));
    [...rows].forEach((row, i) => this.#mark(row, first + i));
  }

  /** @param {number} index */
  #row(index) {
    return h("tr", { "aria-rowindex": index + 2 },
      h("td", { class: "ordinal" }, figure(index + 1)),
      h("td", { class: "mark" }),
      this.answer.cells(index).map((term) => h("td", {}, term && termNode(term, this.prefixes))));
  }

  /**
   * @param {HTMLTableRowElement} row
   * @param {number} index
   */
  #mark(row, index) {
    if (!this.answer.inferred?.[index] || row.classList.contains("inferred")) return;
    row.classList.add("inferred");
    fill(row.cells[1], whyButton(() => this.onWhy(index)));
    row.onclick = ({ target }) => {
      const onControl = target instanceof Element && target.closest("a, button");
      if (!onControl && getSelection()?.isCollapsed) this.onWhy(index);
    };
  }
}
