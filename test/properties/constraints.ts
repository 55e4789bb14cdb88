// Restates every constraint as "these affine rows lie in this set", sharing no code with the package.

/** The function Σ coefficient · x[column] − constant. */
export interface Row {
  terms: [column: number, coefficient: number][];
  constant: number;
}

export interface Constraint {
  name: string;
  /** In a cone, the first row is at least the norm of the others. An inequality is a cone of one row. */
  set: 'zero' | 'cone';
  rows: Row[];
  multipliers(lambda: Multipliers): number[];
}

type Numbers = ArrayLike<number>;
export type Multipliers = Record<
  'lower' | 'upper' | 'ineqlin' | 'eqlin' | 'soc' | 'socvec',
  Numbers
>;

/** Matrices are arrays of rows or sparse. */
export interface CheckedProblem {
  f: Numbers;
  H?: unknown;
  offset?: number;
  socConstraints?: { A: unknown; b: unknown; d: unknown; gamma: number }[];
  Aineq?: unknown;
  bineq?: Numbers;
  Aeq?: unknown;
  beq?: Numbers;
  lb?: Numbers;
  ub?: Numbers;
}

export function entriesOf(matrix: unknown): [row: number, column: number, value: number][] {
  if (Array.isArray(matrix) || matrix instanceof Float64Array) {
    const rows = (Array.isArray(matrix[0]) ? matrix : [matrix]) as number[][];
    return rows.flatMap((row, i) =>
      Array.from(row, (value, j): [number, number, number] => [i, j, value]),
    );
  }
  const { i, j, v } = JSON.parse(JSON.stringify(matrix)) as Record<'i' | 'j' | 'v', number[]>;
  return v.map((value, k) => [i[k], j[k], value]);
}

/** The rows of `constants − matrix · x`. */
function slackRows(matrix: unknown = [], constants: Numbers = []): Row[] {
  const rows = Array.from(constants, (constant): Row => ({ terms: [], constant: -constant }));
  for (const [i, j, value] of entriesOf(matrix)) rows[i].terms.push([j, -value]);
  return rows;
}

export function constraintsOf(problem: CheckedProblem): Constraint[] {
  const single = (field: keyof Multipliers, rows: Row[]) =>
    rows.map((row, i): Constraint => ({
      name: `${field}[${i}]`,
      set: field === 'eqlin' ? 'zero' : 'cone',
      rows: [row],
      multipliers: (lambda) => [lambda[field][i]],
    }));
  const bounds = (limits: Numbers | undefined, sign: number) =>
    Array.from(problem.f, (_, j): Row => {
      return { terms: [[j, sign]], constant: limits ? sign * limits[j] : -Infinity };
    });

  let rowsSoFar = 0;
  const cones = (problem.socConstraints ?? []).map(({ A, b, d, gamma }, i): Constraint => {
    const tail = slackRows(A, b as Numbers);
    const head: Row = { terms: entriesOf(d).map(([r, c, v]) => [r + c, v]), constant: gamma };
    const first = rowsSoFar;
    rowsSoFar += tail.length;
    return {
      name: `soc[${i}]`,
      set: 'cone',
      rows: [head, ...tail],
      multipliers: (lambda) => [lambda.soc[i], ...tail.map((_, k) => lambda.socvec[first + k])],
    };
  });

  return [
    ...single('lower', bounds(problem.lb, 1)),
    ...single('upper', bounds(problem.ub, -1)),
    ...single('ineqlin', slackRows(problem.Aineq, problem.bineq)),
    ...single('eqlin', slackRows(problem.Aeq, problem.beq)),
    ...cones,
  ];
}
