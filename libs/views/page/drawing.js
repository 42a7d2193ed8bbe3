// One SVG picture: panels that flow in rows, then a legend. It takes nothing from the page's style, so it can be
// saved as it is.

import { bottomLabels, drawBottomAxis, drawLeftAxis, leftLabels, placeOn } from "./axes.js";
import { addSvg } from "./dom.js";
import { addBox, addMarks, addStroke } from "./shapes.js";
import { INK } from "./styles.js";
import { FONT_FAMILY, FONT_SIZE, LINE_HEIGHT, addLines, widestOf, wrap } from "./text.js";

const RIGHT_MARGIN = 18;
const ROW_GAP = 14;
const SWATCH_WIDTH = 30;

export class Drawing {
  /**
   * @param {Element} parent
   * @param {number} width
   */
  constructor(parent, width) {
    this.svg = addSvg(parent, "svg", { role: "img", "font-family": FONT_FAMILY, "font-size": FONT_SIZE, fill: INK });
    addSvg(this.svg, "rect", { width: "100%", height: "100%", fill: "white" });
    this.width = width;
    // Where the next block goes, and the bottom of all so far.
    this.left = 0;
    this.top = 0;
    this.bottom = 0;
    /** @type {Map<string, LegendEntry>} */
    this.legend = new Map();
  }

  /**
   * The width of each of `count` panels, in rows that are as even as can be.
   * @param {number} count
   */
  widthOfEach(count, least = 290) {
    const rows = Math.ceil(count / Math.max(1, Math.floor(this.width / least)));
    return Math.floor(this.width / Math.ceil(count / rows));
  }

  /**
   * Reserves room, on a new row if need be, and returns a group with its origin at the top left of it.
   * @param {number} width
   * @param {number} height
   */
  block(width, height) {
    if (this.left > 0 && this.left + width > this.width + 1) this.newRow();
    const group = addSvg(this.svg, "g", { transform: `translate(${this.left},${Math.round(this.top)})` });
    this.left += width;
    this.bottom = Math.max(this.bottom, this.top + height);
    return group;
  }

  newRow(gap = ROW_GAP) {
    this.left = 0;
    this.top = this.bottom + gap;
  }

  /**
   * A pair of axes, with the title of the vertical one on top. It grows taller if its labels need that.
   * @param {Axis} across
   * @param {Axis} up
   * @param {number} outerWidth With the labels.
   * @param {number} leastHeight Without them.
   * @returns {Panel}
   */
  panel(across, up, outerWidth, leastHeight) {
    const left = leftLabels(up, leastHeight, Math.min(0.42 * outerWidth, 330));
    const margin = Math.max(left.room, 34);
    const [width, height] = [outerWidth - margin - RIGHT_MARGIN, left.length];
    const bottom = bottomLabels(across, width);
    const heading = wrap(up.title, outerWidth - RIGHT_MARGIN, true);
    const footing = wrap(across.title, width, true);
    const head = heading.length * LINE_HEIGHT + 10;
    const block = this.block(outerWidth, head + height + bottom.room + footing.length * LINE_HEIGHT + 6);
    addLines(block, heading, 1, 0, { "font-weight": 600 });
    const group = addSvg(block, "g", { class: "panel", transform: `translate(${margin},${head})` });
    const panel = { group, width, height, x: placeOn(across, width, false), y: placeOn(up, height, true) };
    drawLeftAxis(panel, up, left);
    drawBottomAxis(panel, bottom, RIGHT_MARGIN - 1);
    addLines(group, footing, width / 2, height + bottom.room + 3, { "text-anchor": "middle", "font-weight": 600 });
    return panel;
  }

  /**
   * Adds an entry to the legend, unless it has one with that text.
   * @param {LegendEntry} entry
   */
  explain(entry) {
    if (!this.legend.has(entry.text)) this.legend.set(entry.text, entry);
  }

  /** Draws the legend, and gives the picture its size. */
  finish() {
    if (this.legend.size > 0) this.newRow(8);
    for (const { text, mark, line, fill, hatch } of this.legend.values()) {
      const lines = wrap(text, this.width - SWATCH_WIDTH - 20);
      const width = Math.ceil(SWATCH_WIDTH + widestOf(lines) + 18);
      if (this.left + width > this.width) this.newRow(0);
      const group = this.block(width, lines.length * LINE_HEIGHT + 4);
      group.setAttribute("class", "legend");
      if (fill) addBox(group, [1, 1], [25, 13], { fill });
      if (line && hatch) addStroke(group, hatch, { color: line.color, width: 0.8 });
      if (line) addStroke(group, "M1,7H25", line);
      if (mark) addMarks(group, [[line || fill ? 13 : 18, 7]], mark);
      addLines(group, lines, SWATCH_WIDTH, 0);
    }
    const [width, height] = [Math.ceil(this.width), Math.ceil(this.bottom + 2)];
    this.svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    this.svg.setAttribute("width", String(width));
    this.svg.setAttribute("height", String(height));
  }
}
