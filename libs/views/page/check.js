// Each result against its prediction from all the others.

import { axisAround } from "./axes.js";
import { spansDecades, tipOfId } from "./data.js";
import { Figure } from "./figure.js";
import { clampTo, formatCount, formatEstimate, formatInterval } from "./numbers.js";
import { addMarks, addStroke, pathOfSegments } from "./shapes.js";
import { BLUE, GRAY, PALE_BLUE, VERMILION } from "./styles.js";
import { hoverOver } from "./tooltip.js";

/** @type {(LegendEntry & {mark: MarkStyle})[]} */
const CHECK_MARKS = [
  { text: "within its 95% interval", mark: { shape: "dot", color: BLUE, radius: 2.6 } },
  { text: "beyond it", mark: { shape: "triangle", color: VERMILION, radius: 4 } },
];

/**
 * @param {import("./drawing.js").Drawing} drawing
 * @param {Study} study
 * @param {Check} check
 * @param {number} width
 */
function drawCheck(drawing, study, { column, ids, measured, predicted, lower, upper }, width) {
  const { name } = study.columns[column];
  const axis = axisAround(`${name}, measured`, [measured, predicted], spansDecades(study, column));
  const panel = drawing.panel(axis, { ...axis, title: `${name}, predicted` }, width, Math.min(280, width - 60));
  // An interval may reach beyond the panel, and ends at its edge.
  const heightOf = (/** @type {number} */ value) => panel.y(clampTo(axis.domain, value));
  const bars = measured.map((value, i) => [panel.x(value), heightOf(lower[i]), panel.x(value), heightOf(upper[i])]);
  addStroke(panel.group, pathOfSegments(bars), { color: PALE_BLUE });
  const diagonal = { color: GRAY, dashes: "4 3", width: 1 };
  addStroke(panel.group, pathOfSegments([[0, panel.height, panel.width, 0]]), diagonal);

  const targets = ids.map((id, i) => ({
    x: panel.x(measured[i]),
    y: panel.y(predicted[i]),
    tip: () => tipOfId(study, id, [[`${name}, predicted`,
      `${formatEstimate(predicted[i], upper[i] - lower[i])} (${formatInterval(lower[i], upper[i])})`]]),
  }));
  CHECK_MARKS.forEach((entry, kind) => {
    const some = targets.filter((_, i) => Number(measured[i] < lower[i] || measured[i] > upper[i]) === kind);
    addMarks(panel.group, some.map(({ x, y }) => [x, y]), entry.mark);
    if (some.length > 0) drawing.explain(entry);
  });
  drawing.explain({ text: "a perfect prediction", line: diagonal });
  hoverOver(panel, targets);
}

/**
 * @param {Element} parent
 * @param {Study} study
 * @param {Check[]} checks
 */
export function addChecks(parent, study, checks) {
  const sampled = checks.find(({ ids, count }) => ids.length < count);
  new Figure(parent, study, "held-out", "Predicted against measured").show((drawing) => {
    for (const check of checks) drawCheck(drawing, study, check, Math.min(drawing.widthOfEach(checks.length), 460));
    return [
      "Each result as predicted from all the others, with its 95% interval.",
      sampled ? `The picture shows an even sample of ${formatCount(sampled.ids.length)} results, while the table ` +
        "above counts all of them." : "",
    ];
  });
}
