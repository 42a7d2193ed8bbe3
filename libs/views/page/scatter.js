// Trials as marks, and the goal's lines, in a panel.

import { trialTip } from "./data.js";
import { addMarks, addStroke, isPlaced, pathOfSegments } from "./shapes.js";
import { STATUS, STATUS_MARKS, entryOfLine } from "./styles.js";

/** With more trials than this, marks are smaller, and of those that would cover each other only one is drawn. */
const CROWD = 1500;

/**
 * Marks each trial by its status.
 * @param {import("./drawing.js").Drawing} drawing
 * @param {SVGElement} group
 * @param {Study} study
 * @param {(row: number) => Point} pixelOf With a NaN for a trial that has no place.
 * @param {Partial<MarkStyle>} plain Changes to the mark of a trial that is merely measured.
 * @returns {Target[]}
 */
export function addTrials(drawing, group, study, pixelOf, plain = {}) {
  const isCrowded = study.rows.length > CROWD;
  /** @type {Map<number, Target>[]} */
  const byStatus = STATUS_MARKS.map(() => new Map());
  for (const row of study.rows) {
    const [x, y] = pixelOf(row);
    const targets = byStatus[study.statuses[row]];
    if (!targets || !isPlaced([x, y])) continue;
    const spot = isCrowded ? 4096 * Math.round(x / 3) + Math.round(y / 3) : row;
    if (!targets.has(spot)) targets.set(spot, { x, y, tip: () => trialTip(study, row) });
  }
  // The answer is drawn last, on top of the rest.
  const order = [...d3.range(STATUS_MARKS.length).filter((status) => status !== STATUS.answer), STATUS.answer];
  return order.flatMap((status) => {
    const targets = Array.from(byStatus[status].values());
    if (targets.length === 0) return [];
    const mark = { ...STATUS_MARKS[status], ...(status === STATUS.measured ? plain : {}) };
    drawing.explain({ text: study.statusNames[status], mark });
    const radius = isCrowded && status < STATUS.suspect ? 1.5 : Math.min(mark.radius, targets.length > 3 ? 4.8 : 9);
    addMarks(group, targets.map(({ x, y }) => [x, y]), { ...mark, radius });
    return targets;
  });
}

/**
 * The sentence for a picture with so many trials that addTrials leaves some marks out.
 * @param {Study} study
 */
export function noteOnCrowd(study) {
  return study.rows.length > CROWD ? "Of marks that would cover each other, the pictures draw only one." : "";
}

/**
 * For a picture that its marks would hide: gives a place only to an even sample of a crowd of trials, and to the
 * answer and the suspects.
 * @param {Study} study
 * @param {(row: number) => Point} pixelOf
 * @returns {(row: number) => Point}
 */
export function thinned(study, pixelOf) {
  const stride = Math.ceil(study.rows.length / CROWD);
  const isKept = (/** @type {number} */ row) =>
    row % stride === 0 || study.statuses[row] === STATUS.answer || study.statuses[row] === STATUS.suspect;
  return (row) => (isKept(row) ? pixelOf(row) : [NaN, NaN]);
}

/**
 * The sentence for such a picture.
 * @param {Study} study
 */
export function noteOnThinning(study) {
  return study.rows.length > CROWD ? "The marks are an even sample of the trials." : "";
}

/**
 * The sentence for a picture whose axes hold only the trusted readings.
 * @param {Study} study
 */
export function noteOnSuspects(study) {
  return study.statuses.includes(STATUS.suspect) ? "A suspect may be off the scale." : "";
}

/**
 * A steady number from -1 to 1 for each trial, by which marks in one band keep apart.
 * @param {number} row
 */
export function jitter(row, stride = 0.618034) {
  return 2 * ((0.5 + row * stride) % 1) - 1;
}

/**
 * @param {Study} study
 * @param {number} column
 */
export function linesOn(study, column) {
  return study.goal.lines.filter((line) => line.column === column);
}

/**
 * The values of those lines, which an axis has to hold.
 * @param {Study} study
 * @param {number} column
 */
export function levelsOn(study, column) {
  return linesOn(study, column).map((line) => line.value);
}

/**
 * Draws the goal's lines for the output that an axis of the panel shows.
 * @param {import("./drawing.js").Drawing} drawing
 * @param {Panel} panel
 * @param {Study} study
 * @param {number} column
 * @param {"x" | "y"} axis
 */
export function addGoalLines(drawing, panel, study, column, axis) {
  for (const line of linesOn(study, column)) {
    const at = panel[axis](line.value);
    if (Number.isNaN(at)) continue;
    const entry = entryOfLine(study, line);
    const ends = axis === "x" ? [at, 0, at, panel.height] : [0, at, panel.width, at];
    addStroke(panel.group, pathOfSegments([ends]), { ...entry.line, width: 1.5 });
    drawing.explain(entry);
  }
}
