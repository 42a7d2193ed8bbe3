// Numbers as people should read them, and ranges of numbers.

/**
 * With the digits that it has, but without what arithmetic leaves in the last ones.
 * @param {number} value
 */
export function formatNumber(value) {
  const size = Math.abs(value);
  const clean = Number.isInteger(value) ? value : Number(value.toPrecision(14));
  return size !== 0 && (size < 1e-4 || size >= 1e15) ? clean.toExponential().replace("e+", "e") : String(clean);
}

/**
 * @param {number} value
 * @param {number} digits
 */
export function formatDigits(value, digits) {
  return formatNumber(Number(value.toPrecision(digits)));
}

/**
 * An estimate keeps the digits in which the width of its 95% interval can be seen, as in `sonde result`.
 * @param {number} value
 * @param {number} width
 */
export function formatEstimate(value, width) {
  if (!(width > 0) || value === 0) return formatDigits(value, 4);
  const place = Math.floor(Math.log10(width / 10));
  return formatDigits(value, Math.min(10, Math.max(2, Math.floor(Math.log10(Math.abs(value))) - place + 1)));
}

/**
 * @param {number} lower
 * @param {number} upper
 */
export function formatInterval(lower, upper) {
  return `${formatEstimate(lower, upper - lower)} to ${formatEstimate(upper, upper - lower)}`;
}

/** @param {number} chance */
export function formatChance(chance) {
  if (chance < 0.01) return "under 1%";
  return chance > 0.99 ? "over 99%" : `${Math.round(100 * chance)}%`;
}

/** @param {number} count */
export function formatCount(count) {
  return count.toLocaleString("en");
}

/** @param {Value | null} value */
export function formatValue(value) {
  return typeof value === "number" ? formatNumber(value) : value || "";
}

/**
 * The least and the greatest of the finite numbers in some lists, or 0 and 1 if there are none.
 * @param {Iterable<Value | null>[]} lists
 * @returns {Point}
 */
export function extentOf(...lists) {
  let [least, greatest] = [Infinity, -Infinity];
  for (const list of lists) {
    for (const value of list) {
      if (typeof value !== "number" || !Number.isFinite(value)) continue;
      if (value < least) least = value;
      if (value > greatest) greatest = value;
    }
  }
  return least <= greatest ? [least, greatest] : [0, 1];
}

/**
 * @param {Point} ends The lower one first.
 * @param {number} value
 */
export function clampTo([low, high], value) {
  return Math.max(low, Math.min(high, value));
}

/**
 * Where a value lies among increasing ones, as a position that may be fractional. NaN beyond their ends.
 * @param {number[]} sorted
 * @param {number} value
 */
export function positionAmong(sorted, value) {
  const next = d3.bisectRight(sorted, value);
  if (sorted[next - 1] === value) return next - 1;
  return next - 1 + (value - sorted[next - 1]) / (sorted[next] - sorted[next - 1]);
}

/**
 * At most `most` of the items, evenly spread from the first to the last.
 * @template T
 * @param {T[]} items
 * @param {number} most
 */
export function evenSample(items, most) {
  if (items.length <= most) return items;
  return d3.range(most).map((i) => items[Math.round((i * (items.length - 1)) / (most - 1))]);
}
