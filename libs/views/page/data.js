// Reads the study that the page holds, and describes its trials.

import { formatNumber, formatValue } from "./numbers.js";
import { STATUS } from "./styles.js";

const MOST_FACTS = 14;

/**
 * The inverse of PackedJson in json.cc.
 * @param {Numbers | Packed} numbers
 */
function unpack(numbers) {
  if (Array.isArray(numbers)) return Float64Array.from(numbers, (number) => (number === null ? NaN : number));
  const { digits, width, first, exponent } = numbers;
  const power = Number(`1e${Math.abs(exponent)}`);
  return new Float64Array(digits.length / width).map((_, row) => {
    let code = 0;
    for (let i = row * width; i < (row + 1) * width; ++i) {
      code = 64 * code + (digits[i] === "!" ? "\\".charCodeAt(0) : digits.charCodeAt(i)) - "?".charCodeAt(0);
    }
    if (code === 0) return NaN;
    return exponent < 0 ? (first + code - 1) / power : (first + code - 1) * power;
  });
}

/**
 * @param {string} json
 * @returns {Study}
 */
export function readStudy(json) {
  const { trials, ...rest } = /** @type {Report} */ (JSON.parse(json));
  const ids = unpack(trials.ids);
  return {
    ...rest,
    ids,
    rows: d3.range(ids.length),
    evaluations: unpack(trials.evaluations),
    statuses: unpack(trials.statuses),
    statusNames: trials.statusNames,
    columns: trials.columns.map((column) => ({ ...column, values: unpack(column.values) })),
  };
}

/**
 * @param {Column} column
 * @param {number} row
 * @returns {Value | null}
 */
export function valueAt(column, row) {
  const value = column.values[row];
  if (Number.isNaN(value)) return null;
  return column.labels ? column.labels[value] : value;
}

/**
 * 0 for a column of numbers.
 * @param {Study} study
 * @param {number} column
 */
export function countLabels(study, column) {
  return (study.columns[column].labels || []).length;
}

/**
 * The readings of an output but for the suspects, which would squash the rest of a picture.
 * @param {Study} study
 * @param {number} column
 */
export function trustedValues(study, column) {
  return study.columns[column].values.filter(
    (value, row) => !Number.isNaN(value) && study.statuses[row] !== STATUS.suspect);
}

/**
 * Whether an output is best shown by its logarithm: it is positive, and most readings are tiny beside the largest.
 * @param {Study} study
 * @param {number} column
 */
export function spansDecades(study, column) {
  const described = study.columns[column];
  if (described.spansDecades === undefined) {
    const sorted = trustedValues(study, column).sort();
    const largest = sorted[sorted.length - 1];
    described.spansDecades = sorted[0] > 0 && largest > 200 * sorted[0] && largest > 20 * sorted[sorted.length >> 1];
  }
  return described.spansDecades;
}

/**
 * The positions of the columns of one role.
 * @param {Study} study
 * @param {Column["role"]} role
 */
export function columnsOf(study, role) {
  return d3.range(study.columns.length).filter((column) => study.columns[column].role === role);
}

/**
 * The outputs, with the one that the goal is about first.
 * @param {Study} study
 */
export function outputsOf(study) {
  return [study.goal.lead, ...columnsOf(study, "output").filter((column) => column !== study.goal.lead)];
}

/**
 * All the columns, in the order in which a trial is read.
 * @param {Study} study
 */
export function columnsInOrder(study) {
  return [...outputsOf(study), ...columnsOf(study, "variable"), ...columnsOf(study, "note")];
}

/**
 * Columns as the options of a Choice.
 * @param {Study} study
 * @param {number[]} columns
 * @returns {[number, string][]}
 */
export function optionsOf(study, columns) {
  return columns.map((column) => [column, study.columns[column].name]);
}

/**
 * The name and the text of each of the values that is not null, as far as a tip has room.
 * @param {Study} study
 * @param {[number, Value | null][]} values Pairs of a column and its value.
 * @returns {Tip["facts"]}
 */
export function factsOf(study, values) {
  /** @type {Tip["facts"]} */
  const facts = values
    .filter(([, value]) => value !== null)
    .map(([column, value]) => [study.columns[column].name, formatValue(value)]);
  if (facts.length <= MOST_FACTS + 1) return facts;
  return [...facts.slice(0, MOST_FACTS), ["", `and ${facts.length - MOST_FACTS} more`]];
}

/**
 * @param {Study} study
 * @param {number} row
 * @returns {Tip}
 */
export function trialTip(study, row) {
  return {
    title: `Trial ${formatNumber(study.ids[row])}: ${study.statusNames[study.statuses[row]]}`,
    facts: factsOf(study, columnsInOrder(study).map((column) => [column, valueAt(study.columns[column], row)])),
  };
}

/**
 * The same by the trial's number, for a trial that the table may have left out, with further facts on top.
 * @param {Study} study
 * @param {number} id
 * @param {Tip["facts"]} first
 * @returns {Tip}
 */
export function tipOfId(study, id, first) {
  const row = study.ids.indexOf(id);
  const { title, facts } = row < 0 ? { title: `Trial ${id}`, facts: [] } : trialTip(study, row);
  return { title, facts: [...first, ...facts] };
}
