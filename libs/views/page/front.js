// A Pareto front among the other results, over two columns of the reader's choice.

import { axisAround } from "./axes.js";
import { columnsOf, countLabels, optionsOf, outputsOf, tipOfId, trustedValues, valueAt } from "./data.js";
import { keepDistinct } from "./dom.js";
import { Figure } from "./figure.js";
import { formatCount, formatDigits } from "./numbers.js";
import { addGoalLines, addTrials, jitter, levelsOn, noteOnSuspects } from "./scatter.js";
import { addMarks, addStroke, pathOfSegments, pathThrough } from "./shapes.js";
import { GRAY, STATUS, STATUS_MARKS, VERMILION } from "./styles.js";
import { hoverOver } from "./tooltip.js";

/** A column with more labels than this is not offered as an axis. */
const MOST_FRONT_BANDS = 24;

/**
 * @param {Study} study
 * @param {Front} front
 * @param {number} column
 * @returns {Axis}
 */
function frontAxis(study, front, column) {
  const { name, labels, log, better } = study.columns[column];
  if (labels) return { title: name, bands: labels };
  const title = better && better !== "closer" ? `${name} (${better} is better)` : name;
  return axisAround(title, [trustedValues(study, column), front.values[column] || [], levelsOn(study, column)], log);
}

/**
 * The edge of what the members beat, in two objectives that are each to be high or low.
 * @param {Point[]} members In pixels.
 * @param {boolean} isRightBetter
 */
function staircase(members, isRightBetter) {
  const fromBest = members.slice().sort((a, b) => (isRightBetter ? b[0] - a[0] : a[0] - b[0]));
  return pathThrough(fromBest.flatMap((point, i) => (i > 0 ? [[point[0], fromBest[i - 1][1]], point] : [point])));
}

/**
 * @param {import("./drawing.js").Drawing} drawing
 * @param {Study} study
 * @param {Front} front
 * @param {number[]} columns Across and up.
 * @param {boolean} hasStaircase
 */
function drawFront(drawing, study, front, columns, hasStaircase) {
  const [across, up] = columns.map((column) => frontAxis(study, front, column));
  const panel = drawing.panel(across, up, drawing.width, Math.min(380, 0.8 * drawing.width));
  addGoalLines(drawing, panel, study, columns[0], "x");
  addGoalLines(drawing, panel, study, columns[1], "y");
  /** @type {(side: number, row: number, value?: number) => number} */
  const place = (side, row, value) => {
    const column = study.columns[columns[side]];
    const pixel = (side === 0 ? panel.x : panel.y)(value === undefined ? valueAt(column, row) : value);
    return column.labels ? pixel + 5 * jitter(row) : pixel;
  };

  const rowOfId = new Map(study.rows.map((row) => [study.ids[row], row]));
  const members = front.ids.map((id, i) => {
    const row = Number(rowOfId.get(id));
    const values = columns.map((column) => (front.values[column] || [])[i]);
    /** @type {Tip["facts"]} */
    const facts = columns.flatMap((column, side) => front.measured || values[side] === undefined
      ? [] : [[`${study.columns[column].name}, by the model`, formatDigits(values[side], 3)]]);
    return { x: place(0, row, values[0]), y: place(1, row, values[1]), row, tip: () => tipOfId(study, id, facts) };
  });
  const points = members.map(({ x, y }) => /** @type {Point} */ ([x, y]));
  if (hasStaircase) {
    addStroke(panel.group, staircase(points, study.columns[columns[0]].better === "higher"), { color: VERMILION });
  }
  if (!front.measured) {
    const line = { color: GRAY, width: 1 };
    addStroke(panel.group, pathOfSegments(members.map(({ x, y, row }) => [x, y, place(0, row), place(1, row)])), line);
    drawing.explain({ text: "from a member's reading to the model's value", line });
  }
  const others = addTrials(drawing, panel.group, study, (row) =>
    study.statuses[row] === STATUS.answer ? [NaN, NaN] : [place(0, row), place(1, row)]);
  const mark = STATUS_MARKS[STATUS.answer];
  addMarks(panel.group, points, points.length > 60 ? { ...mark, radius: 3.5 } : mark);
  drawing.explain({ text: study.statusNames[STATUS.answer], mark });
  hoverOver(panel, [...others, ...members]);
}

/**
 * @param {Element} parent
 * @param {Study} study
 * @param {Front} front
 */
export function addFront(parent, study, front) {
  const figure = new Figure(parent, study, "front", "The front");
  const objectives = outputsOf(study).filter((column) => study.columns[column].better);
  const variables = columnsOf(study, "variable").filter((j) => countLabels(study, j) <= MOST_FRONT_BANDS);
  const options = optionsOf(study, [...outputsOf(study), ...variables]);
  const axes = [figure.choice("Across", options), figure.choice("Up", options)];
  [axes[1].value, axes[0].value] = objectives;
  keepDistinct(axes);
  figure.show((drawing) => {
    const columns = axes.map((axis) => axis.value);
    const showsAll = objectives.every((column) => columns.includes(column));
    const hasTarget = objectives.some((column) => study.columns[column].better === "closer");
    drawFront(drawing, study, front, columns, showsAll && !hasTarget);
    return [
      "No other feasible result beats a member of the front in every objective.",
      showsAll ? "" : "A member that looks beaten here wins in an objective that these axes do not show.",
      front.measured ? "" : "The members are at the model's values, and the others at their readings.",
      noteOnSuspects(study),
      front.ids.length < front.count
        ? `This is an even sample of ${formatCount(front.ids.length)} of the ${formatCount(front.count)} members.` : "",
    ];
  });
}
