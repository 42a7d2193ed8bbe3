// Text in the pictures. It is measured and wrapped, and never cut.

import { addSvg } from "./dom.js";

export const FONT_FAMILY = "system-ui, sans-serif";
export const FONT_SIZE = 12;
export const LINE_HEIGHT = 14;

const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));

/** @param {string} text */
export function widthOf(text, isBold = false) {
  ruler.font = `${isBold ? "600 " : ""}${FONT_SIZE}px ${FONT_FAMILY}`;
  return ruler.measureText(text).width;
}

/** @param {string[]} texts */
export function widestOf(texts) {
  return texts.reduce((widest, text) => Math.max(widest, widthOf(text)), 0);
}

/**
 * The lines of a text, which together are all of it. A word breaks only if it is wider than a line.
 * @param {string} text
 * @param {number} width
 */
export function wrap(text, width, isBold = false) {
  const fits = (/** @type {string} */ line) => widthOf(line.trimEnd(), isBold) <= width + 0.5;
  const lines = [""];
  for (const word of text.match(/[^\s_]*[\s_]*/g) || []) {
    for (const piece of fits(word) ? [word] : Array.from(word)) {
      const last = lines[lines.length - 1];
      if (last && !fits(last + piece)) lines.push("");
      lines[lines.length - 1] += piece;
    }
  }
  return lines;
}

/**
 * Writes lines whose block has its top at `y`.
 * @param {Element} parent
 * @param {string[]} lines
 * @param {number} x
 * @param {number} y
 * @param {Attributes} attributes
 */
export function addLines(parent, lines, x, y, attributes = {}) {
  const text = addSvg(parent, "text", attributes);
  lines.forEach((line, i) => addSvg(text, "tspan", { x, y: y + (i + 0.78) * LINE_HEIGHT }, line));
  return text;
}

/**
 * "a, b and c"
 * @param {string[]} parts
 */
export function listed(parts) {
  return parts.length < 2 ? parts.join("") : `${parts.slice(0, -1).join(", ")} and ${parts[parts.length - 1]}`;
}
