// The kinds of constraint that may give way. Whatever is not listed here is always kept.
import type { FlatProblem } from '../input/FlatProblem.js';
import type { Loosening } from './Loosening.js';
import { rowTimes } from './rows.js';

export type KindName = 'ineqlin' | 'eqlin' | 'soc' | 'lower' | 'upper';

export type ByKind = Record<KindName, Float64Array>;

export interface Constraints {
  readonly count: number;
  /** Gives constraint i its slack. An infinite limit gets none: no amount would change it. */
  loosen(i: number, price: number, into: Loosening): void;
  /** By how much x violates constraint i; negative where it has room. */
  excess(i: number, x: Float64Array): number;
  /** How far a constraint has given way, from its first slack on. Without this, it is that slack. */
  given?(slack: number, x: Float64Array): number;
}

interface Kind {
  readonly name: KindName;
  readonly defaultWeight: number;
  /** What there is one of for each weight, as messages say it. */
  readonly each: string;
  readonly of: (problem: FlatProblem) => Constraints;
}

export const KINDS: readonly Kind[] = [
  { name: 'ineqlin', defaultWeight: 1, each: 'row of Aineq', of: inequalities },
  { name: 'eqlin', defaultWeight: 1, each: 'row of Aeq', of: equalities },
  { name: 'soc', defaultWeight: 1, each: 'cone', of: cones },
  { name: 'lower', defaultWeight: Infinity, each: 'variable', of: (p) => bounds(p, 'lower') },
  { name: 'upper', defaultWeight: Infinity, each: 'variable', of: (p) => bounds(p, 'upper') },
];

/** a'x − s ≤ b */
function inequalities({ A, b }: FlatProblem): Constraints {
  return {
    count: b.length,
    loosen(i, price, into) {
      if (Number.isFinite(b[i])) into.A.add(i, into.slack(price), -1);
    },
    excess: (i, x) => rowTimes(A, i, x) - b[i],
  };
}

/** a'x − s⁺ + s⁻ = b */
function equalities({ Aeq, beq }: FlatProblem): Constraints {
  return {
    count: beq.length,
    loosen(i, price, into) {
      into.Aeq.add(i, into.slack(price), -1);
      into.Aeq.add(i, into.slack(price), 1);
    },
    excess: (i, x) => Math.abs(rowTimes(Aeq, i, x) - beq[i]),
    given: (slack, x) => Math.abs(x[slack] - x[slack + 1]),
  };
}

/** ‖Ax − b‖ ≤ d'x − γ + s */
function cones({ cones: { sizes, matrix, constants } }: FlatProblem): Constraints {
  const heads = new Int32Array(sizes.length + 1);
  sizes.forEach((size, i) => (heads[i + 1] = heads[i] + size));
  return {
    count: sizes.length,
    loosen(i, price, into) {
      into.cones.add(heads[i], into.slack(price), 1);
    },
    excess(i, x) {
      const at = (row: number): number => rowTimes(matrix, row, x) - constants[row];
      let squares = 0;
      for (let row = heads[i] + 1; row < heads[i + 1]; row++) squares += at(row) ** 2;
      return Math.sqrt(squares) - at(heads[i]);
    },
  };
}

/** ±x − s ≤ ±bound, as a row in place of the bound. */
function bounds({ f, lb, ub }: FlatProblem, side: 'lower' | 'upper'): Constraints {
  const [limits, sign] = side === 'lower' ? [lb, -1] : [ub, 1];
  return {
    count: f.length,
    loosen(j, price, into) {
      if (!Number.isFinite(limits[j])) return;
      const row = into.rowForBound(side, j, sign * limits[j]);
      into.A.add(row, j, sign);
      into.A.add(row, into.slack(price), -1);
    },
    excess: (j, x) => sign * (x[j] - limits[j]),
  };
}
