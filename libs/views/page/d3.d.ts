// The part of D3 5 that the report uses. Debian has no types for it.

declare namespace d3 {
  interface Scale {
    (value: number): number;
    domain(domain: number[]): this;
    range(range: number[]): this;
    clamp(clamp: boolean): this;
    invert(pixel: number): number;
    ticks(count: number): number[];
  }
  function scaleLinear(): Scale;
  function scaleLog(): Scale;

  function range(count: number): number[];
  function ticks(start: number, stop: number, count: number): number[];
  function bisectRight(sorted: number[], value: number): number;

  interface Line {
    (points: Point[]): string | null;
    defined(test: (point: Point) => boolean): this;
  }
  function line(): Line;

  /** Each item is an x, and the two values of y. */
  interface Area {
    (spans: number[][]): string | null;
    defined(test: (span: number[]) => boolean): this;
    y0(get: (span: number[]) => number): this;
    y1(get: (span: number[]) => number): this;
  }
  function area(): Area;

  interface Contours {
    size(size: Point): this;
    smooth(smooth: boolean): this;
    contour(values: number[], threshold: number): { coordinates: Point[][][] };
  }
  function contours(): Contours;

  function interpolateViridis(share: number): string;
  function interpolateBlues(share: number): string;
  function interpolatePurples(share: number): string;
  function rgb(color: string): { r: number; g: number; b: number };
  function lab(color: string): { l: number };

  interface Selection {
    node(): Element;
  }
  function select(element: Element): Selection;

  interface Brush {
    (group: Selection): void;
    extent(corners: [Point, Point]): this;
    on(type: "end", listener: () => void): this;
    move(group: Selection, pixels: Point): void;
  }
  function brushY(): Brush;
  /** The event that a listener is handling. */
  const event: { selection: Point | null };
}
