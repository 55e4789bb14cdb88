// A cone ‖e‖² ≤ p·q loses digits as p and q grow apart. Where both are numbers, the compiler evens
// them out. In a repair p holds a slack, so its size has to come from a trial solve.
import {
  coneprogAsync,
  type Options,
  type ResultWithPoint,
  type SparseMatrix,
} from '../../index.js';
import type { Compiled } from '../lowering/Compiled.js';
import { tripletsOf } from '../shapes/Data.js';

/** A cone that carries less than this share of the sum does not bind, so its p could be anything. */
const BINDING_SHARE = 1e-4;
/** Factors this far from balance cost two digits, which is not worth another trial. */
const NEAR_ENOUGH = 10;

/** Σⱼ aⱼxⱼ over the last row of a matrix. */
function lastRowTimes(matrix: SparseMatrix, x: Float64Array): number {
  const { i, j, v } = tripletsOf(matrix);
  let sum = 0;
  for (let k = v.length - 1; k >= 0 && i[k] === matrix.rows - 1; k--) sum += v[k] * x[j[k]];
  return sum;
}

/** The `balances` that suit the least repair of `compiled`, or null if its own will do. */
export async function betterBalances(
  compiled: Compiled,
  prices: Float64Array,
  options: Options,
): Promise<Float64Array | null> {
  const { form, problem } = compiled;
  const blocks = form.blocks.filter(({ kind, limit }) => kind === 'squares' && !limit.isConstant);
  if (blocks.length === 0) return null;
  const trial = await coneprogAsync({
    ...problem,
    f: prices,
    H: null,
    offset: 0,
    sense: 'min',
    options: { ...options, Display: 'off', OutputFcn: null },
  });
  if (trial.x === null) return null;
  const balances =
    compiled.statement.balances?.slice() ?? new Float64Array(form.counts.cones).fill(1);
  let hasChanged = false;
  for (const { first, count } of blocks) {
    for (let cone = first; cone < first + count; cone++) {
      const imbalance = imbalanceOf(compiled, cone, prices, trial);
      if (imbalance < NEAR_ENOUGH && imbalance > 1 / NEAR_ENOUGH) continue;
      balances[cone] *= imbalance;
      hasChanged = true;
    }
  }
  return hasChanged ? balances : null;
}

/** √(p/q) for the cone ‖(2e, p − q)‖ ≤ p + q, or 1 where the trial does not show it. */
function imbalanceOf(
  { problem }: Compiled,
  cone: number,
  prices: Float64Array,
  { x, fval, lambda }: ResultWithPoint,
): number {
  const { A, b, d, gamma } = problem.socConstraints[cone];
  const [rows, head] = [A as SparseMatrix, d as SparseMatrix];
  const sum = lastRowTimes(head, x) - gamma;
  const difference = lastRowTimes(rows, x) - (b as ArrayLike<number>)[rows.rows - 1];
  // The smaller factor is lost in the rounding of the larger, once they are 16 digits apart.
  const least = Number.EPSILON * sum;
  const [p, q] = [Math.max(sum + difference, least), Math.max(sum - difference, least)];
  const hasOnlySlacks = tripletsOf(head).j.every((column) => prices[column] > 0);
  const binds = lambda.soc[cone] * Math.min(p, q) > BINDING_SHARE * fval;
  return (hasOnlySlacks || binds) && sum > 0 ? Math.sqrt(p / q) : 1;
}
