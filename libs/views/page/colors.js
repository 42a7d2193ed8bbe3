// Numbers as colours, and the bar that explains them.

import { scaleOf, ticksOf } from "./axes.js";
import { addSvg } from "./dom.js";
import { extentOf, formatNumber } from "./numbers.js";
import { addBox } from "./shapes.js";
import { INK, MUTED } from "./styles.js";
import { LINE_HEIGHT, addLines, widthOf, wrap } from "./text.js";

const SHADES = 128;

/** Each palette changes steadily in lightness, so it can be read without its hues, and none reaches white. */
const PALETTES = {
  value: (/** @type {number} */ share) => d3.interpolateViridis(share),
  line: (/** @type {number} */ share) => d3.interpolateViridis(0.92 * share),
  doubt: (/** @type {number} */ share) => d3.interpolatePurples(0.15 + 0.85 * share),
  chance: (/** @type {number} */ share) => d3.interpolateBlues(0.12 + 0.6 * share),
};

export class ColorScale {
  /**
   * With `mayBeLog`, values that are all positive are coloured by their logarithms.
   * @param {string} title
   * @param {Iterable<number | null>} values
   * @param {keyof typeof PALETTES} palette
   */
  constructor(title, values, palette, mayBeLog = false) {
    const [low, high] = extentOf(values);
    const margin = low < high ? 0 : 0.1 * Math.abs(low) || 1;
    /** @type {NumberAxis} */
    this.axis = { title, domain: [low - margin, high + margin], log: mayBeLog && low - margin > 0 };
    this.scale = scaleOf(this.axis, SHADES - 1, false).clamp(true);
    this.colors = d3.range(SHADES).map((shade) => PALETTES[palette](shade / (SHADES - 1)));
  }

  /**
   * The position of a value's colour in `colors`.
   * @param {number} value
   */
  shadeOf(value) {
    return Math.round(this.scale(value)) || 0;
  }

  /** @param {number} value */
  colorOf(value) {
    return this.colors[this.shadeOf(value)];
  }

  /**
   * The colour for text on that of the value.
   * @param {number} value
   */
  inkOn(value) {
    return d3.lab(this.colorOf(value)).l > 55 ? INK : "white";
  }

  /** @param {import("./drawing.js").Drawing} drawing */
  addBar(drawing) {
    const width = Math.min(drawing.width - 4, 340);
    const title = wrap(this.axis.title, drawing.width - 4, true);
    const top = title.length * LINE_HEIGHT + 3;
    drawing.newRow(6);
    const group = drawing.block(width, top + 16 + LINE_HEIGHT);
    group.setAttribute("class", "color-bar");
    addLines(group, title, 1, 0, { "font-weight": 600 });
    this.colors.forEach((fill, shade) => {
      const right = Math.min(width, ((shade + 1.5) * width) / SHADES);
      addBox(group, [(shade * width) / SHADES, top], [right, top + 11], { fill });
    });
    const scale = scaleOf(this.axis, width, false);
    for (const tick of ticksOf(this.axis, width, false)) {
      const [x, half] = [scale(tick), widthOf(formatNumber(tick)) / 2 + 1];
      addSvg(group, "line", { x1: x, x2: x, y1: top + 11, y2: top + 15, stroke: MUTED });
      const middle = Math.max(half, Math.min(x, drawing.width - half));
      addLines(group, [formatNumber(tick)], middle, top + 15, { "text-anchor": "middle", fill: MUTED });
    }
  }
}
