// The exit message of a repair. The solver's own advice could name slacks, which the caller never wrote.
import type { Result } from '../types.js';

/** As many as the default tolerances vouch for. */
const DIGITS = 6;

export function exitMessage(
  { exitflag, output }: Result,
  total: number | null,
  isLeast: boolean,
): string {
  if (exitflag === -2) return 'No repair exists: no point satisfies the constraints that are kept.';
  const stage = isLeast ? 'the best answer' : 'the least violation';
  const verdict =
    exitflag === -7 || exitflag === -10
      ? `The search for ${stage} stalled. Try looser tolerances, or weights and data of sizes closer to 1.`
      : output.message;
  if (total === null || (isLeast && total === 0)) return verdict;
  if (!isLeast) return `The violation is not proven to be the least. ${verdict}`;
  return `The constraints were loosened by a total of ${Number(total.toPrecision(DIGITS))}. ${verdict}`;
}
