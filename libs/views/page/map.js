// The model over two variables of the reader's choice.

import { axisOfSweep } from "./axes.js";
import { factsOf, optionsOf, valueAt } from "./data.js";
import { keepDistinct } from "./dom.js";
import { Figure } from "./figure.js";
import { gridIn } from "./grid.js";
import { formatDigits, formatNumber, formatValue } from "./numbers.js";
import { addTrials, jitter, noteOnThinning, thinned } from "./scatter.js";
import { addBox, addMarks, addStroke, pathThrough } from "./shapes.js";
import { INK, STATUS, STATUS_MARKS } from "./styles.js";
import { chooseView, nearestNode, paintSurface, shadingOf } from "./surface.js";
import { describeBase, formatMean, layerOf, nodeTip } from "./survey.js";
import { LINE_HEIGHT, addLines, widestOf } from "./text.js";
import { hoverOver } from "./tooltip.js";

/** @type {Partial<MarkStyle>} */
export const MARK_ON_MAP = { color: INK, radius: 2.4 };
const CELL_HEIGHT = 34;

/**
 * Writes each cell's value into it, if all of them fit.
 * @param {import("./surface.js").Grid} grid
 * @param {ReturnType<typeof shadingOf>} shading
 * @param {Layer} layer
 * @param {number} width Of a cell.
 */
function writeValues({ panel, size, toPixel }, { part, values, colors }, layer, width) {
  // No digit is finer than about a hundredth of the range of the colours.
  const { domain: [low, high], log } = colors.axis;
  const step = 10 ** Math.ceil(Math.log10((high - low) / 300));
  /** @type {(value: number, node: number) => string} */
  const textOf = (value, node) => {
    if (part === "chances") return value.toFixed(2);
    const text = part === "mean" ? formatMean(layer, node) : formatDigits(value, 2);
    return log ? text : formatNumber(step * Math.round(Number(text) / step));
  };
  const texts = values.map((value, node) => (value === null ? "" : textOf(value, node)));
  if (widestOf(texts) > width - 4) return;
  texts.forEach((text, node) => {
    if (!text) return;
    const [x, y] = toPixel(node % size[0], Math.floor(node / size[0]));
    const fill = colors.inkOn(Number(values[node]));
    addLines(panel.group, [text], x, y - LINE_HEIGHT + 1, { "text-anchor": "middle", fill });
  });
}

/**
 * Outlines the ranges of a region: one box for each run of its labels.
 * @param {import("./drawing.js").Drawing} drawing
 * @param {Panel} panel
 * @param {Sweep[]} sweeps Across and up.
 * @param {NonNullable<Goal["ranges"]>} ranges
 */
function outlineRanges(drawing, panel, sweeps, ranges) {
  const [across, up] = sweeps.map(({ column, values, discrete }, side) => {
    const pixels = (ranges[column] || []).map(side === 0 ? panel.x : panel.y).filter(Number.isFinite);
    const half = discrete ? (side === 0 ? panel.width : panel.height) / values.length / 2 : 0;
    /** @type {Point[]} */
    const runs = [];
    for (const pixel of pixels.sort((a, b) => a - b)) {
      const last = runs[runs.length - 1];
      if (last && (typeof values[0] === "number" || pixel - half - last[1] < 1)) last[1] = pixel + half;
      else runs.push([pixel - half, pixel + half]);
    }
    return runs;
  });
  for (const [left, right] of across) {
    for (const [top, bottom] of up) {
      for (const [stroke, width] of [["white", 5], [INK, 2.5]]) {
        const paint = { class: "ranges", fill: "none", stroke, "stroke-width": width };
        addBox(panel.group, [left, top], [right, bottom], paint);
      }
      drawing.explain({ text: "the ranges", line: { color: INK, width: 2.5 } });
    }
  }
}

/**
 * Marks the points of the answer that no trial stands for.
 * @param {import("./drawing.js").Drawing} drawing
 * @param {SVGElement} group
 * @param {Study} study
 * @param {Model} model
 * @param {(point: (Value | null)[]) => Point} pixelOf
 * @returns {Target[]}
 */
export function addUntried(drawing, group, study, { untried }, pixelOf) {
  if (untried.length === 0) return [];
  const mark = STATUS_MARKS[STATUS.answer];
  addMarks(group, untried.map(pixelOf), mark);
  drawing.explain({ text: study.statusNames[STATUS.answer], mark });
  return untried.map((point) => {
    const [x, y] = pixelOf(point);
    const title = `Not tried: ${study.statusNames[STATUS.answer]}`;
    return { x, y, tip: () => ({ title, facts: factsOf(study, Array.from(point.entries())) }) };
  });
}

/**
 * Marks the follower's expected replies, if the map has a variable of each level.
 * @param {import("./drawing.js").Drawing} drawing
 * @param {Panel} panel
 * @param {Model} model
 * @param {number[]} columns Across and up.
 */
function markReplies(drawing, panel, model, columns) {
  for (const { sweep, answered, followers } of model.replies) {
    const follower = followers.find((each) => columns.includes(each.sweep.column));
    if (!follower || !columns.includes(sweep.column)) continue;
    const line = { color: INK, dashes: "5 3" };
    /** @type {Point[]} */
    const pixels = sweep.values.map((x, choice) => {
      const y = answered.includes(choice) ? follower.replies[answered.indexOf(choice)] : null;
      return columns[0] === sweep.column ? [panel.x(x), panel.y(y)] : [panel.x(y), panel.y(x)];
    });
    addStroke(panel.group, pathThrough(pixels), line, true);
    drawing.explain({ text: "the follower's expected reply", line });
  }
}

