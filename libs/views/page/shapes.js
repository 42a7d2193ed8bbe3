// Marks, lines and bands, in pixels. A point with a NaN is left out.

import { addSvg } from "./dom.js";

/** @param {number[]} point */
export function isPlaced(point) {
  return point.every(Number.isFinite);
}

/** @param {number} pixel */
function toTenth(pixel) {
  return Math.round(10 * pixel) / 10;
}

/**
 * The outline of a mark, as a path from its centre.
 * @param {MarkStyle} style
 */
function outlineOf({ shape, radius: r }) {
  const circle = `m${-r},0a${r},${r} 0 1 0 ${2 * r},0a${r},${r} 0 1 0 ${-2 * r},0`;
  return {
    dot: circle,
    ring: circle,
    cross: `m${-r},${-r}l${2 * r},${2 * r}m0,${-2 * r}l${-2 * r},${2 * r}`,
    triangle: `m0,${-r}l${r},${1.75 * r}h${-2 * r}z`,
    diamond: `m0,${-r}l${r},${r}l${-r},${r}l${-r},${-r}z`,
    square: `m${-r},${-r}h${2 * r}v${2 * r}h${-2 * r}z`,
  }[shape];
}

/**
 * All the marks are one path, with a white edge that shows on any colour.
 * @param {Element} parent
 * @param {Point[]} points
 * @param {MarkStyle} style
 */
export function addMarks(parent, points, style) {
  const outline = outlineOf(style);
  const d = points.filter(isPlaced).map(([x, y]) => `M${toTenth(x)},${toTenth(y)}${outline}`).join("");
  const isHollow = style.shape === "ring" || style.shape === "cross";
  const marks = addSvg(parent, "g", { class: `marks ${style.shape}`, fill: "none" });
  if (style.radius >= 2) addSvg(marks, "path", { d, stroke: "white", "stroke-width": isHollow ? 3 : 1.6 });
  addSvg(marks, "path", isHollow ? { d, stroke: style.color, "stroke-width": 1.4 } : { d, fill: style.color });
  return marks;
}

/**
 * @param {Element} parent
 * @param {string} d
 * @param {LineStyle} style
 * @param {boolean} hasEdge Whether a white edge sets it off from the colours of a map.
 */
export function addStroke(parent, d, { color, dashes = "none", width = 1.5 }, hasEdge = false) {
  const common = { d, fill: "none", "stroke-linejoin": "round" };
  if (hasEdge) addSvg(parent, "path", { ...common, stroke: "white", "stroke-width": width + 2.4 });
  return addSvg(parent, "path", { ...common, stroke: color, "stroke-width": width, "stroke-dasharray": dashes });
}

/**
 * The path through some points, with a gap at each that has a NaN.
 * @param {Point[]} points
 */
export function pathThrough(points) {
  return d3.line().defined(isPlaced)(points.map(([x, y]) => [toTenth(x), toTenth(y)])) || "";
}

/**
 * The path of separate straight pieces, each given as x, y, x and y.
 * @param {number[][]} segments
 */
export function pathOfSegments(segments) {
  return segments.filter(isPlaced).map((ends) => `M${ends.map(toTenth).join(",")}`).join("");
}

/**
 * @param {Element} parent
 * @param {number[][]} spans Each is an x, and the two values of y.
 * @param {string} fill
 */
export function addBand(parent, spans, fill) {
  const area = d3.area().defined(isPlaced).y0((span) => span[1]).y1((span) => span[2]);
  addSvg(parent, "path", { d: area(spans.map((span) => span.map(toTenth))) || "", fill });
}

/**
 * Between two opposite corners.
 * @param {Element} parent
 * @param {Point} one
 * @param {Point} other
 * @param {Attributes} attributes
 */
export function addBox(parent, one, other, attributes) {
  if (!isPlaced([...one, ...other])) return;
  const [x, y] = [Math.min(one[0], other[0]), Math.min(one[1], other[1])];
  const [width, height] = [Math.abs(one[0] - other[0]), Math.abs(one[1] - other[1])];
  addSvg(parent, "rect", { x, y, width, height, ...attributes });
}
