// What a result says about each constraint and variable, for the table that explains its verdict.
import type { Multipliers, Result, StoredProblem } from '../index.js';
import { type Constraint, constraintsOf, labelOf, slackAt, variableName } from './constraints.js';
import type { Entry, Findings } from './listing.js';
import type { Typed } from './notation/read.js';

/** An interior point gives everything some weight. Less than this share of the largest is noise. */
const NEGLIGIBLE_SHARE = 1e-6;

export function findingsInModel({ model, constraints }: Typed, result: Result): Findings {
  const { conflicts, runaways, value, dual } = model.solutionOf(result);
  return {
    conflicts: () =>
      conflicts.map(({ name, weight }) => ({
        label: () => constraints.get(name)?.label ?? { name },
        value: weight,
      })),
    runaways: () =>
      runaways.map(({ name, weight, direction }) => ({
        label: () => ({ name }),
        value: direction * weight,
      })),
    standings: () =>
      [...constraints.values()].map(({ constraint, label }) => {
        const [left, right] = [constraint.left, constraint.right].map(
          (side) => value(side) as number,
        );
        const slack = { '<=': right - left, '>=': left - right, '=': -Math.abs(left - right) }[
          constraint.relation
        ];
        return {
          label: () => label,
          value: dual(constraint),
          slack,
          size: Math.max(Math.abs(left), Math.abs(right)),
        };
      }),
  };
}

/** `x` is the result's point, flat. */
export function findingsInMatrices(
  problem: StoredProblem,
  { lambda, certificate }: Result<unknown>,
  x: Float64Array | null,
): Findings {
  const { names } = problem;
  const entry = (item: Constraint, value: number): Entry => ({
    label: () => labelOf(item, names),
    value,
  });
  return {
    conflicts() {
      const all = [...constraintsOf(problem)];
      if (certificate === null) {
        return all
          .filter(({ constants, first }) => !Number.isFinite(constants[first]))
          .map((item) => entry(item, 1));
      }
      const weights = certificate as Multipliers;
      const weightOf = ({ kind, index }: Constraint): number => {
        const isBound = kind === 'lower' || kind === 'upper';
        // Where both of a variable's bounds have weight, only the difference counts, unless they cross.
        const cancels = isBound && problem.lb[index] <= problem.ub[index];
        return (
          weights[kind][index] -
          (cancels ? Math.min(weights.lower[index], weights.upper[index]) : 0)
        );
      };
      // A row in large units matters with a small weight, so noise is judged on the weighted row.
      return significant(all, (item) => weightOf(item) * largestCoefficient(item)).map((item) =>
        entry(item, weightOf(item)),
      );
    },
    runaways: () =>
      significant([...(certificate as Float64Array).entries()], ([, rate]) => rate).map(
        ([index, value]) => ({
          label: () => ({ name: variableName(index, names) }),
          value,
        }),
      ),
    *standings() {
      if (x === null || lambda === null) return;
      for (const item of constraintsOf(problem))
        yield { ...entry(item, lambda[item.kind][item.index]), ...slackAt(item, x) };
    },
  };
}

function significant<Item>(items: Item[], sizeOf: (item: Item) => number): Item[] {
  const largest = items.reduce((most, item) => Math.max(most, Math.abs(sizeOf(item))), 0);
  return items.filter((item) => Math.abs(sizeOf(item)) > NEGLIGIBLE_SHARE * largest);
}

function largestCoefficient({
  matrix: { start, value },
  constants,
  first,
  end,
}: Constraint): number {
  let largest = 0;
  for (let k = start[first]; k < start[end]; k++) largest = Math.max(largest, Math.abs(value[k]));
  return largest || Math.abs(constants[first]);
}
