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
  #first = -1;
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
    new ResizeObserver(() => requestAnimationFrame(() => this.update())).observe(this.element);
  }

  /** Catches up with the answer. */
  update() {
    const { columns, rows } = this.answer;
    this.#extent.style.height = `${Math.min((rows.length + 1) * rowHeight + 1, tallest)}px`;
    this.#table.style.minWidth = `${columns.length * narrowestColumn + markWidth}px`;
    this.#table.setAttribute("aria-rowcount", String(rows.length + 1));
    fill(this.#head, h("tr", {},
      h("td", { class: "ordinal" }), h("td", { class: "mark" }), columns.map((name) => h("th", { scope: "col" }, name))));
    this.#first = -1;
    this.#draw();
  }

  #draw() {
    const { scrollTop, clientHeight } = this.element;
    const total = this.answer.rows.length;
    const fitting = Math.min(Math.max(Math.floor(clientHeight / rowHeight) - 1, 1), total);
    const range = this.#extent.offsetHeight - clientHeight;
    const first = range > 0 ? Math.round(Math.min(Math.max(scrollTop / range, 0), 1) * (total - fitting)) : 0;
    if (first === this.#first) return;
    this.#first = first;
    if (this.#body.contains(document.activeElement)) this.element.focus({ preventScroll: true });
    fill(this.#body, Array.from({ length: Math.min(fitting + 1, total - first) }, (_, i) => this.#row(first + i)));
  }

  /** @param {number} index */
  #row(index) {
    const inferred = this.answer.inferred?.[index] === 1;
    const row = h("tr", { class: inferred ? "inferred" : "", "aria-rowindex": index + 2 },
      h("td", { class: "ordinal" }, figure(index + 1)),
      h("td", { class: "mark" }, inferred && whyButton(() => this.onWhy(index))),
      this.answer.cells(index).map((term) => h("td", {}, term && termNode(term, this.prefixes))));
    row.onclick = ({ target }) => {
      const onControl = target instanceof Element && target.closest("a, button");
      if (inferred && !onControl && getSelection()?.isCollapsed) this.onWhy(index);
    };
    return row;
  }
}
