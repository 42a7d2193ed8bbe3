// A picture in the page, with its heading, its controls, its caption and a button that saves it.

import { Choice, addButton, addHtml, addSvg } from "./dom.js";
import { Drawing } from "./drawing.js";
import { hideTip } from "./tooltip.js";

/** About the width of the text on A4 or letter paper. */
const PRINTED_WIDTH = 700;

/** @type {Figure[]} */
const figures = [];

export class Figure {
  /**
   * @param {Element} parent
   * @param {Study} study
   * @param {string} id
   * @param {string} title
   */
  constructor(parent, study, id, title) {
    this.element = addHtml(parent, "figure", { id });
    const head = addHtml(this.element, "div", { class: "figure-head" });
    addHtml(head, "h3", {}, title);
    addButton(head, "Save as SVG", () => this.save(`${study.name}-${id}.svg`));
    this.controls = addHtml(this.element, "div", { class: "controls" });
    this.holder = addHtml(this.element, "div", { class: "picture" });
    this.caption = addHtml(this.element, "figcaption");
    this.title = title;
    /** @type {(drawing: Drawing) => string[]} */
    this.draw = () => [];
    figures.push(this);
  }

  /**
   * A control whose change draws the picture again.
   * @template T
   * @param {string} name
   * @param {[T, string][]} options
   */
  choice(name, options) {
    return new Choice(this.controls, name, options, () => this.redraw());
  }

  /** @param {(drawing: Drawing) => string[]} draw Draws, and returns the sentences of the caption. */
  show(draw) {
    this.draw = draw;
    this.redraw();
  }

  redraw(width = this.holder.clientWidth) {
    // The holder keeps its height meanwhile, so that the page does not scroll.
    this.holder.style.minHeight = `${this.holder.clientHeight}px`;
    this.holder.textContent = "";
    hideTip();
    const drawing = new Drawing(this.holder, Math.max(width, 260));
    this.caption.textContent = this.draw(drawing).filter(Boolean).join(" ");
    drawing.finish();
    drawing.svg.setAttribute("aria-label", this.title);
    this.holder.style.minHeight = "";
  }

  /** @param {string} fileName */
  save(fileName) {
    const svg = /** @type {Element} */ (this.holder.children[0].cloneNode(true));
    addSvg(svg, "desc", {}, `${this.title}. ${this.caption.textContent}`);
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" }));
    link.download = fileName;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  }
}

/** Draws the pictures afresh for paper and for another width of the window, so that their text keeps its size. */
export function keepFiguresFitted() {
  const redrawAll = () => figures.forEach((figure) => figure.redraw());
  let width = document.body.clientWidth;
  let timer = 0;
  addEventListener("resize", () => {
    if (document.body.clientWidth === width || matchMedia("print").matches) return;
    width = document.body.clientWidth;
    clearTimeout(timer);
    timer = setTimeout(redrawAll, 100);
  });
  addEventListener("beforeprint", () => figures.forEach((figure) => figure.redraw(PRINTED_WIDTH)));
  addEventListener("afterprint", redrawAll);
}
