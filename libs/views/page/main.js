// Reads the page's data, and puts each picture that the study allows into its place.

import { addChecks } from "./check.js";
import { readStudy } from "./data.js";
import { addHtml } from "./dom.js";
import { keepFiguresFitted } from "./figure.js";
import { TrialFilter } from "./filter.js";
import { addFilterControls } from "./filter_controls.js";
import { addFront } from "./front.js";
import { addImportance } from "./importance.js";
import { addLetters } from "./letters.js";
import { addMap } from "./map.js";
import { addMembers } from "./members.js";
import { ParallelCoordinates, parallelColumns } from "./parallel.js";
import { addProgress } from "./progress.js";
import { addRanges } from "./ranges.js";
import { addReplies } from "./replies.js";
import { addSlices } from "./slices.js";
import { TrialTable } from "./table.js";
import { hideTip } from "./tooltip.js";
import { addTriangle } from "./triangle.js";

/** @typedef {(parent: Element) => void} Part */

/**
 * The parts that map the model. A mixture starts with its triangle, and one variable has no map at all.
 * @param {Study} study
 * @param {Model} model
 */
function mapsOf(study, model) {
  const { mixture } = model;
  /** @type {Part[]} */
  const parts = [];
  if (mixture && mixture.triangles.length > 0) parts.push((parent) => addTriangle(parent, study, model, mixture));
  if (model.planes.length > 0) parts.push((parent) => addMap(parent, study, model));
  return parts;
}

/**
 * The picture of the goal, then the progress. Where the answer is an area, the maps are that picture.
 * @param {Study} study
 */
function searchParts(study) {
  const { model, goal: { front, members, ranges, hasArea } } = study;
  /** @type {Part[]} */
  const parts = [];
  if (front) parts.push((parent) => addFront(parent, study, front));
  if (members) parts.push((parent) => addMembers(parent, study, members));
  if (model && ranges && model.slices.length > 0) parts.push((parent) => addRanges(parent, study, model, ranges));
  if (model && model.replies.length > 0) parts.push((parent) => addReplies(parent, study, model));
  if (model && hasArea) parts.push(...mapsOf(study, model));
  parts.push((parent) => addProgress(parent, study));
  return parts;
}

/**
 * @param {Study} study
 * @param {Model} model
 */
function modelParts(study, model) {
  /** @type {Part[]} */
  const parts = [];
  if (model.ranked.length > 1) parts.push((parent) => addImportance(parent, study, model));
  if (!study.goal.hasArea) parts.push(...mapsOf(study, model));
  for (const letters of model.letters) parts.push((parent) => addLetters(parent, study, letters));
  if (model.slices.length > 0) parts.push((parent) => addSlices(parent, study, model));
  return parts;
}

/**
 * @param {Element} parent
 * @param {Study} study
 */
function addTrialBrowser(parent, study) {
  const filter = new TrialFilter(study);
  const hasAxes = parallelColumns(study).length > 1;
  const parallel = hasAxes && new ParallelCoordinates(parent, study, filter, (row) => table.reveal(row));
  addFilterControls(parent, study, filter);
  /** @type {TrialTable} */
  const table = new TrialTable(parent, study, filter, (row) => parallel && parallel.highlight(row));
}

/**
 * Replaces what a place shows without scripts. A part that fails says so, and does not cost the others.
 * @param {string} id
 * @param {Part[]} parts
 */
function fillPlace(id, parts) {
  const parent = document.getElementById(id);
  if (!parent) return;
  parent.textContent = "";
  for (const part of parts) {
    try {
      part(parent);
    } catch (error) {
      addHtml(parent, "p", { class: "card warning" }, `A picture is missing: ${error}`);
      console.error(error);
    }
  }
}

function showReport() {
  const study = readStudy(/** @type {HTMLScriptElement} */ (document.getElementById("report-data")).text);
  fillPlace("search-pictures", searchParts(study));
  if (study.model) {
    const checks = study.model.checks.filter((check) => check.count > 0);
    fillPlace("model-pictures", modelParts(study, study.model));
    fillPlace("check-pictures", checks.length > 0 ? [(parent) => addChecks(parent, study, checks)] : []);
  }
  fillPlace("trial-browser", [(parent) => addTrialBrowser(parent, study)]);
  keepFiguresFitted();
  addEventListener("pointerdown", hideTip, true);
}

showReport();
