// The model over three components of a mixture.

import { optionsOf } from "./data.js";
import { addSvg, keepDistinct } from "./dom.js";
import { Figure } from "./figure.js";
import { MARK_ON_MAP, addUntried } from "./map.js";
import { formatDigits, formatNumber } from "./numbers.js";
import { addTrials, noteOnThinning, thinned } from "./scatter.js";
import { addStroke, pathOfSegments, pathThrough } from "./shapes.js";
import { GRAY, MUTED } from "./styles.js";
import { chooseView, nearestNode, paintSurface, shadingOf } from "./surface.js";
import { describeBase, nodeTip } from "./survey.js";
import { LINE_HEIGHT, addLines, listed, wrap } from "./text.js";
import { hoverOver } from "./tooltip.js";

/**
 * The point with these shares of the three vertices.
 * @param {Point[]} vertices
 * @param {number[]} shares
 * @returns {Point}
 */
function blend(vertices, shares) {
  const along = (/** @type {number} */ side) => shares.reduce((sum, share, i) => sum + share * vertices[i][side], 0);
  return [along(0), along(1)];
}

/**
 * The same triangle as a square grid, of which the half beyond the diagonal is blank.
 * @param {Triangle} triangle
 * @returns {Triangle}
 */
function asSquare(triangle) {
  const side = triangle.steps + 1;
  /** @type {<T>(values: (T | null)[]) => (T | null)[]} */
  const spread = (values) => {
    let next = 0;
    return d3.range(side * side).map((node) => (node % side + Math.floor(node / side) < side ? values[next++] : null));
  };
  /** @type {<T, U>(record: Record<number, T | undefined>, change: (entry: T) => U) => Record<number, U | undefined>} */
  const mapRecord = (record, change) =>
    Object.fromEntries(Object.entries(record).map(([column, entry]) => [column, entry && change(entry)]));
  return {
    ...triangle,
    layers: mapRecord(triangle.layers, ({ mean, sd }) => ({ mean: spread(mean), sd: sd && spread(sd) })),
    moved: mapRecord(triangle.moved, (values) => spread(values)),
    chances: triangle.chances && spread(triangle.chances),
  };
}

/**
 * Makes room for the triangle, and names its corners.
 * @param {import("./drawing.js").Drawing} drawing
 * @param {Study} study
 * @param {Triangle} triangle
 * @param {number[]} columns At the top, on the left and on the right.
 * @returns {import("./surface.js").Grid & {vertices: Point[]}} The vertices are in the order of `corners`.
 */
function layOutTriangle(drawing, study, { corners, least, free, steps }, columns) {
  const margin = 34;
  const outerWidth = Math.min(drawing.width, 600);
  const width = outerWidth - 2 * margin;
  const height = (width * Math.sqrt(3)) / 2;
  const [top, left, right] = columns.map((column, place) => {
    const most = formatDigits(least[corners.indexOf(column)] + free, 3);
    return wrap(`${study.columns[column].name} = ${most}`, place === 0 ? outerWidth : outerWidth / 2 - 10, true);
  });
  const head = top.length * LINE_HEIGHT + 10;
  const block = drawing.block(outerWidth, head + height + 24 + Math.max(left.length, right.length) * LINE_HEIGHT);
  const group = addSvg(block, "g", { class: "panel", transform: `translate(${margin},${head})` });
  addLines(group, top, width / 2, -head, { "font-weight": 600, "text-anchor": "middle" });
  addLines(group, left, 1 - margin, height + 22, { "font-weight": 600 });
  addLines(group, right, width + margin - 1, height + 22, { "font-weight": 600, "text-anchor": "end" });

  /** @type {Point[]} */
  const places = [[width / 2, 0], [0, height], [width, height]];
  const order = corners.map((column) => columns.indexOf(column));
  const vertices = order.map((place) => places[place]);
  return {
    vertices,
    panel: { group, width, height },
    size: [steps + 1, steps + 1],
    isDiscrete: [false, false],
    toPixel: (i, j) => blend(vertices, [i / steps, j / steps, 1 - (i + j) / steps]),
    toNode(x, y) {
      const ofTop = 1 - y / height;
      const shares = [ofTop, 1 - x / width - ofTop / 2, x / width - ofTop / 2];
      return [steps * shares[order[0]], steps * shares[order[1]]];
    },
  };
}

/**
 * Each component has lines of equal amount, which are numbered along the edge that leads to its corner.
 * @param {SVGElement} group
 * @param {Triangle} triangle
 * @param {Point[]} vertices
 * @param {number[]} columns At the top, on the left and on the right.
 */
