// Which variables matter to each output.

import { Figure } from "./figure.js";
import { addBox } from "./shapes.js";
import { BLUE, MUTED } from "./styles.js";
import { LINE_HEIGHT, addLines } from "./text.js";

const MOST_BARS = 15;

/**
 * @param {Element} parent
 * @param {Study} study
 * @param {Model} model
 */
export function addImportance(parent, study, { checks, ranked, mixture }) {
  new Figure(parent, study, "importance", "Which variables matter").show((drawing) => {
    for (const { column, importance } of checks) {
      const shown = ranked.slice().sort((a, b) => importance[b] - importance[a]).slice(0, MOST_BARS);
      const bands = shown.map((variable) => study.columns[variable].name);
      const width = Math.min(drawing.widthOfEach(checks.length), 640);
      const up = { title: `for ${study.columns[column].name}`, bands };
      const panel = drawing.panel({ title: "share of the variation", domain: [0, 1] }, up, width, 22 * bands.length);
      shown.forEach((variable, i) => {
        const [x, y] = [panel.x(importance[variable]), panel.y(bands[i])];
        addBox(panel.group, [0, y - 7], [x, y + 7], { fill: BLUE });
        const isInside = x > panel.width - 34;
        addLines(panel.group, [importance[variable].toFixed(2)], x + (isInside ? -4 : 4), y - LINE_HEIGHT / 2,
          isInside ? { fill: "white", "text-anchor": "end" } : { fill: MUTED });
      });
    }
    return [
      "The share of the model's variation that involves each variable (its total Sobol index). Variables that act " +
        "together each count the joint part, so the shares may add up to more than 1.",
      mixture ? "The others fix the last component of a mixture, so the model may credit its effect to them." : "",
      ranked.length > MOST_BARS ? `These are the ${MOST_BARS} of the ${ranked.length} that matter most.` : "",
    ];
  });
}
