// What the pictures of the model say about the points at which it was asked.

import { factsOf, outputsOf } from "./data.js";
import { formatChance, formatDigits, formatEstimate, formatInterval } from "./numbers.js";

/** The width of a 95% interval, in standard deviations. */
const INTERVAL_WIDTH = 3.92;

/**
 * The outputs of which a survey has a layer.
 * @param {Study} study
 * @param {Survey} survey
 */
export function surveyedOutputs(study, survey) {
  return outputsOf(study).filter((column) => survey.layers[column]);
}

/**
 * A layer that the survey is known to have.
 * @param {Survey} survey
 * @param {number} column
 */
export function layerOf(survey, column) {
  return /** @type {Layer} */ (survey.layers[column]);
}

/**
 * @param {Layer} layer
 * @param {number} node
 */
export function formatMean({ mean, sd, lower, upper }, node) {
  const width = sd ? INTERVAL_WIDTH * Number(sd[node]) : lower && upper ? Number(upper[node]) - Number(lower[node]) : 0;
  return formatEstimate(Number(mean[node]), width);
}

/**
 * @param {Study} study
 * @param {Survey} survey
 * @param {number} node
 * @param {[number, Value][]} swept The values that the picture's own axes give the node.
 * @returns {Tip}
 */
export function nodeTip(study, survey, node, swept) {
  /** @type {Tip["facts"]} */
  const facts = [];
  for (const column of surveyedOutputs(study, survey)) {
    const layer = layerOf(survey, column);
    if (layer.mean[node] === null) continue;
    const doubt = layer.sd ? `, standard deviation ${formatDigits(Number(layer.sd[node]), 2)}`
      : layer.lower && layer.upper ? ` (${formatInterval(Number(layer.lower[node]), Number(layer.upper[node]))})` : "";
    facts.push([study.columns[column].name, formatMean(layer, node) + doubt]);
  }
  if (survey.chances) facts.push(["probability of belonging", formatChance(Number(survey.chances[node]))]);
  /** @type {[number, Value | null][]} */
  const moved = Object.entries(survey.moved).map(([column, values]) => [Number(column), values ? values[node] : null]);
  return { title: "The model expects", facts: [...facts, ...factsOf(study, [...swept, ...moved])] };
}

/**
 * The sentences on the variables that a picture holds still.
 * @param {Study} study
 * @param {Model} model
 * @param {Survey} survey
 * @param {number[]} shown The variables that it varies.
 */
export function describeBase(study, model, survey, shown) {
  const { name, point } = survey.base || model.anchor;
  const others = model.ranked.filter((column) => !shown.includes(column) && point[column] !== null);
  if (others.length === 0) return [];
  const held = factsOf(study, others.filter((j) => !survey.moved[j]).map((j) => [j, point[j]]));
  const values = held.map(([variable, value]) => (variable ? `${variable} = ${value}` : value)).join(", ");
  return [
    `The other variables are as at ${name}${values ? `: ${values}` : ""}.`,
    others.some((column) => survey.moved[column])
      ? "Where the rules or conditions demand it, some of them change, as little as they can." : "",
    model.mixture && !model.mixture.ruled
      ? `The mixture adds up to ${model.mixture.total} in all the data, so that counts as a rule here.` : "",
  ];
}
