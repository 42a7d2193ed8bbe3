// Paints the model over a grid, whether that is a rectangle or a triangle: its colours, the goal's lines, and the
// side of each limit on which it is broken.

import { ColorScale } from "./colors.js";
import { optionsOf, spansDecades } from "./data.js";
import { addSvg } from "./dom.js";
import { Field } from "./field.js";
import { addBox, addStroke, pathOfSegments, pathThrough } from "./shapes.js";
import { breaks, entryOfLine } from "./styles.js";
import { layerOf, surveyedOutputs } from "./survey.js";

const HATCH_SPACING = 15;
const HATCH_DEGREES = [45, 135, 90, 20, 110, 70, 160];

/**
 * How a grid lies in a panel. Both functions take and give fractional positions.
 * @typedef {object} Grid
 * @property {Pick<Panel, "group" | "width" | "height">} panel
 * @property {Point} size
 * @property {boolean[]} isDiscrete
 * @property {(i: number, j: number) => Point} toPixel
 * @property {(x: number, y: number) => Point} toNode
 */

/** @typedef {{column: number, part: "mean" | "sd" | "chances"}} View What the colours of a map stand for. */

/**
 * Adds the controls that choose a view, and returns a function that gives the present one.
 * @param {import("./figure.js").Figure} figure
 * @param {Study} study
 * @param {Survey} survey
 * @returns {() => View}
 */
export function chooseView(figure, study, survey) {
  const output = figure.choice("Output", optionsOf(study, surveyedOutputs(study, survey)));
  /** @type {[View["part"], string][]} */
  const parts = [["mean", "what the model expects"], ["sd", "how unsure it is"]];
  if (survey.chances) parts.push(["chances", "the probability of belonging"]);
  const part = figure.choice("Show", parts);
  if (study.goal.ranges) part.value = "chances";
  return () => {
    // An output without a model of its own has no deviation.
    const hasDeviation = Boolean(layerOf(survey, output.value).sd);
    part.select.options[1].disabled = !hasDeviation;
    if (part.value === "sd" && !hasDeviation) part.value = "mean";
    output.select.disabled = part.value === "chances";
    return { column: output.value, part: part.value };
  };
}

/**
 * The values of a view, and their colours.
 * @param {Study} study
 * @param {Survey} survey
 * @param {View} view
 */
export function shadingOf(study, survey, { column, part }) {
  const { name } = study.columns[column];
  const { mean, sd } = layerOf(survey, column);
  if (part === "chances" && survey.chances) {
    const title = study.goal.ranges ? "probability that all the limits hold" : "probability of belonging to the set";
    return { part, values: survey.chances, colors: new ColorScale(title, [0, 1], "chance") };
  }
  if (part === "sd" && sd) {
    return { part, values: sd, colors: new ColorScale(`standard deviation of ${name}`, [0, ...sd], "doubt") };
  }
  const title = sd ? `${name}, as the model expects it` : name;
  return { part: "mean", values: mean, colors: new ColorScale(title, mean, "value", spansDecades(study, column)) };
}

/**
 * @param {Grid} grid
 * @param {Field} field
 * @param {ColorScale} colors
 */
function addRaster({ panel: { group, width, height }, toNode, toPixel }, field, colors) {
  const canvas = document.createElement("canvas");
  [canvas.width, canvas.height] = [Math.ceil(width), Math.ceil(height)];
  const image = new ImageData(canvas.width, canvas.height);
  const shades = colors.colors.map((color) => d3.rgb(color)).map(({ r, g, b }) => [r, g, b, 255]);
  for (let y = 0; y < canvas.height; ++y) {
    for (let x = 0; x < canvas.width; ++x) {
      const value = field.at(...toNode(((x + 0.5) * width) / canvas.width, ((y + 0.5) * height) / canvas.height));
      if (!Number.isNaN(value)) image.data.set(shades[colors.shadeOf(value)], 4 * (x + canvas.width * y));
    }
  }
  /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d")).putImageData(image, 0, 0);
  addSvg(group, "image", { width, height, preserveAspectRatio: "none" })
    .setAttributeNS("http://www.w3.org/1999/xlink", "xlink:href", canvas.toDataURL());
  for (const node of field.loneNodes()) {
    const [x, y] = toPixel(...node);
    addBox(group, [x - 4, y - 4], [x + 4, y + 4], { fill: colors.colorOf(field.node(...node)) });
  }
}

/**
 * Parallel strokes over the pixels that pass the test.
 * @param {{width: number, height: number}} area
 * @param {number} degrees
 * @param {number} spacing
 * @param {(x: number, y: number) => boolean} isCovered
 */
function hatching({ width, height }, degrees, spacing, isCovered) {
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  const reach = Math.hypot(width, height) / 2 + 2;
  const segments = [];
  for (let offset = -reach; offset < reach; offset += spacing) {
    let start = null;
    for (let along = -reach; along < reach + 2; along += 1.5) {
      const [x, y] = [width / 2 + along * cos - offset * sin, height / 2 + along * sin + offset * cos];
      const isIn = x >= 0 && x <= width && y >= 0 && y <= height && isCovered(x, y);
      if (start && !isIn) segments.push([...start, x, y]);
      start = isIn ? start || [x, y] : null;
    }
  }
  return pathOfSegments(segments);
}

