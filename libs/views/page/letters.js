// What each letter at each position of a sequence is worth.

import { ColorScale } from "./colors.js";
import { Field } from "./field.js";
import { Figure } from "./figure.js";
import { gridIn } from "./grid.js";
import { formatCount, formatDigits } from "./numbers.js";
import { nearestNode, paintCells } from "./surface.js";
import { hoverOver } from "./tooltip.js";

/**
 * @param {Element} parent
 * @param {Study} study
 * @param {Letters} table
 */
export function addLetters(parent, study, { column, output, letters, positions, means, omitted, sampled, candidates }) {
  const [variable, objective] = [study.columns[column].name, study.columns[output].name];
  const places = positions.map(String);
  new Figure(parent, study, `letters-${column}`, `The letters of ${variable}`).show((drawing) => {
    const width = Math.min(drawing.width, 60 + 44 * letters.length + 120);
    const panel = drawing.panel({ title: "letter", bands: letters }, { title: "position", bands: places }, width, 120);
    const grid = gridIn(panel, [letters, places].map((values) => ({ values, discrete: true })), false);
    const colors = new ColorScale(`${objective}, on average`, means, "value");
    paintCells(grid, new Field(means, grid.size, grid.isDiscrete), colors);
    colors.addBar(drawing);
    hoverOver(panel, [], nearestNode(grid, means, (node) => ({
      title: `${letters[node % letters.length]} at position ${places[Math.floor(node / letters.length)]}`,
      facts: [[`${objective}, on average`, formatDigits(Number(means[node]), 2)]],
    })));
    return [
      "What the model expects on average of the candidates that have each letter at each position.",
      sampled < candidates ? `It counts a sample of ${formatCount(sampled)} of the ${formatCount(candidates)}.` : "",
      omitted > 0 ? `It leaves out ${omitted} later positions.` : "",
    ];
  });
}
