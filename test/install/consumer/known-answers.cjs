// Solves two problems with known answers, using whichever copy of the package it is handed.
const assert = require('node:assert/strict');

// Prints the path of each binary that is loaded, so this file must come before the package.
const { dlopen } = process;
process.dlopen = (module, file) => (console.log(file), dlopen(module, file));

const TOLERANCE = 1e-5;
/** Large enough that CHOLMOD takes its supernodal path, so that the BLAS kernels really run. */
const DENSE_SIZE = 120;
const STEP_SOLVERS = /** @type {const} */ ([
  'augmented',
  'normal',
  'normal-dense',
  'prodchol',
  'schur',
]);

/**
 * @param {import('coneprog').Result} result
 * @param {number} expected
 */
function assertOptimum(result, expected) {
  assert.equal(result.exitflag, 1);
  const error = Math.abs(Number(result.fval) / expected - 1);
  assert.ok(error < TOLERANCE, `fval is ${result.fval}, not ${expected}`);
}

/** @param {Pick<typeof import('coneprog'), 'coneprog' | 'secondordercone'>} api */
exports.solveKnownAnswers = ({ coneprog, secondordercone }) => {
  const ellipse = [
    [1, 0, 0],
    [0, 0.5, 0],
  ];
  const small = coneprog({
    f: [-1, -2, 0],
    socConstraints: secondordercone(ellipse, [0, 0], [0, 0, 1], 0),
    ub: [Infinity, Infinity, 2],
    options: { Display: 'off' },
  });
  assertOptimum(small, -2 * Math.sqrt(17));

  // A reflection Q keeps lengths, so the least f'x with ‖Qx‖ ≤ 1 is −‖f‖.
  const f = Array.from({ length: DENSE_SIZE }, (_, i) => Math.sin(i + 1));
  const reflection = f.map((_, i) => f.map((_, j) => Number(i === j) - 2 / DENSE_SIZE));
  const socConstraints = secondordercone(reflection, [], [], -1);
  for (const LinearSolver of STEP_SOLVERS) {
    const dense = coneprog({ f, socConstraints, options: { Display: 'off', LinearSolver } });
    assertOptimum(dense, -Math.hypot(...f));
  }
};
