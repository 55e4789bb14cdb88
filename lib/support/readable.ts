/** The default tolerances make about this many digits true. */
const DIGITS = 6;
/** Enough to compare two solvers, or two tolerances. */
export const OBJECTIVE_DIGITS = 8;
const [SMALLEST_PLAIN, LARGEST_PLAIN] = [1e-4, 1e9];

/** A number for people to read. JSON turns infinities and NaN into null. */
export function readable(value: number | null, digits = DIGITS): string {
  if (value === null || !Number.isFinite(value)) return '–';
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size === 0 || (size >= SMALLEST_PLAIN && size < LARGEST_PLAIN)
    ? String(rounded)
    : rounded.toExponential();
}
