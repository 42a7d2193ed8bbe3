// The follower's replies to the leader's choices, what they are worth to the leader, and how unsure both are.

import { axisAround, axisOfSweep } from "./axes.js";
import { factsOf, optionsOf, valueAt } from "./data.js";
import { addSvg } from "./dom.js";
import { Figure } from "./figure.js";
import { gridIn } from "./grid.js";
import { addUntried } from "./map.js";
import { formatEstimate, formatInterval } from "./numbers.js";
import { addTrials, noteOnThinning, thinned } from "./scatter.js";
import { addBand, addBox, addMarks, addStroke, pathOfSegments, pathThrough } from "./shapes.js";
import { BLUE, GRAY, PALE_BLUE, STATUS_MARKS, VERMILION } from "./styles.js";
import { hoverOver } from "./tooltip.js";

const REPLY_LINE = { color: BLUE, width: 2 };

/** @typedef {Replies["followers"][number]} Follower */

/**
 * A list with an entry for each answered choice, spread out over all the leader's choices.
 * @template T
 * @param {Replies} curve
 * @param {(i: number, choice: Value) => T} entryOf
 * @param {T} blank
 */
function byChoice({ sweep, answered }, entryOf, blank) {
  return sweep.values.map((choice, at) => (answered.includes(at) ? entryOf(answered.indexOf(at), choice) : blank));
}

/**
 * Draws a point for each answered choice, joined by a line if the choices are on a scale.
 * @param {Study} study
 * @param {Panel} panel
 * @param {Replies} curve
 * @param {Value[]} heights
 * @returns {Target[]}
 */
function addReplyCurve(study, panel, curve, heights) {
  const { sweep, answered, followers, mean, lower, upper } = curve;
  /** @type {(i: number) => Point} */
  const pixelOf = (i) => [panel.x(sweep.values[answered[i]]), panel.y(heights[i])];
  const all = d3.range(answered.length);
  if (sweep.discrete || typeof heights[0] === "string") {
    addMarks(panel.group, all.map(pixelOf), { shape: "dot", color: BLUE, radius: 3.5 });
  } else {
    addStroke(panel.group, pathThrough(byChoice(curve, pixelOf, [NaN, NaN])), REPLY_LINE).classList.add("reply");
  }
  addMarks(panel.group, all.filter((i) => !curve.allowed[i]).map(pixelOf), { ...STATUS_MARKS[1], color: BLUE });
  return all.map((i) => ({
    x: pixelOf(i)[0],
    y: pixelOf(i)[1],
    tip: () => ({
      title: "The expected reply",
      facts: [
        ...factsOf(study, [[sweep.column, sweep.values[answered[i]]]]),
        ...factsOf(study, followers.map(({ sweep: { column }, replies }) => {
          const reply = replies[i];
          return [column, typeof reply === "number" ? Number(reply.toPrecision(3)) : reply];
        })),
        [study.columns[study.goal.lead].name,
          `${formatEstimate(mean[i], upper[i] - lower[i])} (${formatInterval(lower[i], upper[i])})`],
      ],
    }),
  }));
}

/**
 * @param {import("./drawing.js").Drawing} drawing
 * @param {Study} study
 * @param {Model} model
 * @param {Replies} curve
 * @param {Follower} follower
 * @param {number} width
 */
