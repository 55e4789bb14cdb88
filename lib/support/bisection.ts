/** The first place from `low` up to `high` whose number is at least `value`, or `high`. */
export function firstAtLeast(
  ascending: ArrayLike<number>,
  value: number,
  low: number,
  high: number,
): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