/**
 * Where a field crosses a level: a curve or, if a side has bands, a stroke across each band.
 * @param {Grid} grid
 * @param {Field} field
 * @param {number} level
 */
function edgeAt({ size, isDiscrete, toPixel }, field, level) {
  if (!isDiscrete.includes(true)) {
    return field.contour(level).map((ring) => pathThrough(ring.map((node) => toPixel(...node)))).join("");
  }
  const segments = [];
  for (let node = 0; node < size[0] * size[1]; ++node) {
    const [i, j] = [node % size[0], Math.floor(node / size[0])];
    for (const [side, [s, t]] of [[1, 0], [0, 1]].entries()) {
      const share = (level - field.node(i, j)) / (field.node(i + s, j + t) - field.node(i, j));
      if (!(share >= 0 && share < 1) || !isDiscrete[1 - side]) continue;
      const along = isDiscrete[side] ? 0.5 : share;
      const [u, v] = [i + s * along, j + t * along];
      segments.push([...toPixel(u - t / 2, v - s / 2), ...toPixel(u + t / 2, v + s / 2)]);
    }
  }
  return pathOfSegments(segments);
}

/**
 * Returns whether it hatched anything.
 * @param {import("./drawing.js").Drawing} drawing
 * @param {Study} study
 * @param {Survey} survey
 * @param {Grid} grid
 */
function addLimits(drawing, study, survey, grid) {
  const [hatches, edges] = [addSvg(grid.panel.group, "g", { opacity: 0.7 }), addSvg(grid.panel.group, "g")];
  for (const [position, line] of study.goal.lines.entries()) {
    const layer = survey.layers[line.column];
    // What a rule forbids is blank already.
    if (!layer || line.kind === "rule") continue;
    const field = new Field(layer.mean, grid.size, grid.isDiscrete);
    const entry = entryOfLine(study, line);
    const isBroken = (/** @type {number} */ x, /** @type {number} */ y) => breaks(line, field.at(...grid.toNode(x, y)));
    const degrees = HATCH_DEGREES[position % HATCH_DEGREES.length];
    const hatch = line.kind === "limit" ? hatching(grid.panel, degrees, HATCH_SPACING, isBroken) : "";
    const edge = edgeAt(grid, field, line.value);
    if (hatch) addStroke(hatches, hatch, { color: entry.line.color, width: 1 });
    if (edge) addStroke(edges, edge, entry.line, true).classList.add("limit");
    const swatch = hatch && hatching({ width: 26, height: 14 }, degrees, 5, () => true);
    if (hatch || edge) drawing.explain({ ...entry, hatch: swatch });
  }
  return hatches.hasChildNodes();
}

/**
 * Returns the sentences that explain it.
 * @param {import("./drawing.js").Drawing} drawing
 * @param {Study} study
 * @param {Survey} survey
 * @param {Grid} grid
 * @param {ReturnType<typeof shadingOf>} shading
 */
export function paintSurface(drawing, study, survey, grid, { values, colors }) {
  const field = new Field(values, grid.size, grid.isDiscrete);
  if (grid.isDiscrete.includes(false)) addRaster(grid, field, colors);
  else paintCells(grid, field, colors);
  colors.addBar(drawing);
  const isHatched = addLimits(drawing, study, survey, grid);
  return [isHatched ? "Each limit is expected to be broken where the map has its hatching." : ""];
}

/**
 * A grid with bands on both sides, as a table of coloured cells.
 * @param {Pick<Grid, "panel" | "toPixel">} grid
 * @param {Field} field
 * @param {ColorScale} colors
 */
export function paintCells({ panel, toPixel }, field, colors) {
  field.values.forEach((value, node) => {
    const [i, j] = [node % field.size[0], Math.floor(node / field.size[0])];
    if (Number.isNaN(value)) return;
    const paint = { class: "cell", fill: colors.colorOf(value), stroke: "white" };
    addBox(panel.group, toPixel(i - 0.5, j - 0.5), toPixel(i + 0.5, j + 0.5), paint);
  });
}

/**
 * The target for the node nearest to a pixel, unless that node is blank.
 * @param {Grid} grid
 * @param {Numbers} values
 * @param {(node: number) => Tip} tipOf
 * @returns {(x: number, y: number) => Target | undefined}
 */
export function nearestNode({ size, toNode, toPixel }, values, tipOf) {
  return (across, up) => {
    const [i, j] = toNode(across, up).map(Math.round);
    const node = i + size[0] * j;
    if (!(i >= 0 && i < size[0] && j >= 0 && j < size[1]) || values[node] === null) return undefined;
    const [x, y] = toPixel(i, j);
    return { x, y, tip: () => tipOf(node) };
  };
}
