// Parallel coordinates: a line for each trial, across an axis for each column. Dragging along an axis filters.

import { axisAround, scaleOf, ticksOf } from "./axes.js";
import { ColorScale } from "./colors.js";
import { columnsOf, countLabels, outputsOf, spansDecades, trialTip, trustedValues } from "./data.js";
import { addHtml, addSvg } from "./dom.js";
import { Figure } from "./figure.js";
import { clampTo, evenSample, extentOf, formatCount, formatNumber } from "./numbers.js";
import { addStroke, pathThrough } from "./shapes.js";
import { GRAY, GRID, INK, STATUS, VERMILION } from "./styles.js";
import { LINE_HEIGHT, addLines, widestOf, wrap } from "./text.js";
import { onHover } from "./tooltip.js";

const MOST_LINES = 800;
const FIRST_AXES = 10;
/** A column with more labels than this has no axis. */
const MOST_AXIS_LABELS = 30;
const WIDEST_LABEL = 190;
/** How far below its axis a missing value is drawn. */
const DROP_OF_MISSING = 24;
const HALO = { stroke: "white", "stroke-width": 3.5, "stroke-linejoin": "round", "paint-order": "stroke" };

/**
 * An axis with its labels to its right. Its scale takes a column's values, which for labels are positions.
 * @typedef {object} Upright
 * @property {number} column
 * @property {number} x
 * @property {number} width
 * @property {NumberAxis} axis
 * @property {d3.Scale} scale
 * @property {{value: number, lines: string[]}[]} ticks
 */

/**
 * The values themselves if they are few and have room, as levels do, and otherwise round numbers.
 * @param {NumberAxis} axis
 * @param {Float64Array} values
 * @param {number} height
 */
function ticksOfNumbers(axis, values, height) {
  const levels = Array.from(new Set(values.slice(0, 2000))).filter(Number.isFinite).sort((a, b) => a - b);
  const scale = scaleOf(axis, height, true);
  const haveRoom = levels.every((level, i) => i === 0 || scale(levels[i - 1]) - scale(level) >= LINE_HEIGHT);
  const areLevels = haveRoom && levels.length > 0 && 3 * levels.length <= values.length;
  return areLevels ? levels : ticksOf(axis, Math.min(height, 400), true);
}

/**
 * Gives each axis the room that its labels need, and a share of what is left.
 * @param {Study} study
 * @param {number[]} columns
 * @param {number} width
 */
function layOutUprights(study, columns, width) {
  const wrapped = columns.map((j) => (study.columns[j].labels || []).map((label) => wrap(label, WIDEST_LABEL)));
  const heightOf = (/** @type {string[][]} */ labels) =>
    labels.length * (LINE_HEIGHT * Math.max(1, ...labels.map((lines) => lines.length)) + 3);
  const height = Math.max(280, ...wrapped.map(heightOf));
  const sized = columns.map((column, i) => {
    const { name, labels, values, log, bounds } = study.columns[column];
    /** @type {NumberAxis} */
    const axis = labels
      ? { title: name, domain: [labels.length - 0.5, -0.5] }
      : axisAround(name, [values, bounds || []], log || spansDecades(study, column));
    const ticks = labels
      ? wrapped[i].map((lines, value) => ({ value, lines }))
      : ticksOfNumbers(axis, values, height).map((value) => ({ value, lines: [formatNumber(value)] }));
    const title = Math.min(120, 1.15 * widestOf(name.split(/\s/)));
    const least = Math.max(48, title, widestOf(ticks.flatMap(({ lines }) => lines))) + 20;
    return { column, axis, ticks, scale: scaleOf(axis, height, true), width: least };
  });
  const needed = sized.reduce((sum, upright) => sum + upright.width, 12);
  const spare = Math.max(0, width - needed) / Math.max(1, columns.length - 1);
  let x = 12;
  /** @type {Upright[]} */
  const uprights = sized.map((upright, i) => {
    const own = upright.width + (i + 1 < sized.length ? spare : 0);
    x += own;
    return { ...upright, x: x - own, width: own };
  });
  return { uprights, height, width: Math.max(width, needed) };
}

/**
 * The range of values between two pixels: whole positions of labels, or numbers rounded to about a pixel.
 * @param {Upright} upright
 * @param {Point} pixels
 * @param {boolean} hasLabels
 * @returns {Point}
 */
function rangeBetween({ scale }, pixels, hasLabels) {
  const [low, high] = extentOf(pixels.map((pixel) => {
    const value = scale.invert(pixel);
    const step = 10 ** Math.floor(Math.log10(Math.abs(scale.invert(pixel + 1) - value)));
    return hasLabels ? value : Number((Math.round(value / step) * step).toPrecision(14));
  }));
  return hasLabels ? [Math.ceil(low) - 0.3, Math.floor(high) + 0.3] : [low, high];
}

