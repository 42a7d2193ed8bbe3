// Scales, their ticks, and the room that their labels need.

import { addSvg } from "./dom.js";
import { extentOf, formatNumber, formatValue, positionAmong } from "./numbers.js";
import { GRAY, GRID, MUTED } from "./styles.js";
import { LINE_HEIGHT, addLines, widestOf, widthOf, wrap } from "./text.js";

const TICK_GAP = 7;

/**
 * An axis that holds all these numbers, with a margin.
 * @param {string} title
 * @param {Iterable<Value | null>[]} lists
 * @returns {NumberAxis}
 */
export function axisAround(title, lists, log = false) {
  // Beyond this, the length of the axis would overflow.
  const bounded = extentOf(...lists).map((end) => Math.max(-1e307, Math.min(1e307, end)));
  const isLog = log && bounded[0] > 0;
  const [low, high] = isLog ? bounded.map(Math.log) : bounded;
  const margin = 0.04 * (high - low) || 0.1 * Math.abs(low) || 1;
  const ends = [low - margin, high + margin].map((end) => (isLog ? Math.exp(Math.min(end, 709)) : end));
  return { title, domain: [ends[0], ends[1]], log: isLog };
}

/**
 * @param {Study} study
 * @param {Sweep} sweep
 * @returns {Axis}
 */
export function axisOfSweep(study, sweep) {
  const { name, log } = study.columns[sweep.column];
  return sweep.discrete ? { title: name, bands: sweep.values } : { title: name, domain: extentOf(sweep.values), log };
}

/**
 * @param {NumberAxis} axis
 * @param {number} length
 * @param {boolean} isVertical
 */
export function scaleOf(axis, length, isVertical) {
  const scale = axis.log ? d3.scaleLog() : d3.scaleLinear();
  return scale.domain(axis.domain).range(isVertical ? [length, 0] : [0, length]);
}

/**
 * Numbers rise to the right and upwards, and labels run to the right and downwards.
 * @param {Axis} axis
 * @param {number} length
 * @param {boolean} isVertical
 * @returns {Place}
 */
export function placeOn(axis, length, isVertical) {
  if (!("bands" in axis)) {
    const scale = scaleOf(axis, length, isVertical);
    return (value) => {
      const pixel = typeof value === "number" ? scale(value) : NaN;
      return pixel >= -0.5 && pixel <= length + 0.5 ? pixel : NaN;
    };
  }
  const step = length / axis.bands.length;
  if (typeof axis.bands[0] === "string") {
    const pixels = new Map(axis.bands.map((band, i) => [band, (i + 0.5) * step]));
    return (value) => (value !== null && pixels.get(value)) || NaN;
  }
  const numbers = axis.bands.map(Number);
  return (value) => {
    const pixel = typeof value === "number" ? (positionAmong(numbers, value) + 0.5) * step : NaN;
    return isVertical ? length - pixel : pixel;
  };
}

/**
 * @param {Point} domain
 * @param {number} most
 */
function logarithmicTicks([low, high], most) {
  const first = Math.floor(Math.log10(low));
  const powers = d3.range(Math.ceil(Math.log10(high)) - first + 1).map((i) => first + i);
  const ticksAt = (/** @type {number[]} */ digits) =>
    powers.flatMap((power) => digits.map((digit) => Number(`${digit}e${power}`))).filter((t) => t >= low && t <= high);
  const ticks = [[1, 2, 5], [1, 3]].map(ticksAt).find((some) => some.length <= most + 1) || ticksAt([1]);
  return ticks.filter((_, i) => i % Math.ceil(ticks.length / (most + 1)) === 0);
}

/**
 * Round numbers whose labels keep apart.
 * @param {NumberAxis} axis
 * @param {number} length
 * @param {boolean} isVertical
 */
export function ticksOf(axis, length, isVertical) {
  const [low, high] = axis.domain;
  const scale = scaleOf(axis, length, isVertical);
  const count = Math.max(3, Math.round(length / (isVertical ? 45 : 75)));
  const ticks = axis.log && high > 8 * low ? logarithmicTicks(axis.domain, count) : d3.ticks(low, high, count);
  const room = isVertical ? LINE_HEIGHT : widestOf(ticks.map(formatNumber)) + 8;
  let last = Infinity;
  return ticks.filter((tick) => {
    if ((axis.whole && !Number.isInteger(tick)) || !(Math.abs(scale(tick) - last) >= room)) return false;
    last = scale(tick);
    return true;
  });
}

