// The colours, shapes and dashes of the pictures. The colours are Okabe and Ito's, which the colour-blind can tell
// apart, and nothing differs by its colour alone.

import { formatNumber } from "./numbers.js";

export const INK = "#1c2430";
export const MUTED = "#5b6573";
export const GRID = "#e4e7ec";
export const GRAY = "#8b95a3";
export const BLUE = "#0072b2";
export const PALE_BLUE = "#cfe4f2";
export const VERMILION = "#d55e00";
export const GREEN = "#007a5a";
export const PALE_GREEN = "#d9efe6";
const ORANGE = "#e69f00";
const PURPLE = "#b5508c";

/** The positions of some statuses in STATUS_MARKS. */
export const STATUS = { measured: 0, suspect: 4, answer: 5, failed: 6 };

/**
 * One for each Status of statuses.h. Pending and cancelled trials have no marks.
 * @type {MarkStyle[]}
 */
export const STATUS_MARKS = [
  { shape: "dot", color: BLUE, radius: 3 },
  { shape: "cross", color: MUTED, radius: 3 },
  { shape: "ring", color: BLUE, radius: 3 },
  { shape: "ring", color: GRAY, radius: 2.2 },
  { shape: "triangle", color: ORANGE, radius: 5.5 },
  { shape: "diamond", color: VERMILION, radius: 6.5 },
  { shape: "square", color: PURPLE, radius: 3.2 },
];

const LINE_COLORS = [VERMILION, PURPLE, INK, ORANGE, GREEN, "#56b4e9", "#8c510a"];
const LINE_DASHES = ["none", "8 4", "2 3", "10 3 2 3", "4 3", "14 5"];

/**
 * Each of the goal's lines keeps its own colour and dashes in every picture.
 * @param {Study} study
 * @param {GoalLine} line
 * @returns {LegendEntry & {line: LineStyle}}
 */
export function entryOfLine(study, line) {
  const position = study.goal.lines.indexOf(line);
  // Where an answer is marked in vermilion, no line has that colour.
  const turn = study.goal.hasArea ? position : position + 1;
  const prefix = { limit: "", rule: "", threshold: "threshold: ", target: "target: ", worst: "acceptable: " };
  return {
    text: `${prefix[line.kind]}${study.columns[line.column].name} ${line.relation} ${formatNumber(line.value)}`,
    line: { color: LINE_COLORS[turn % LINE_COLORS.length], dashes: LINE_DASHES[turn % LINE_DASHES.length], width: 2 },
  };
}

/**
 * Whether a value is on the wrong side of a line that has one.
 * @param {GoalLine} line
 * @param {number} value
 */
export function breaks(line, value) {
  return line.relation === "≥" ? value < line.value : line.relation === "≤" && value > line.value;
}