/**
 * The columns that can have an axis, from left to right.
 * @param {Study} study
 */
export function parallelColumns(study) {
  const variables = columnsOf(study, "variable").filter((column) => countLabels(study, column) <= MOST_AXIS_LABELS);
  return [...variables, ...outputsOf(study).reverse()];
}

export class ParallelCoordinates {
  /**
   * @param {Element} parent
   * @param {Study} study
   * @param {import("./filter.js").TrialFilter} filter
   * @param {(row: number) => void} onChoose Told which trial's line was clicked.
   */
  constructor(parent, study, filter, onChoose) {
    this.study = study;
    this.filter = filter;
    this.onChoose = onChoose;
    /** @type {(row: number | null) => void} Sets one trial's line off from the rest. */
    this.highlight = () => {};
    this.figure = new Figure(parent, study, "parallel", "All trials, side by side");
    this.boxes = this.addAxisChoice();
    filter.listeners.push(() => this.figure.redraw());
    this.figure.show((drawing) => this.draw(drawing));
  }

  /** A box to tick for each column that can have an axis. At first, the outputs and variables that matter most are. */
  addAxisChoice() {
    const { study } = this;
    const columns = parallelColumns(study);
    const ranked = study.model ? study.model.ranked : [];
    const byImportance = new Set([...outputsOf(study).slice(0, 4), ...ranked, ...columns]);
    const first = Array.from(byImportance).filter((column) => columns.includes(column)).slice(0, FIRST_AXES);
    const fold = addHtml(this.figure.controls, "details");
    addHtml(fold, "summary", {}, "Axes");
    return new Map(columns.map((column) => {
      const label = addHtml(fold, "label");
      const box = addHtml(label, "input", { type: "checkbox" });
      label.append(` ${study.columns[column].name}`);
      box.checked = first.includes(column);
      box.addEventListener("change", () => this.figure.redraw());
      return [column, box];
    }));
  }

  /** @param {import("./drawing.js").Drawing} drawing */
  draw(drawing) {
    const { study, filter } = this;
    const columns = Array.from(this.boxes).filter(([, box]) => box.checked).map(([column]) => column);
    if (columns.length < 2) return ["Choose at least two axes."];
    const { uprights, width, height } = layOutUprights(study, columns, drawing.width);
    const isTooWide = width > drawing.width && drawing.width === this.figure.holder.clientWidth;
    drawing.width = width;
    const titles = uprights.map(({ axis, width: room }) => wrap(axis.title, room - 4, true));
    const head = LINE_HEIGHT * Math.max(...titles.map((lines) => lines.length)) + 8;
    const incomplete = uprights.filter(({ column }) => study.columns[column].values.includes(NaN));
    const floor = height + (incomplete.length > 0 ? DROP_OF_MISSING : 0);
    const block = drawing.block(width, head + floor + 8);
    const group = addSvg(block, "g", { class: "panel", transform: `translate(0,${head})` });
    addSvg(group, "rect", { width, height: floor, class: "hover-area", fill: "none", "pointer-events": "all" });

    /** @type {(row: number) => Point[]} */
    const verticesOf = (row) => uprights.map(({ column, x, scale }) => {
      const value = study.columns[column].values[row];
      return [x, Number.isNaN(value) ? floor : scale(value)];
    });
    const rows = this.addTrialLines(drawing, group, verticesOf);
    const top = addSvg(group, "g", { "pointer-events": "none" });
    this.highlight = (row) => {
      top.textContent = "";
      if (row === null) return;
      addStroke(top, pathThrough(verticesOf(row)), { color: INK, width: 2.5 }, true).classList.add("pointed");
    };
    uprights.forEach((upright, i) => {
      addLines(group, titles[i], upright.x - 6, -8 - titles[i].length * LINE_HEIGHT, { "font-weight": 600 });
      this.addUpright(group, upright, height);
    });
    for (const { x } of incomplete) addLines(group, ["no value"], x + 7, floor - LINE_HEIGHT / 2, HALO);
    this.followPointer(group, rows, verticesOf);

    const hidden = columnsOf(study, "variable").length + outputsOf(study).length - columns.length;
    return [
      "Each line is a trial. Drag along an axis to filter the trials, here and in the table, and click the axis to " +
        "undo that. Click a line to find its row.",
      isTooWide ? "The picture scrolls sideways." : "",
      rows.length < filter.rows.length
        ? `The lines are an even sample of ${rows.length} of the ${formatCount(filter.rows.length)} trials.` : "",
      hidden > 0 ? `Of the variables and outputs, ${hidden} ${hidden > 1 ? "have" : "has"} no axis; see Axes.` : "",
    ];
  }

