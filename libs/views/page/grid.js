// How the nodes of two sweeps lie in a panel.

import { positionAmong } from "./numbers.js";

/**
 * Between positions along a sweep and pixels. Both go on beyond the ends, as far as the half of a band needs.
 * @param {Value[]} values
 * @param {Place} place
 * @param {number} length
 */
function sideOf(values, place, length) {
  const nodes = values.map(place);
  const last = nodes.length - 1;
  const [before, after] = last > 0 ? [nodes[1] - nodes[0], nodes[last] - nodes[last - 1]] : [length, length];
  const pixels = [nodes[0] - before, ...nodes, nodes[last] + after];
  const sign = Math.sign(before);
  const rising = pixels.map((pixel) => sign * pixel);
  return {
    toPixel(/** @type {number} */ position) {
      const below = Math.floor(position) + 1;
      return pixels[below] + (position + 1 - below) * (pixels[below + 1] - pixels[below]);
    },
    toPosition: (/** @type {number} */ pixel) => positionAmong(rising, sign * pixel) - 1,
  };
}

/**
 * @param {Panel} panel
 * @param {Pick<Sweep, "values" | "discrete">[]} sweeps Those of the grid's first and second side.
 * @param {boolean} isTurned Whether the first runs up the panel, and not across it.
 * @returns {import("./surface.js").Grid}
 */
export function gridIn(panel, sweeps, isTurned) {
  const across = sideOf(sweeps[isTurned ? 1 : 0].values, panel.x, panel.width);
  const up = sideOf(sweeps[isTurned ? 0 : 1].values, panel.y, panel.height);
  return {
    panel,
    size: [sweeps[0].values.length, sweeps[1].values.length],
    isDiscrete: sweeps.map((sweep) => sweep.discrete),
    toPixel: (i, j) => (isTurned ? [across.toPixel(j), up.toPixel(i)] : [across.toPixel(i), up.toPixel(j)]),
    toNode: (x, y) => (isTurned ? [up.toPosition(y), across.toPosition(x)] : [across.toPosition(x), up.toPosition(y)]),
  };
}
