// The sets that a constraint's rows v = Ax − b must lie in.

export interface ConeGeometry {
  /** Whether it has one row, so that Gaussian elimination applies. */
  readonly isLinear: boolean;
  /** How far the rows `first` to `end - 1` of v are outside. Negative inside. */
  violation(v: Float64Array, first: number, end: number): number;
  /** The shortest step s that brings v + s·dv inside from outside. Not finite if none does. */
  stepInside(v: Float64Array, dv: Float64Array, first: number, end: number): number;
}

const stepToZero: ConeGeometry['stepInside'] = (v, dv, row) => -v[row] / dv[row];

export const ZERO: ConeGeometry = {
  isLinear: true,
  violation: (v, row) => Math.abs(v[row]),
  stepInside: stepToZero,
};

export const NONNEGATIVE: ConeGeometry = {
  isLinear: true,
  violation: (v, row) => -v[row],
  stepInside: stepToZero,
};

export const SECOND_ORDER: ConeGeometry = {
  isLinear: false,
  violation: (v, head, end) => Math.sqrt(dot(v, v, head + 1, end)) - v[head],
  stepInside(v, dv, head, end) {
    // The roots of a s² + 2 b s + c = head² − ‖tail‖², the smaller first.
    const form = (p: Float64Array, q: Float64Array): number =>
      p[head] * q[head] - dot(p, q, head + 1, end);
    const [a, b, c] = [form(dv, dv), form(v, dv), form(v, v)];
    const q = -b - (b < 0 ? -1 : 1) * Math.sqrt(b * b - a * c);
    return [c / q, q / a].find((step) => v[head] + step * dv[head] >= 0) ?? NaN;
  },
};

function dot(p: Float64Array, q: Float64Array, first: number, end: number): number {
  let sum = 0;
  for (let row = first; row < end; row++) sum += p[row] * q[row];
  return sum;
}