  /**
   * Draws the trials that pass the filter in colour, over the others in grey, and returns those it drew in colour.
   * @param {import("./drawing.js").Drawing} drawing
   * @param {SVGElement} group
   * @param {(row: number) => Point[]} verticesOf
   */
  addTrialLines(drawing, group, verticesOf) {
    const { study, filter } = this;
    const { name, values, better } = study.columns[study.goal.lead];
    const trusted = trustedValues(study, study.goal.lead);
    const colors = new ColorScale(name, trusted, "line", spansDecades(study, study.goal.lead));
    const pathOf = (/** @type {number[]} */ rows) => rows.map((row) => pathThrough(verticesOf(row))).join("");
    if (filter.isActive) addStroke(group, pathOf(evenSample(study.rows, MOST_LINES / 2)), { color: GRID, width: 1 });

    // The best lines come last, on top of the others.
    const isAnswer = (/** @type {number} */ row) => study.statuses[row] === STATUS.answer;
    const answers = evenSample(filter.rows.filter(isAnswer), MOST_LINES / 4);
    const others = evenSample(filter.rows.filter((row) => !isAnswer(row)), MOST_LINES - answers.length);
    const depthOf = (/** @type {number} */ row) =>
      Number.isNaN(values[row]) ? -Number.MAX_VALUE : better === "lower" ? -values[row] : values[row];
    others.sort((a, b) => depthOf(a) - depthOf(b));
    const lines = addSvg(group, "g", { class: "trial-lines", "stroke-opacity": others.length > 200 ? 0.45 : 0.75 });
    for (const row of others) {
      const color = Number.isNaN(values[row]) ? GRAY : colors.colorOf(values[row]);
      addStroke(lines, pathOf([row]), { color, width: 1.2 });
    }
    const line = { color: VERMILION, width: answers.length > 3 ? 1.6 : 2.6, dashes: "7 2" };
    for (const row of answers) addStroke(lines, pathOf([row]), line).setAttribute("stroke-opacity", "1");
    if (answers.length > 0) drawing.explain({ text: study.statusNames[STATUS.answer], line });
    if (trusted.length > 0) colors.addBar(drawing);
    return [...others, ...answers];
  }

  /**
   * @param {SVGElement} group
   * @param {Upright} upright
   * @param {number} height
   */
  addUpright(group, upright, height) {
    const { column, x, scale, ticks } = upright;
    addSvg(group, "line", { x1: x, x2: x, y2: height, stroke: INK });
    for (const { value, lines } of ticks) {
      addSvg(group, "line", { x1: x, x2: x + 4, y1: scale(value), y2: scale(value), stroke: INK });
      addLines(group, lines, x + 7, scale(value) - (lines.length * LINE_HEIGHT) / 2, HALO);
    }
    const holder = d3.select(addSvg(group, "g", { "data-column": column }));
    const brush = d3.brushY().extent([[x - 10, 0], [x + 10, height]]);
    brush(holder);
    const range = this.filter.ranges.get(column);
    if (range) {
      brush.move(holder, extentOf(range.map((end) => scale(clampTo(extentOf(upright.axis.domain), end)))));
    }
    brush.on("end", () => {
      const { selection } = d3.event;
      const hasLabels = Boolean(this.study.columns[column].labels);
      if (selection || range) this.filter.setRange(column, selection && rangeBetween(upright, selection, hasLabels));
    });
  }

  /**
   * @param {SVGElement} group
   * @param {number[]} rows
   * @param {(row: number) => Point[]} verticesOf
   */
  followPointer(group, rows, verticesOf) {
    const lines = rows.map(verticesOf);
    /** @type {number | null} */
    let pointed = null;
    onHover(group, (x, y) => {
      let nearest = 6;
      pointed = null;
      for (const [i, vertices] of lines.entries()) {
        const next = vertices.findIndex((vertex) => vertex[0] >= x);
        if (next < 1) break;
        const [[x0, y0], [x1, y1]] = [vertices[next - 1], vertices[next]];
        const distance = Math.abs((y1 - y0) * (x - x0) - (x1 - x0) * (y - y0)) / Math.hypot(x1 - x0, y1 - y0);
        if (distance <= nearest) [pointed, nearest] = [rows[i], distance];
      }
      this.highlight(pointed);
      return pointed === null ? undefined : trialTip(this.study, pointed);
    });
    group.addEventListener("pointerleave", () => this.highlight(null));
    group.addEventListener("click", () => pointed === null || this.onChoose(pointed));
  }
}
