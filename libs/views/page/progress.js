// The results in the order in which they came in, and how good the answer was at the time.

import { axisAround } from "./axes.js";
import { outputsOf } from "./data.js";
import { Figure } from "./figure.js";
import { extentOf, formatCount, formatDigits } from "./numbers.js";
import { addGoalLines, addTrials, levelsOn, linesOn, noteOnCrowd } from "./scatter.js";
import { addMarks, addStroke, pathThrough } from "./shapes.js";
import { GREEN, STATUS, VERMILION } from "./styles.js";
import { hoverOver } from "./tooltip.js";

const MOST_PROGRESS_PANELS = 12;

/** @typedef {"linear" | "log" | "better"} ProgressScale */

/**
 * A curve that keeps each value until the next, and its last until `end`.
 * @param {Panel} panel
 * @param {Progress} curve
 * @param {number} end
 */
function stepsOf({ x, y }, { evaluations, values }, end) {
  return pathThrough(
    values.flatMap((value, i) => /** @type {Point[]} */ ([
      [x(evaluations[i]), y(value)],
      [x(i + 1 < values.length ? evaluations[i + 1] : end), y(value)],
    ])),
  );
}

/**
 * The readings that an axis has to hold. On the scale "better", those of an objective on the better side of their
 * median, which for a target is the nearer half.
 * @param {Study} study
 * @param {number} column
 * @param {ProgressScale} scale
 */
function readingsToHold(study, column, scale) {
  const { values, better } = study.columns[column];
  const readings = values.filter(Number.isFinite);
  if (scale !== "better" || !better) return readings;
  const target = linesOn(study, column).find((line) => line.kind === "target");
  const lossOf = (/** @type {number} */ value) =>
    target ? Math.abs(value - target.value) : better === "lower" ? value : -value;
  const median = readings.map(lossOf).sort()[readings.length >> 1];
  return readings.filter((value) => lossOf(value) <= median);
}

/**
 * @param {import("./drawing.js").Drawing} drawing
 * @param {Study} study
 * @param {NumberAxis} across
 * @param {number} column
 * @param {ProgressScale} scale
 * @param {Point} size
 */
function drawReadings(drawing, study, across, column, scale, [width, height]) {
  const { name, values } = study.columns[column];
  const best = column === study.goal.lead && study.progress && study.progress.kind === "best" ? study.progress : null;
  const held = [readingsToHold(study, column, scale), best ? best.values.slice(-1) : []];
  if (scale !== "better") held.push(best ? best.values : [], levelsOn(study, column));
  const panel = drawing.panel(across, axisAround(name, held, scale === "log"), width, height);
  addGoalLines(drawing, panel, study, column, "y");
  if (best && best.values.length > 0) {
    const line = { color: VERMILION, width: 2 };
    addStroke(panel.group, stepsOf(panel, best, extentOf(study.evaluations)[1]), line).classList.add("best-so-far");
    drawing.explain({ text: best.name, line });
  }
  const targets = addTrials(drawing, panel.group, study, (row) => [
    panel.x(study.evaluations[row]),
    study.statuses[row] === STATUS.failed ? panel.height : panel.y(values[row]),
  ]);
  hoverOver(panel, targets);
}

/**
 * @param {import("./drawing.js").Drawing} drawing
 * @param {Study} study
 * @param {NumberAxis} across
 * @param {Progress} curve
 * @param {Point} size
 */
function drawCurve(drawing, study, across, curve, [width, height]) {
  const isAccuracy = curve.kind === "accuracy";
  const up = axisAround(curve.name, [isAccuracy ? [0, 1] : [0], curve.values]);
  const panel = drawing.panel(across, up, width, height);
  const targets = curve.values.map((value, i) => ({
    x: panel.x(curve.evaluations[i]),
    y: panel.y(value),
    /** @returns {Tip} */
    tip: () => ({
      title: `After evaluation ${formatCount(curve.evaluations[i])}`,
      facts: [[curve.name, isAccuracy ? value.toFixed(2) : formatDigits(value, 3)]],
    }),
  }));
  const points = targets.map(({ x, y }) => /** @type {Point} */ ([x, y]));
  const path = isAccuracy ? pathThrough(points) : stepsOf(panel, curve, extentOf(study.evaluations)[1]);
  addStroke(panel.group, path, { color: GREEN, width: 2 });
  if (isAccuracy) addMarks(panel.group, points, { shape: "dot", color: GREEN, radius: 3 });
  hoverOver(panel, targets);
}

/**
 * @param {Element} parent
 * @param {Study} study
 */
export function addProgress(parent, study) {
  const figure = new Figure(parent, study, "progress", "Progress");
  const all = outputsOf(study);
  const outputs = all.slice(0, MOST_PROGRESS_PANELS);
  const isPositive = (/** @type {number} */ column) => extentOf(study.columns[column].values)[0] > 0;
  /** @type {[ProgressScale, string][]} */
  const scales = [["linear", "linear"]];
  if (outputs.some(isPositive)) scales.push(["log", "logarithmic"]);
  if (outputs.some((column) => study.columns[column].better)) scales.push(["better", "the better half"]);
  const scale = figure.choice("Scale", scales);
  const curve = study.progress && study.progress.kind !== "best" && study.progress.values.length > 0 && study.progress;

  figure.show((drawing) => {
    const across = { ...axisAround("evaluation", [[1], study.evaluations]), whole: true };
    const hasLead = Boolean(study.progress && study.progress.kind === "best");
    if (hasLead) drawReadings(drawing, study, across, outputs[0], scale.value, [drawing.width, 240]);
    const rest = outputs.slice(hasLead ? 1 : 0);
    /** @type {Point} */
    const size = [drawing.widthOfEach(rest.length + (curve ? 1 : 0)), hasLead ? 130 : 190];
    for (const column of rest) drawReadings(drawing, study, across, column, scale.value, size);
    if (curve) drawCurve(drawing, study, across, curve, size);
    return [
      "The results, in the order in which they came in.",
      study.statuses.includes(STATUS.failed) ? "Failed trials lie on the axis." : "",
      study.progress ? study.progress.note : "",
      noteOnCrowd(study),
      scale.value === "better" ? "The worse half of each objective's readings is off the scale." : "",
      scale.value === "log" && !outputs.every(isPositive) ? "An output that reaches 0 keeps a linear scale." : "",
      all.length > outputs.length ? `These are the first ${outputs.length} of ${all.length} outputs.` : "",
    ];
  });
}