function addTriangleScales(group, { corners, least, free }, vertices, columns) {
  const [top, left, right] = columns.map((column) => corners.indexOf(column));
  const edges = [
    { own: top, from: right, other: left, dx: 7, dy: -7, anchor: "start" },
    { own: left, from: top, other: right, dx: -7, dy: -10, anchor: "end" },
    { own: right, from: left, other: top, dx: 0, dy: 5, anchor: "middle" },
  ];
  const lines = addSvg(group, "g", { opacity: 0.45 });
  for (const { own, from, other, dx, dy, anchor } of edges) {
    for (const amount of d3.ticks(least[own], least[own] + free, 5)) {
      const share = (amount - least[own]) / free;
      if (share < 0.04 || share > 0.96) continue;
      const [start, end] = [from, other].map((base) => blend([vertices[own], vertices[base]], [share, 1 - share]));
      addStroke(lines, pathOfSegments([[...start, ...end]]), { color: "#c9ced6", width: 0.8 });
      addLines(group, [formatNumber(amount)], start[0] + dx, start[1] + dy, { "text-anchor": anchor, fill: MUTED });
    }
  }
  addStroke(group, pathThrough([...vertices, vertices[0]]), { color: GRAY, width: 1 });
}

/**
 * @param {import("./drawing.js").Drawing} drawing
 * @param {Study} study
 * @param {Model} model
 * @param {Triangle} triangle
 * @param {number[]} columns At the top, on the left and on the right.
 * @param {import("./surface.js").View} view
 */
function drawTriangle(drawing, study, model, triangle, columns, view) {
  const { corners, least, free } = triangle;
  const grid = layOutTriangle(drawing, study, triangle, columns);
  const { group } = grid.panel;
  const shading = shadingOf(study, triangle, view);
  const sentences = paintSurface(drawing, study, triangle, grid, shading);
  addTriangleScales(group, triangle, grid.vertices, columns);

  // A recipe lies in the triangle if its three amounts add up to about the same as the triangle's do.
  /** @type {(amounts: number[]) => Point} */
  const pixelOf = (amounts) => {
    const above = amounts.map((amount, i) => amount - least[i]);
    const sum = above[0] + above[1] + above[2];
    if (!(Math.abs(sum - free) <= 0.1 * free) || above.some((amount) => amount < -0.01 * free)) return [NaN, NaN];
    return blend(grid.vertices, above.map((amount) => amount / sum));
  };
  const pixelOfTrial = (/** @type {number} */ row) => pixelOf(corners.map((j) => study.columns[j].values[row]));
  const targets = [
    ...addTrials(drawing, group, study, thinned(study, pixelOfTrial), MARK_ON_MAP),
    ...addUntried(drawing, group, study, model, (point) => pixelOf(corners.map((j) => Number(point[j])))),
  ];
  hoverOver(grid.panel, targets, nearestNode(grid, shading.values, (node) => nodeTip(study, triangle, node, [])));

  const names = listed(columns.map((column) => study.columns[column].name));
  const inTriangle = ((triangle.steps + 1) * (triangle.steps + 2)) / 2;
  const hasBlanks = shading.values.filter((value) => value !== null).length < inTriangle;
  const isEverything = study.rows.every((row) => Number.isFinite(pixelOfTrial(row)[0]));
  return [
    `At every point, ${names} add up to ${formatDigits(free + least[0] + least[1] + least[2], 4)}.`,
    "Each is numbered along the edge that runs anticlockwise to its corner.",
    ...sentences,
    hasBlanks ? "What the bounds or the rules forbid is blank." : "",
    ...describeBase(study, model, triangle, columns),
    isEverything ? "" : "Only the trials in which these three add up to about as much are marked.",
    noteOnThinning(study),
  ];
}

/**
 * @param {Element} parent
 * @param {Study} study
 * @param {Model} model
 * @param {Mixture} mixture
 */
export function addTriangle(parent, study, model, { components, triangles }) {
  const figure = new Figure(parent, study, "triangle", "Map of the mixture");
  const view = chooseView(figure, study, triangles[0]);
  const mapped = model.ranked.filter((column) => triangles.some(({ corners }) => corners.includes(column)));
  const choices = ["Top", "Left", "Right"].map((name) => figure.choice(name, optionsOf(study, mapped)));
  choices.forEach((choice, i) => (choice.value = triangles[0].corners[i]));
  keepDistinct(choices);
  figure.show((drawing) => {
    const columns = choices.map((choice) => choice.value);
    const triangle = triangles.find(({ corners }) => columns.every((column) => corners.includes(column)));
    if (!triangle) return [`There is no map of these three: at ${model.anchor.name}, the others leave them no room.`];
    return [
      ...drawTriangle(drawing, study, model, asSquare(triangle), columns, view()),
      mapped.length < components.length
        ? `There are maps for ${mapped.length} of the ${components.length} components.` : "",
    ];
  });
}