/**
 * The labels of an axis, laid out. `room` is what they need across it, and `length` the least that it can be long.
 * @typedef {{values: Value[], lines: string[][], room: number, length: number, isTurned: boolean}} Labels
 */

/**
 * Labels that run across their axis: those of a vertical one, or turned ones.
 * @param {Value[]} values
 * @param {number} width The most that a line may be wide.
 * @param {number} length
 * @param {boolean} isTurned
 * @returns {Labels}
 */
function crosswiseLabels(values, width, length, isTurned) {
  const lines = values.map((value) => wrap(formatValue(value), width));
  const band = LINE_HEIGHT * Math.max(1, ...lines.map((label) => label.length)) + (isTurned ? 0 : 5);
  const room = widestOf(lines.flat()) + TICK_GAP + 2;
  return { values, lines, room, length: Math.max(length, band * values.length), isTurned };
}

/**
 * @param {Axis} axis
 * @param {number} length
 * @param {number} width The most that the labels may take.
 */
export function leftLabels(axis, length, width) {
  if ("bands" in axis) return crosswiseLabels(axis.bands, width, length, false);
  return { ...crosswiseLabels(ticksOf(axis, length, true), Infinity, length, false), length };
}

/**
 * Bands too narrow for their labels get turned ones, which are as long as they have to be.
 * @param {Axis} axis
 * @param {number} length
 * @returns {Labels}
 */
export function bottomLabels(axis, length) {
  const values = "bands" in axis ? axis.bands : ticksOf(axis, length, false);
  const step = "bands" in axis ? length / values.length : Infinity;
  const texts = values.map(formatValue);
  const lines = texts.map((text) => wrap(text, step - 6));
  const tallest = Math.max(1, ...lines.map((label) => label.length));
  if (tallest === 1 || (tallest <= 4 && step >= 70)) {
    return { values, lines, room: tallest * LINE_HEIGHT + TICK_GAP, length, isTurned: false };
  }
  const linesInBand = Math.max(1, Math.floor(step / LINE_HEIGHT));
  let width = Math.min(120, widestOf(texts));
  while (texts.some((text) => wrap(text, width).length > linesInBand)) width *= 1.2;
  return { ...crosswiseLabels(values, width, length, true), length };
}

/**
 * @param {Panel} panel
 * @param {Axis} axis
 * @param {Labels} labels
 */
export function drawLeftAxis({ group, width, y }, axis, { values, lines }) {
  values.forEach((value, i) => {
    if (!("bands" in axis)) addSvg(group, "line", { x2: width, y1: y(value), y2: y(value), stroke: GRID });
    const top = y(value) - (lines[i].length * LINE_HEIGHT) / 2;
    addLines(group, lines[i], -TICK_GAP, top, { "text-anchor": "end", fill: MUTED });
  });
}

/**
 * @param {Panel} panel
 * @param {Labels} labels
 * @param {number} overhang How far a label may reach beyond the right end.
 */
export function drawBottomAxis({ group, width, height, x }, { values, lines, isTurned }, overhang) {
  addSvg(group, "line", { x2: width, y1: height, y2: height, stroke: GRAY });
  values.forEach((value, i) => {
    addSvg(group, "line", { x1: x(value), x2: x(value), y1: height, y2: height + 4, stroke: GRAY });
    if (isTurned) {
      const transform = `translate(${x(value)},${height + TICK_GAP}) rotate(-90)`;
      const top = (-lines[i].length * LINE_HEIGHT) / 2;
      addLines(group, lines[i], 0, top, { "text-anchor": "end", fill: MUTED, transform });
    } else {
      const middle = Math.min(x(value), width + overhang - widthOf(lines[i][0]) / 2);
      addLines(group, lines[i], middle, height + TICK_GAP - 1, { "text-anchor": "middle", fill: MUTED });
    }
  });
}
