// The data that libs/views/src/report writes into the page, and the shapes that the modules share.
// A number that is missing, or that is blank in a map, is null.

/** Of a variable: a number, or the text of a label. */
type Value = number | string;
type Numbers = (number | null)[];

/** Numbers in `width` digits of base 64 each. data.js unpacks them. */
interface Packed {
  digits: string;
  width: number;
  first: number;
  exponent: number;
}

interface ColumnHead {
  name: string;
  role: "variable" | "output" | "note";
  /** Only for text. The values are then positions in this list. */
  labels?: string[];
  /** Only for a numeric variable. */
  bounds?: [number, number];
  log?: boolean;
  /** Only for an objective. */
  better?: "higher" | "lower" | "closer";
}

interface Report {
  name: string;
  goal: Goal;
  trials: {
    ids: Numbers | Packed;
    /** Each trial's place among the finished ones, from 1. */
    evaluations: Numbers | Packed;
    /** Positions in `statusNames`. */
    statuses: Numbers | Packed;
    statusNames: string[];
    /** The variables, the outputs and the notes. Everything else refers to them by their positions here. */
    columns: (ColumnHead & { values: Numbers | Packed })[];
  };
  progress?: Progress;
  model?: Model;
}

/** A value of an output that the goal names. A `rule` is a limit on an output that is known beforehand. */
interface GoalLine {
  kind: "limit" | "rule" | "threshold" | "target" | "worst";
  column: number;
  value: number;
  relation: "≥" | "≤" | "=";
}

interface Goal {
  lines: GoalLine[];
  /** The output to show first. */
  lead: number;
  /** Whether the answer is a part of the space. */
  hasArea: boolean;
  front?: Front;
  members?: Members;
  /** Only for a region. By variable, the two ends or the labels. Empty while there are none. */
  ranges?: Record<number, Value[] | undefined>;
}

/** Of the `count` members, all or an even sample. */
interface Front {
  count: number;
  measured: boolean;
  ids: number[];
  values: Record<number, number[] | undefined>;
}

interface Members {
  count: number;
  /** An estimate is the mean and the ends of its interval. */
  first: { name: string; estimate: [number, number, number]; probability: number }[];
}

interface Progress {
  kind: "best" | "hypervolume" | "accuracy";
  name: string;
  evaluations: number[];
  values: number[];
  note: string;
}

interface Model {
  /** The variables that can vary, the most important first. */
  ranked: number[];
  anchor: BasePoint;
  /** The points of the answer that no trial stands for. */
  untried: (Value | null)[][];
  checks: Check[];
  slices: Sweeping[];
  planes: Sweeping[];
  mixture?: Mixture;
  letters: Letters[];
  replies: Replies[];
}

/** The point through which a picture passes. A variable that does not exist there is null. */
interface BasePoint {
  name: string;
  point: (Value | null)[];
}

/** Of the `count` readings that were checked, all or an even sample. */
interface Check {
  column: number;
  importance: number[];
  count: number;
  ids: number[];
  measured: number[];
  predicted: number[];
  lower: number[];
  upper: number[];
}

interface Sweep {
  column: number;
  values: Value[];
  discrete: boolean;
  /** The number of labels for which there was no room. */
  omitted: number;
}

/** A modelled output has `sd` in a map, and `lower` and `upper` along a line. */
interface Layer {
  mean: Numbers;
  sd?: Numbers;
  lower?: Numbers;
  upper?: Numbers;
}

/** The model at the nodes of a line or a grid. In a grid, the first coordinate changes fastest. */
interface Survey {
  layers: Record<number, Layer | undefined>;
  /** The variables that differ from the base point, other than those of the sweeps. */
  moved: Record<number, (Value | null)[] | undefined>;
  /** Only if that is not the anchor. */
  base?: BasePoint;
  /** Only in the maps of an area: the probability of belonging to it. */
  chances?: Numbers;
}

interface Sweeping extends Survey {
  sweeps: Sweep[];
}

interface Mixture {
  components: number[];
  total: number;
  /** If not, no rule states it, but the candidates or the results reveal it. */
  ruled: boolean;
  triangles: Triangle[];
}

/**
 * At the node (i, j), the corners have their `least` and i, j and steps - i - j steps' shares of what is `free`.
 * The lists hold only the nodes at which i + j is at most `steps`.
 */
interface Triangle extends Survey {
  corners: number[];
  least: number[];
  free: number;
  steps: number;
}

interface Letters {
  column: number;
  output: number;
  letters: string[];
  positions: number[];
  /** The letter changes fastest. */
  means: Numbers;
  /** The number of positions for which there was no room. */
  omitted: number;
  sampled: number;
  candidates: number;
}

/** Every list but the sweeps has an entry for each of the `answered` positions in the leader's sweep. */
interface Replies {
  sweep: Sweep;
  answered: number[];
  /** Whether the leader's constraints hold at the reply. */
  allowed: boolean[];
  /** The leader's objective at the reply, and its ends over all plausible replies. */
  mean: number[];
  lower: number[];
  upper: number[];
  /** A plausible entry has "1" or "0" for each value of the follower's sweep. */
  followers: { sweep: Sweep; replies: Value[]; plausible: string[] }[];
}

// What the modules make of that.

/** NaN marks a missing value. */
interface Column extends ColumnHead {
  values: Float64Array;
  /** Kept by the function of that name. */
  spansDecades?: boolean;
}

/** A *row* is a position in `ids`, `evaluations`, `statuses` and each column's values. */
interface Study {
  name: string;
  goal: Goal;
  progress?: Progress;
  model?: Model;
  columns: Column[];
  rows: number[];
  ids: Float64Array;
  evaluations: Float64Array;
  statuses: Float64Array;
  statusNames: string[];
}

type Attributes = Record<string, string | number>;
type Point = [number, number];

/** Either a scale of numbers, or bands of equal width. */
type Axis = NumberAxis | { title: string; bands: Value[] };
interface NumberAxis {
  title: string;
  domain: Point;
  log?: boolean;
  whole?: boolean;
}

/** Gives the pixel of a value, or NaN if the axis has no place for it. */
type Place = (value: Value | null) => number;

/** The area inside a pair of axes, with its origin at the top left. */
interface Panel {
  group: SVGElement;
  width: number;
  height: number;
  x: Place;
  y: Place;
}

interface MarkStyle {
  shape: "dot" | "ring" | "cross" | "triangle" | "diamond" | "square";
  color: string;
  radius: number;
}

interface LineStyle {
  color: string;
  dashes?: string;
  width?: number;
}

interface LegendEntry {
  text: string;
  mark?: MarkStyle;
  line?: LineStyle;
  fill?: string;
  /** The path of some strokes in the colour of the line, within 26 by 14 pixels. */
  hatch?: string;
}

/** What hovering shows: a title, and pairs of a name and a value. */
interface Tip {
  title: string;
  facts: [string, string][];
}

/** Something that can be hovered over, at these pixels of its panel. */
interface Target {
  x: number;
  y: number;
  tip: () => Tip;
}
