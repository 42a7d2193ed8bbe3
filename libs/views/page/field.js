// Values on a grid of nodes, and between them. A place is given as a fractional position along each side.

export class Field {
  /**
   * @param {Numbers} values The first coordinate changes fastest.
   * @param {Point} size The numbers of nodes.
   * @param {boolean[]} isDiscrete For each side: whether there is nothing between its nodes.
   */
  constructor(values, size, isDiscrete) {
    this.values = values.map((value) => (value === null ? NaN : value));
    this.size = size;
    this.isDiscrete = isDiscrete;
  }

  /**
   * NaN for a node that is blank or beyond the grid.
   * @param {number} i
   * @param {number} j
   */
  node(i, j) {
    return i >= 0 && i < this.size[0] && j >= 0 && j < this.size[1] ? this.values[i + this.size[0] * j] : NaN;
  }

  /**
   * Interpolates, but only between nodes that are not blank, so that no colour spills into what the rules forbid.
   * A cell with one blank corner keeps the triangle of the other three.
   * @param {number} across
   * @param {number} up
   */
  at(across, up) {
    const u = this.isDiscrete[0] ? Math.round(across) : across;
    const v = this.isDiscrete[1] ? Math.round(up) : up;
    const [i, j] = [Math.floor(u), Math.floor(v)];
    const [s, t] = [u - i, v - j];
    const a = this.node(i, j);
    const b = s > 0 ? this.node(i + 1, j) : a;
    const c = t > 0 ? this.node(i, j + 1) : a;
    const d = t > 0 ? (s > 0 ? this.node(i + 1, j + 1) : c) : b;
    const inSquare = (a * (1 - s) + b * s) * (1 - t) + (c * (1 - s) + d * s) * t;
    if (!Number.isNaN(inSquare)) return inSquare;
    if (Number.isNaN(d) && s + t <= 1) return a + (b - a) * s + (c - a) * t;
    if (Number.isNaN(a) && s + t >= 1) return d + (c - d) * (1 - s) + (b - d) * (1 - t);
    if (Number.isNaN(b) && s <= t) return c + (d - c) * s + (a - c) * (1 - t);
    return Number.isNaN(c) && s >= t ? b + (a - b) * (1 - s) + (d - b) * t : NaN;
  }

  /**
   * The nodes that have a value but no area around them, as where the rules allow only a line.
   * @returns {Point[]}
   */
  loneNodes() {
    const hasArea = (/** @type {Point} */ [i, j]) =>
      [-0.1, 0.1].some((s) => [-0.1, 0.1].some((t) => !Number.isNaN(this.at(i + s, j + t / 2)) ||
                                                      !Number.isNaN(this.at(i + s / 2, j + t))));
    return d3.range(this.values.length)
      .map((node) => /** @type {Point} */ ([node % this.size[0], Math.floor(node / this.size[0])]))
      .filter((node) => !Number.isNaN(this.node(...node)) && !hasArea(node));
  }

  /**
   * The lines along which the field has this value. They have NaN where they meet a blank or the grid's edge.
   * @param {number} level
   * @returns {Point[][]}
   */
  contour(level) {
    // D3 puts each vertex halfway between two nodes, and counts from the corner of the first node's cell.
    /** @type {(vertex: Point) => Point} */
    const crossing = ([x, y]) => {
      const [i, j] = [Math.floor(x - 0.5), Math.floor(y - 0.5)];
      const isAcross = Number.isInteger(x);
      const next = isAcross ? this.node(i + 1, j) : this.node(i, j + 1);
      const share = (level - this.node(i, j)) / (next - this.node(i, j));
      return isAcross ? [i + share, j] : [i, j + share];
    };
    const { coordinates } = d3.contours().size(this.size).smooth(false).contour(this.values, level);
    return coordinates.flat().map((ring) => ring.map(crossing));
  }
}
