// Says in the problem's own names why it is infeasible or unbounded.
import { readable } from '../display/readable.js';
import { printable } from '../display/printable.js';
import { type Matrix, type Multipliers, sparse, type StoredProblem } from '../index.js';

/** As many as fit on a screen with the summary. */
const MOST_SHOWN = 15;
/** An interior point gives everything some weight. Less than this share of the largest is noise. */
const NEGLIGIBLE_SHARE = 1e-6;
const WEIGHT_DIGITS = 3;

interface Entry {
  label: string;
  value: number;
  /** What it is ranked by. */
  size: number;
}

export function variableName({ names }: StoredProblem, index: number): string {
  return printable(names?.variables[index] ?? `x[${index}]`);
}

export function describeConflict(problem: StoredProblem, proof: Multipliers | null): string {
  const certificate = proof && withNetBounds(proof, problem);
  const { socConstraints, Aineq, bineq, Aeq, beq, lb, ub, names } = problem;
  const entries: Entry[] = [];
  // A row in large units matters with a small weight, so noise is judged on the weighted row.
  const add = (
    kind: keyof Multipliers,
    limits: Float64Array,
    scales: Float64Array | null,
    label: (index: number) => string,
  ): void => {
    const impossible = kind === 'lower' ? Infinity : -Infinity;
    limits.forEach((limit, index) => {
      const value = certificate ? certificate[kind][index] : Number(limit === impossible);
      const scale = certificate && scales ? scales[index] || Math.abs(limit) : 1;
      if (value !== 0)
        entries.push({ label: printable(label(index)), value, size: Math.abs(value) * scale });
    });
  };
  const coneScales = Float64Array.from(socConstraints, ({ A, d }) =>
    Math.max(largest(rowSizes(A)), largest(rowSizes(d))),
  );
  add(
    'soc',
    Float64Array.from(socConstraints, ({ gamma }) => gamma),
    coneScales,
    (k) => names?.cones[k] ?? `socConstraints[${k}]`,
  );
  add('ineqlin', bineq, rowSizes(Aineq), (k) => names?.inequalities[k] ?? `Aineq[${k}]`);
  add('eqlin', beq, rowSizes(Aeq), (k) => names?.equalities[k] ?? `Aeq[${k}]`);
  add('lower', lb, null, (j) => `${variableName(problem, j)} ≥ ${lb[j]}`);
  add('upper', ub, null, (j) => `${variableName(problem, j)} ≤ ${ub[j]}`);
  return table(
    certificate
      ? 'Added up with these weights, these constraints contradict each other:'
      : 'No number meets these infinite limits:',
    entries,
  );
}

/** An interior point weights both bounds of a variable. Unless they cross, only the excess matters. */
function withNetBounds(certificate: Multipliers, { lb, ub }: StoredProblem): Multipliers {
  const { lower, upper } = certificate;
  const net = (weight: number, j: number): number =>
    lb[j] > ub[j] ? weight : weight - Math.min(lower[j], upper[j]);
  return { ...certificate, lower: lower.map(net), upper: upper.map(net) };
}

export function describeRay(problem: StoredProblem, ray: Float64Array): string {
  const entries = Array.from(ray, (value, j) => ({
    label: variableName(problem, j),
    value,
    size: Math.abs(value),
  }));
  return table(
    'Changing these variables at these rates improves the objective without end:',
    entries,
  );
}

function table(title: string, entries: Entry[]): string {
  const least = NEGLIGIBLE_SHARE * largest(entries.map(({ size }) => size));
  const ranked = entries.filter(({ size }) => size > least).sort((a, b) => b.size - a.size);
  const shown = ranked.slice(0, MOST_SHOWN);
  const width = largest(shown.map(({ label }) => label.length));
  const lines = shown.map(
    ({ label, value }) => `  ${label.padEnd(width)}  ${readable(value, WEIGHT_DIGITS)}`,
  );
  if (ranked.length > shown.length)
    lines.push(
      `  and ${(ranked.length - shown.length).toLocaleString('en')} more; --out saves the whole certificate`,
    );
  return [title, ...lines].join('\n');
}

/** The largest entry of each row. */
function rowSizes(matrix: Matrix): Float64Array {
  const { rows, i, v } = sparse(matrix).toJSON();
  const sizes = new Float64Array(rows);
  v.forEach((value, k) => (sizes[i[k]] = Math.max(sizes[i[k]], Math.abs(value))));
  return sizes;
}

function largest(values: Iterable<number>): number {
  let most = 0;
  for (const value of values) most = Math.max(most, value);
  return most;
}
