// The table of trials, a page at a time, sorted by any column.

import { columnsInOrder, valueAt } from "./data.js";
import { addButton, addHtml } from "./dom.js";
import { formatCount, formatNumber, formatValue } from "./numbers.js";
import { STATUS } from "./styles.js";
import { listed } from "./text.js";

const PAGE_ROWS = 25;
const PRINTED_ROWS = 500;
/** Only a column with longer text than this may break inside a word. */
const LONG_LABEL = 24;

/**
 * For each row, a number that sorts as its value does. Labels sort as a dictionary would have them.
 * @param {Column} column
 */
function sortKeys({ labels, values }) {
  if (!labels) return values;
  const { compare } = new Intl.Collator("en", { numeric: true });
  const ranks = new Float64Array(labels.length);
  d3.range(labels.length).sort((a, b) => compare(labels[a], labels[b])).forEach((label, rank) => (ranks[label] = rank));
  return values.map((label) => ranks[label]);
}

/**
 * @param {Study} study
 * @param {import("./filter.js").TrialFilter} filter
 */
function describeFilter(study, { words, status, ranges }) {
  const parts = Array.from(ranges, ([column, [low, high]]) => {
    const { name, labels } = study.columns[column];
    if (labels) return `${name} among ${labels.filter((_, i) => i >= low && i <= high).length} labels`;
    const from = low > -Infinity ? ` from ${formatNumber(low)}` : "";
    return `${name}${from}${high < Infinity ? ` up to ${formatNumber(high)}` : ""}`;
  });
  if (status !== null) parts.push(`the status “${study.statusNames[status]}”`);
  if (words.trim()) parts.push(`“${words.trim()}”`);
  return listed(parts);
}

export class TrialTable {
  /**
   * @param {Element} parent
   * @param {Study} study
   * @param {import("./filter.js").TrialFilter} filter
   * @param {(row: number | null) => void} onPoint Told which row the pointer is over.
   */
  constructor(parent, study, filter, onPoint) {
    this.study = study;
    this.filter = filter;
    /** @type {Column[]} */
    this.columns = [
      { name: "trial", role: "note", values: study.ids },
      { name: "status", role: "note", values: study.statuses, labels: study.statusNames },
      ...columnsInOrder(study).map((i) => study.columns[i]),
    ];
    this.classes = this.columns.map(({ labels }) => {
      if (!labels) return "";
      const exceeds = (/** @type {number} */ length) => labels.some((label) => label.length > length);
      return exceeds(3 * LONG_LABEL) ? "long prose" : exceeds(LONG_LABEL) ? "long" : "text";
    });
    this.sorting = { column: 0, isRising: true };
    /** All the rows in the order of the sorting, and those of them that pass the filter. */
    this.sorted = study.rows;
    this.shown = study.rows;
    this.first = 0;

    const table = addHtml(addHtml(parent, "div", { class: "scrolls", tabindex: 0 }), "table", { id: "trial-table" });
    const head = addHtml(addHtml(table, "thead"), "tr");
    this.headers = this.columns.map(({ name }, i) => {
      const header = addHtml(head, "th", { class: this.classes[i], scope: "col", "data-name": name });
      addButton(header, name, () => this.sortBy(i));
      return header;
    });
    this.body = addHtml(table, "tbody");
    this.body.addEventListener("pointerover", ({ target }) => {
      const line = /** @type {Element} */ (target).closest("tr");
      onPoint(line && Number(line.dataset.row));
    });
    this.body.addEventListener("pointerleave", () => onPoint(null));

    const pager = addHtml(parent, "div", { class: "controls", id: "pager" });
    this.previous = addButton(pager, "Previous", () => this.showFrom(this.first - PAGE_ROWS));
    this.next = addButton(pager, "Next", () => this.showFrom(this.first + PAGE_ROWS));
    this.count = addHtml(pager, "span", { id: "trial-count", "aria-live": "polite" });
    filter.listeners.push(() => this.applyFilter());
    addEventListener("beforeprint", () => this.fill(0, PRINTED_ROWS));
    addEventListener("afterprint", () => this.showFrom(this.first));
    this.showFrom(0);
  }

  /**
   * An objective starts with its best values, and a second click turns the order round. Missing values come last.
   * @param {number} column
   */
  sortBy(column) {
    const isRising = column === this.sorting.column ? !this.sorting.isRising : this.columns[column].better !== "higher";
    this.sorting = { column, isRising };
    const keys = sortKeys(this.columns[column]).map((key) => (Number.isNaN(key) ? Infinity : isRising ? key : -key));
    this.sorted = this.study.rows.slice().sort((a, b) => keys[a] - keys[b] || a - b);
    this.applyFilter();
  }

  applyFilter() {
    const passes = new Uint8Array(this.study.rows.length);
    for (const row of this.filter.rows) passes[row] = 1;
    this.shown = this.sorted.filter((row) => passes[row]);
    this.showFrom(0);
  }

  /**
   * Turns to the page that has this row, and marks it.
   * @param {number} row
   */
  reveal(row) {
    const position = this.shown.indexOf(row);
    if (position < 0) return;
    this.showFrom(position - (position % PAGE_ROWS));
    this.body.rows[position % PAGE_ROWS].classList.add("chosen");
  }

  /** @param {number} first */
  showFrom(first) {
    this.first = first;
    this.previous.disabled = first === 0;
    this.next.disabled = first + PAGE_ROWS >= this.shown.length;
    this.headers.forEach((header) => header.removeAttribute("aria-sort"));
    this.headers[this.sorting.column].setAttribute("aria-sort", this.sorting.isRising ? "ascending" : "descending");
    this.fill(first, PAGE_ROWS);
  }

  /**
   * @param {number} first
   * @param {number} most
   */
  fill(first, most) {
    const rows = this.shown.slice(first, first + most);
    this.body.textContent = "";
    for (const row of rows) {
      const isAnswer = this.study.statuses[row] === STATUS.answer;
      const line = addHtml(this.body, "tr", { "data-row": row, class: isAnswer ? "answer" : "" });
      const texts = this.columns.map((column) => formatValue(valueAt(column, row)));
      texts.forEach((text, i) => addHtml(line, "td", { class: this.classes[i] }, text));
    }
    const [from, to, all] = [first + 1, first + rows.length, this.shown.length].map(formatCount);
    const condition = this.filter.isActive
      ? ` with ${describeFilter(this.study, this.filter)}, out of ${formatCount(this.study.rows.length)}` : "";
    this.count.textContent = `${rows.length > 0 ? `Trials ${from} to ${to} of ${all}` : "No trials"}${condition}.`;
  }
}