function drawReplies(drawing, study, model, curve, follower, width) {
  const sweeps = [curve.sweep, follower.sweep];
  const panel = drawing.panel(axisOfSweep(study, sweeps[0]), axisOfSweep(study, sweeps[1]), width, 280);
  const { toPixel, size, isDiscrete } = gridIn(panel, sweeps, false);
  const inside = (/** @type {number} */ position, /** @type {number} */ side) =>
    isDiscrete[side] ? position : Math.max(0, Math.min(size[side] - 1, position));
  const shade = addSvg(panel.group, "g", { class: "plausible", fill: PALE_BLUE, "shape-rendering": "crispEdges" });
  curve.answered.forEach((at, i) => {
    for (const run of follower.plausible[i].matchAll(/1+/g)) {
      const [from, to] = [0, run[0].length].map((offset) => inside(Number(run.index) + offset - 0.5, 1));
      addBox(shade, toPixel(inside(at - 0.5, 0), from), toPixel(inside(at + 0.5, 0), to), {});
    }
  });
  const [x, y] = sweeps.map(({ column }) => column);
  /** @type {(row: number) => Point} */
  const pixelOfTrial = (row) => [panel.x(valueAt(study.columns[x], row)), panel.y(valueAt(study.columns[y], row))];
  hoverOver(panel, [
    ...addReplyCurve(study, panel, curve, follower.replies),
    ...addTrials(drawing, panel.group, study, thinned(study, pixelOfTrial), { color: GRAY, radius: 2.2 }),
    ...addUntried(drawing, panel.group, study, model, (point) => [panel.x(point[x]), panel.y(point[y])]),
  ]);
}

/**
 * @param {import("./drawing.js").Drawing} drawing
 * @param {Study} study
 * @param {Model} model
 * @param {Replies} curve
 * @param {number} width
 */
function drawWorth(drawing, study, model, curve, width) {
  const { sweep, mean, lower, upper } = curve;
  const up = axisAround(`${study.columns[study.goal.lead].name} after the reply`, [mean, lower, upper]);
  const panel = drawing.panel(axisOfSweep(study, sweep), up, width, 280);
  const spans = byChoice(curve, (i, choice) => [panel.x(choice), panel.y(lower[i]), panel.y(upper[i])], [NaN]);
  if (sweep.discrete) {
    const bars = spans.map(([x, low, high]) => [x, low, x, high]);
    addStroke(panel.group, pathOfSegments(bars), { color: PALE_BLUE, width: 10 });
  } else {
    addBand(panel.group, spans, PALE_BLUE);
  }
  const best = panel.x(model.anchor.point[sweep.column]);
  const line = { color: VERMILION, dashes: "4 3" };
  addStroke(panel.group, pathOfSegments([[best, 0, best, panel.height]]), line);
  drawing.explain({ text: "the leader's best choice", line });
  hoverOver(panel, addReplyCurve(study, panel, curve, mean));
}

/**
 * @param {Element} parent
 * @param {Study} study
 * @param {Model} model
 */
export function addReplies(parent, study, model) {
  const figure = new Figure(parent, study, "replies", "The follower's replies");
  const columnsIn = (/** @type {{sweep: Sweep}[]} */ items) => items.map(({ sweep }) => sweep.column);
  const [leaders, followers] = [columnsIn(model.replies), columnsIn(model.replies[0].followers)];
  const leader = figure.choice("Leader's variable", optionsOf(study, leaders));
  const follower = figure.choice("Follower's variable", optionsOf(study, followers));
  figure.show((drawing) => {
    const curve = model.replies[leaders.indexOf(leader.value)];
    const width = drawing.widthOfEach(2, 330);
    drawing.explain({ text: "at the expected reply", line: REPLY_LINE });
    drawing.explain({ text: "at replies that the model cannot rule out", fill: PALE_BLUE });
    if (curve.allowed.includes(false)) {
      drawing.explain({ text: "breaks a constraint of the leader", mark: { ...STATUS_MARKS[1], color: BLUE } });
    }
    drawReplies(drawing, study, model, curve, curve.followers[followers.indexOf(follower.value)], width);
    drawWorth(drawing, study, model, curve, width);
    return [
      "The follower's reply to each choice of the leader, and what the leader then gets. A reply is ruled out if the " +
        "95% interval of the follower's objective there is wholly worse than that at the expected reply.",
      curve.answered.length < curve.sweep.values.length ? "In the gaps, the follower has no feasible reply." : "",
      model.ranked.length > 2
        ? "The leader's other variables are as at the best point, while the reply is free in all of the follower's. " +
          "Other replies are tried along one variable at a time." : "",
      leaders.length + followers.length < model.ranked.length ? "Only the most important variables are offered." : "",
      noteOnThinning(study),
    ];
  });
}
