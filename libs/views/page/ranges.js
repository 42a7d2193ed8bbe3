// The ranges of a region, and along each variable where each of its limits is expected to hold.

import { axisOfSweep } from "./axes.js";
import { addSvg } from "./dom.js";
import { Figure } from "./figure.js";
import { formatValue } from "./numbers.js";
import { addBox } from "./shapes.js";
import { GRID, INK, PALE_GREEN, breaks, entryOfLine } from "./styles.js";
import { layerOf, nodeTip } from "./survey.js";
import { hoverOver } from "./tooltip.js";

/**
 * The stretches of an axis, in pixels, along which a limit holds.
 * @param {GoalLine} line
 * @param {Numbers} means
 * @param {number[]} pixels Of the nodes.
 * @param {number} half Half the width of a band, or 0 on a scale.
 * @returns {Point[]}
 */
function stretchesOf(line, means, pixels, half) {
  const holds = means.map((mean) => mean !== null && !breaks(line, mean));
  /** Towards a neighbour at which the limit does not hold, the stretch ends where the model crosses it. */
  const endTowards = (/** @type {number} */ node, /** @type {number} */ next) => {
    const [here, there] = [Number(means[node]), means[next]];
    if (half > 0 || typeof there !== "number") return pixels[node] + (next - node) * half;
    return pixels[node] + ((pixels[next] - pixels[node]) * (line.value - here)) / (there - here);
  };
  const nodes = d3.range(holds.length).filter((node) => holds[node]);
  const ends = nodes.filter((node) => !holds[node + 1]).map((node) => endTowards(node, node + 1));
  return nodes.filter((node) => !holds[node - 1]).map((node, i) => [endTowards(node, node - 1), ends[i]]);
}

/**
 * @param {import("./drawing.js").Drawing} drawing
 * @param {Study} study
 * @param {Sweeping} slice
 * @param {Value[] | undefined} range
 * @param {number} width
 */
function drawRange(drawing, study, slice, range, width) {
  const [sweep] = slice.sweeps;
  const hasLabels = typeof sweep.values[0] === "string";
  const lines = study.goal.lines.filter((line) => slice.layers[line.column]);
  const bands = lines.map((line) => entryOfLine(study, line).text);
  const { name } = study.columns[sweep.column];
  const title = range ? `${name}: ${range.map(formatValue).join(hasLabels ? ", " : " to ")}` : name;
  const panel = drawing.panel(axisOfSweep(study, sweep), { title, bands }, width, 22 * bands.length);
  const half = sweep.discrete ? panel.width / sweep.values.length / 2 : 0;
  const spans = (!range ? [] : hasLabels ? range.map((label) => [label, label]) : [range])
    .map(([from, to]) => [panel.x(from) - half, panel.x(to) + half]);
  for (const [left, right] of spans) addBox(panel.group, [left, -3], [right, panel.height], { fill: PALE_GREEN });

  const pixels = sweep.values.map(panel.x);
  lines.forEach((line, i) => {
    const y = panel.y(bands[i]);
    addSvg(panel.group, "line", { x2: panel.width, y1: y, y2: y, stroke: GRID });
    const { mean } = layerOf(slice, line.column);
    for (const [left, right] of stretchesOf(line, mean, pixels, half)) {
      addBox(panel.group, [left, y - 4], [right, y + 4], { class: "holds", fill: entryOfLine(study, line).line.color });
    }
  });
  for (const [left, right] of spans) {
    addBox(panel.group, [left, -3], [right, panel.height], { fill: "none", stroke: INK });
    drawing.explain({ text: "the range", fill: PALE_GREEN });
  }
  const allowed = d3.range(pixels.length).filter((node) => layerOf(slice, lines[0].column).mean[node] !== null);
  hoverOver(panel, bands.flatMap((band) => allowed.map((node) => ({
    x: pixels[node], y: panel.y(band), tip: () => nodeTip(study, slice, node, [[sweep.column, sweep.values[node]]]),
  }))));
}

/**
 * @param {Element} parent
 * @param {Study} study
 * @param {Model} model
 * @param {NonNullable<Goal["ranges"]>} ranges
 */
export function addRanges(parent, study, { slices, anchor, ranked }, ranges) {
  const hasRanges = Object.keys(ranges).length > 0;
  const inOrder = slices.slice().sort((a, b) => a.sweeps[0].column - b.sweeps[0].column);
  new Figure(parent, study, "ranges", hasRanges ? "The ranges and the limits" : "The limits").show((drawing) => {
    const width = drawing.widthOfEach(slices.length, 340);
    for (const slice of inOrder) drawRange(drawing, study, slice, ranges[slice.sweeps[0].column], width);
    return [
      `A bar shows where a limit is expected to hold as one variable moves${
        ranked.length > 1 ? `, with the others as at ${anchor.name}` : ""}.`,
      hasRanges ? "The ranges are narrower, because they allow for the model's doubt and hold all at once." : "",
      slices.length < ranked.length ? `These are ${slices.length} of the ${ranked.length} variables.` : "",
    ];
  });
}
