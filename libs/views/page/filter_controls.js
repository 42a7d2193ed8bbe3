// The controls that filter the trials by typing and choosing.

import { columnsInOrder, optionsOf } from "./data.js";
import { Choice, addButton, addHtml } from "./dom.js";

/**
 * @param {Element} parent
 * @param {string} name
 * @param {Attributes} attributes
 * @param {() => void} onInput
 */
function addInput(parent, name, attributes, onInput) {
  const input = addHtml(addHtml(parent, "label", {}, `${name} `), "input", { name, ...attributes });
  input.addEventListener("input", onInput);
  return input;
}

/**
 * Edits the range of one numeric column at a time, and follows it if it is dragged on an axis instead.
 * @param {Element} parent
 * @param {Study} study
 * @param {import("./filter.js").TrialFilter} filter
 */
function addRangeControls(parent, study, filter) {
  const numeric = columnsInOrder(study).filter((column) => !study.columns[column].labels);
  const showRange = () => inputs.forEach((input, end) => {
    const value = (filter.ranges.get(chosen.value) || [NaN, NaN])[end];
    if (input !== document.activeElement) input.value = Number.isFinite(value) ? String(value) : "";
  });
  const takeRange = () => {
    const [low, high] = inputs.map((input) => input.valueAsNumber);
    /** @type {Point} */
    const range = [Number.isNaN(low) ? -Infinity : low, Number.isNaN(high) ? Infinity : high];
    filter.setRange(chosen.value, range.some(Number.isFinite) ? range : null);
  };
  const chosen = new Choice(parent, "Range of", optionsOf(study, numeric), showRange);
  chosen.label.hidden = false;
  /** @type {HTMLInputElement[]} */
  const inputs = ["from", "to"].map((name) => addInput(parent, name, { type: "number", step: "any" }, takeRange));
  filter.listeners.push(showRange);
}

/**
 * @param {Element} parent
 * @param {Study} study
 * @param {import("./filter.js").TrialFilter} filter
 */
export function addFilterControls(parent, study, filter) {
  const controls = addHtml(parent, "div", { class: "controls", id: "filters" });
  const words = addInput(controls, "Find", { type: "search", placeholder: "a label, or a trial" }, () => {
    filter.words = words.value;
    filter.apply();
  });
  const occurring = Array.from(study.statusNames.entries()).filter(([i]) => study.statuses.includes(i));
  /** @type {[number | null, string][]} */
  const statuses = [[null, "any"], ...occurring];
  const status = new Choice(controls, "Status", statuses, () => {
    filter.status = status.value;
    filter.apply();
  });
  addRangeControls(controls, study, filter);
  const clear = addButton(controls, "Clear filters", () => {
    [words.value, status.value] = ["", null];
    filter.clear();
  });
  clear.disabled = true;
  filter.listeners.push(() => (clear.disabled = !filter.isActive));
}
