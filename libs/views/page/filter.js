// Which trials the table and the parallel coordinates show.

export class TrialFilter {
  /** @param {Study} study */
  constructor(study) {
    this.study = study;
    /** Each word has to occur in one of a trial's texts, or be its number. */
    this.words = "";
    /** @type {number | null} */
    this.status = null;
    /**
     * By column, the ends between which its values have to lie. For labels they are positions.
     * @type {Map<number, Point>}
     */
    this.ranges = new Map();
    /** The rows that pass. */
    this.rows = study.rows;
    /** @type {(() => void)[]} */
    this.listeners = [];
  }

  get isActive() {
    return this.words.trim() !== "" || this.status !== null || this.ranges.size > 0;
  }

  /**
   * @param {number} column
   * @param {Point | null} range Null takes it away.
   */
  setRange(column, range) {
    if (range) this.ranges.set(column, range);
    else this.ranges.delete(column);
    this.apply();
  }

  clear() {
    [this.words, this.status] = ["", null];
    this.ranges.clear();
    this.apply();
  }

  /** Finds the rows that pass, and tells the listeners. */
  apply() {
    const { rows, statuses, columns } = this.study;
    const tests = this.words.toLowerCase().split(/\s+/).filter(Boolean).map((word) => this.testOfWord(word));
    if (this.status !== null) tests.push((row) => statuses[row] === this.status);
    for (const [column, [low, high]] of this.ranges) {
      const { values } = columns[column];
      tests.push((row) => values[row] >= low && values[row] <= high);
    }
    this.rows = rows.filter((row) => tests.every((test) => test(row)));
    for (const listener of this.listeners) listener();
  }

  /**
   * @param {string} word In lower case.
   * @returns {(row: number) => boolean}
   */
  testOfWord(word) {
    const { columns, ids } = this.study;
    const texts = columns.flatMap(({ labels, values }) =>
      labels ? [{ values, hasWord: labels.map((label) => label.toLowerCase().includes(word)) }] : []);
    const id = Number(word);
    return (row) => ids[row] === id || texts.some(({ values, hasWord }) => hasWord[values[row]]);
  }
}
