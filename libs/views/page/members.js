// The members of a set: what the model expects of each, and how sure it is that each belongs.

import { axisAround } from "./axes.js";
import { Figure } from "./figure.js";
import { formatChance, formatCount, formatEstimate, formatInterval } from "./numbers.js";
import { addBox, addMarks, addStroke, pathOfSegments } from "./shapes.js";
import { BLUE, GREEN } from "./styles.js";
import { hoverOver } from "./tooltip.js";

/**
 * @param {Element} parent
 * @param {Study} study
 * @param {Members} members
 */
export function addMembers(parent, study, { count, first }) {
  const output = study.columns[study.goal.lead].name;
  const bands = first.map(({ name }, i) => (name ? `${i + 1}. ${name}` : String(i + 1)));
  const up = { title: "member", bands };
  const tips = first.map(({ estimate: [mean, lower, upper], probability }, i) => /** @returns {Tip} */ () => ({
    title: `Member ${bands[i]}`,
    facts: [
      [output, formatEstimate(mean, upper - lower)],
      ["95% interval", formatInterval(lower, upper)],
      ["probability of belonging", formatChance(probability)],
    ],
  }));

  new Figure(parent, study, "members", "The members of the set").show((drawing) => {
    const width = drawing.widthOfEach(2, 340);
    const values = drawing.panel(axisAround(output, first.map((member) => member.estimate)), up, width, 40);
    const dots = first.map(({ estimate }, i) => ({ x: values.x(estimate[0]), y: values.y(bands[i]), tip: tips[i] }));
    const bars = first.map(({ estimate }, i) => [values.x(estimate[1]), dots[i].y, values.x(estimate[2]), dots[i].y]);
    addStroke(values.group, pathOfSegments(bars), { color: BLUE, width: 2 });
    addMarks(values.group, dots.map(({ x, y }) => [x, y]), { shape: "dot", color: BLUE, radius: 4 });
    hoverOver(values, dots);

    const chances = drawing.panel({ title: "probability of belonging", domain: [0, 1] }, up, width, 40);
    const ends = tips.map((tip, i) => ({ x: chances.x(first[i].probability), y: chances.y(bands[i]), tip }));
    for (const { x, y } of ends) addBox(chances.group, [0, y - 5], [x, y + 5], { fill: GREEN });
    hoverOver(chances, ends);
    return [
      `The model's estimate of ${output} for each member, with its 95% interval, in the order of the table above.`,
      count > first.length ? `These are the first ${first.length} of ${formatCount(count)}.` : "",
    ];
  });
}
