// The model along one variable at a time.

import { axisAround, axisOfSweep } from "./axes.js";
import { optionsOf, spansDecades, trustedValues, valueAt } from "./data.js";
import { Figure } from "./figure.js";
import { describeOmitted } from "./map.js";
import { clampTo, extentOf, formatValue } from "./numbers.js";
import { addGoalLines, addTrials, jitter, levelsOn, noteOnSuspects } from "./scatter.js";
import { addBand, addBox, addMarks, addStroke, pathOfSegments, pathThrough } from "./shapes.js";
import { BLUE, GRAY, PALE_BLUE, PALE_GREEN } from "./styles.js";
import { layerOf, nodeTip, surveyedOutputs } from "./survey.js";
import { listed, widestOf } from "./text.js";
import { hoverOver } from "./tooltip.js";

/** @type {LineStyle} */
const MODEL_LINE = { color: BLUE, width: 2 };

/** @param {Sweeping} slice */
function hasLabels(slice) {
  return typeof slice.sweeps[0].values[0] === "string";
}

/**
 * Labels run down the side of their panel, where they have room, so the output is across. Numbers are across.
 * @param {import("./drawing.js").Drawing} drawing
 * @param {Study} study
 * @param {Sweeping} slice
 * @param {number} column The output.
 * @param {NumberAxis} outputAxis
 * @param {number} width
 */
function drawSlice(drawing, study, slice, column, outputAxis, width) {
  const [sweep] = slice.sweeps;
  const isTurned = hasLabels(slice);
  const axis = axisOfSweep(study, sweep);
  const panel = isTurned ? drawing.panel(outputAxis, axis, width, 150) : drawing.panel(axis, outputAxis, width, 150);
  /** @type {(value: Value | null, output: number | null, shift?: number) => Point} */
  const pixelOf = (value, output, shift = 0) =>
    isTurned ? [panel.x(output), panel.y(value) + shift] : [panel.x(value) + shift, panel.y(output)];
  const { mean, lower, upper } = layerOf(slice, column);
  // An interval may reach beyond the panel, and ends at its edge.
  const along = (/** @type {Numbers} */ outputs) =>
    outputs.map((output, i) => pixelOf(sweep.values[i], output === null ? null : clampTo(outputAxis.domain, output)));
  const [means, lows, highs] = [along(mean), along(lower || mean), along(upper || mean)];

  const range = study.goal.ranges && study.goal.ranges[sweep.column];
  if (range && !sweep.discrete) {
    addBox(panel.group, [panel.x(range[0]), 0], [panel.x(range[1]), panel.height], { fill: PALE_GREEN });
    drawing.explain({ text: "the range", fill: PALE_GREEN });
  }
  if (!sweep.discrete) addBand(panel.group, lows.map(([x, y], node) => [x, y, highs[node][1]]), PALE_BLUE);
  addGoalLines(drawing, panel, study, column, isTurned ? "x" : "y");
  const pixelOfTrial = (/** @type {number} */ row) => pixelOf(
    valueAt(study.columns[sweep.column], row), study.columns[column].values[row], sweep.discrete ? 7 * jitter(row) : 0);
  const trials = addTrials(drawing, panel.group, study, pixelOfTrial, { color: GRAY, radius: 2.2 });
  if (sweep.discrete) {
    /** @type {MarkStyle} */
    const mark = { shape: "dot", color: BLUE, radius: 4 };
    addStroke(panel.group, pathOfSegments(lows.map((low, node) => [...low, ...highs[node]])), MODEL_LINE);
    addMarks(panel.group, means, mark);
    drawing.explain({ text: lower ? "the model, with its 95% interval" : "expected", line: MODEL_LINE, mark });
  } else {
    addStroke(panel.group, pathThrough(means), MODEL_LINE);
    const band = lower && { text: "the model, in its 95% band", fill: PALE_BLUE };
    drawing.explain({ text: "expected", line: MODEL_LINE, ...band });
  }
  const nodes = means.map(([x, y], node) => ({
    x, y, tip: () => nodeTip(study, slice, node, [[sweep.column, sweep.values[node]]]),
  }));
  hoverOver(panel, [...nodes, ...trials]);
}

/**
 * One scale for all the panels, so that their slopes compare. Intervals may widen it by half at most.
 * @param {Study} study
 * @param {Sweeping[]} slices
 * @param {number} column
 */
function sharedAxis(study, slices, column) {
  const layers = slices.map((slice) => layerOf(slice, column));
  const means = layers.map(({ mean }) => mean);
  const [low, high] = extentOf(trustedValues(study, column), levelsOn(study, column), ...means);
  const log = spansDecades(study, column) && low > 0;
  const reach = log ? (high / low) ** 0.25 : (high - low) / 4;
  /** @type {Point} */
  const widest = log ? [low / reach, high * reach] : [low - reach, high + reach];
  const ends = extentOf([low, high], ...layers.flatMap(({ lower, upper }) => [lower || [], upper || []]));
  return axisAround(study.columns[column].name, [ends.map((end) => clampTo(widest, end))], log);
}

/**
 * @param {Element} parent
 * @param {Study} study
 * @param {Model} model
 */
export function addSlices(parent, study, model) {
  const { slices, ranked, anchor, letters } = model;
  const figure = new Figure(parent, study, "slices", "One variable at a time");
  const output = figure.choice("Output", optionsOf(study, surveyedOutputs(study, slices[0])));
  /** @type {(slice: Sweeping) => boolean} Long labels, or many, get a row to themselves. */
  const isWide = ({ sweeps: [{ values, discrete }] }) =>
    discrete && (values.length > 14 || widestOf(values.map(formatValue)) > 150);
  const [wide, narrow] = [slices.filter(isWide), slices.filter((slice) => !isWide(slice))];
  const elsewhere = slices.flatMap(({ base, sweeps }) => (base ? [study.columns[sweeps[0].column].name] : []));
  figure.show((drawing) => {
    const axis = sharedAxis(study, slices, output.value);
    for (const slice of wide) drawSlice(drawing, study, slice, output.value, axis, drawing.width);
    const width = drawing.widthOfEach(narrow.length);
    for (const slice of narrow) drawSlice(drawing, study, slice, output.value, axis, width);
    return [
      ranked.length > 1
        ? `Each panel varies one variable, with the others as at ${anchor.name}. The marks show trials at any values ` +
          "of the others, so they need not lie near the model."
        : "What the model expects, and the trials.",
      slices.some(({ moved }) => Object.keys(moved).length > 0)
        ? "Where the rules or conditions demand it, others change too, as little as they can." : "",
      elsewhere.length > 0
        ? `For ${listed(elsewhere)}, which that point lacks, the best trial that has each takes its place.` : "",
      noteOnSuspects(study),
      ...slices.map(({ sweeps }) => describeOmitted(study, sweeps[0])),
      slices.length + letters.length < ranked.length
        ? `These are ${slices.length} of the ${ranked.length} variables.` : "",
    ];
  });
}