/**
 * @param {import("./drawing.js").Drawing} drawing
 * @param {Study} study
 * @param {Model} model
 * @param {Sweeping} plane
 * @param {number[]} columns Across and up.
 * @param {import("./surface.js").View} view
 */
function drawMap(drawing, study, model, plane, columns, view) {
  const isTurned = plane.sweeps[0].column !== columns[0];
  const sweeps = isTurned ? plane.sweeps.slice().reverse() : plane.sweeps;
  const [across, up] = sweeps.map((sweep) => axisOfSweep(study, sweep));
  const [wide, tall] = sweeps.map(({ values, discrete }) => (discrete ? values.length : 0));
  const height = tall ? Math.max(CELL_HEIGHT * tall, Math.min(70 * tall, 280)) : Math.min(420, 0.85 * drawing.width);
  const panel = drawing.panel(across, up, Math.min(drawing.width, wide > 12 || tall ? 940 : 820), height);
  const grid = gridIn(panel, plane.sweeps, isTurned);
  const shading = shadingOf(study, plane, view);
  const sentences = paintSurface(drawing, study, plane, grid, shading);
  if (wide && tall) writeValues(grid, shading, layerOf(plane, view.column), panel.width / wide);
  if (study.goal.ranges) outlineRanges(drawing, panel, sweeps, study.goal.ranges);
  markReplies(drawing, panel, model, columns);

  // Within a band the marks spread out. In a cell they keep below its number.
  /** @type {(values: (Value | null)[], row: number) => Point} */
  const pixelOf = ([x, y], row) => [
    panel.x(x) + (wide ? (0.36 * jitter(row) * panel.width) / wide : 0),
    panel.y(y) + (wide && tall ? 8 : tall ? (0.3 * jitter(row) * panel.height) / tall : 0),
  ];
  const pixelOfTrial = (/** @type {number} */ row) => pixelOf(columns.map((j) => valueAt(study.columns[j], row)), row);
  const targets = [
    ...addTrials(drawing, panel.group, study, thinned(study, pixelOfTrial), MARK_ON_MAP),
    ...addUntried(drawing, panel.group, study, model, (point) => pixelOf(columns.map((j) => point[j]), 0)),
  ];
  const [first, second] = plane.sweeps;
  const tipOf = (/** @type {number} */ node) => nodeTip(study, plane, node, [
    [first.column, first.values[node % first.values.length]],
    [second.column, second.values[Math.floor(node / first.values.length)]],
  ]);
  hoverOver(panel, targets, nearestNode(grid, shading.values, tipOf));
  return [
    ...sentences,
    shading.values.includes(null) ? "What the rules forbid, or where a variable does not exist, is blank." : "",
    ...describeBase(study, model, plane, columns),
    model.ranked.length > 2 ? "The marks show trials at any values of the other variables." : "",
    noteOnThinning(study),
    ...sweeps.map((sweep) => describeOmitted(study, sweep)),
  ];
}

/**
 * @param {Study} study
 * @param {Sweep} sweep
 */
export function describeOmitted(study, { column, values, omitted }) {
  if (omitted === 0) return "";
  return `Of the ${values.length + omitted} labels of ${study.columns[column].name}, ${values.length} are shown` +
    `${study.columns[study.goal.lead].better ? ": the most promising" : ""}.`;
}

/**
 * Labels go up the side, where there is room for long ones: of two such variables, the one whose labels need more.
 * @param {Sweep[]} sweeps
 */
function firstAxes(sweeps) {
  const [one, other] = sweeps.map(({ values }) =>
    typeof values[0] === "string" ? values.length * widestOf(values.map(formatValue)) : 0);
  return (one > other ? sweeps.slice().reverse() : sweeps).map((sweep) => sweep.column);
}

/**
 * @param {Element} parent
 * @param {Study} study
 * @param {Model} model
 */
export function addMap(parent, study, model) {
  const figure = new Figure(parent, study, "map", "Map of two variables");
  const view = chooseView(figure, study, model.planes[0]);
  const hasSweep = (/** @type {Sweeping} */ plane, /** @type {number} */ column) =>
    plane.sweeps.some((sweep) => sweep.column === column);
  const mapped = model.ranked.filter((column) => model.planes.some((plane) => hasSweep(plane, column)));
  const axes = ["Across", "Up"].map((name) => figure.choice(name, optionsOf(study, mapped)));
  [axes[0].value, axes[1].value] = firstAxes(model.planes[0].sweeps);
  keepDistinct(axes);
  figure.show((drawing) => {
    const columns = axes.map((axis) => axis.value);
    const plane = model.planes.find((each) => columns.every((column) => hasSweep(each, column)));
    if (!plane) return ["There is no map of these two: no allowed point near the results has both."];
    return [
      ...drawMap(drawing, study, model, plane, columns, view()),
      mapped.length < model.ranked.length
        ? `There are maps for ${mapped.length} of the ${model.ranked.length} variables, those that matter most.` : "",
    ];
  });
}
