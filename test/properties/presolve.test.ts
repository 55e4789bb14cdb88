// Problems that presolve reduces. Multipliers and certificates must come back for the whole problem.
import { describe } from 'vitest';
import { disc, testAnswer } from './solving.js';

const FREE = Infinity;

describe('fixed variables', () => {
  // On the circle of radius 5 at (4, 3), z = soc · (0.8, 0.6), and r₀ = 0 gives z₀ = 1.
  const fixedInDisc = { socConstraints: [disc(5)], lb: [-FREE, 3], ub: [FREE, 3] };
  const onCircle = { soc: [1.25], socvec: [1, 0.75] };

  testAnswer(
    'one that would rather fall',
    { ...fixedInDisc, f: [-1, 0] },
    { exitflag: 1, fval: -4, x: [4, 3], lambda: { ...onCircle, upperMinusLower: [0, -0.75] } },
  );
  testAnswer(
    'one that would rather rise',
    { ...fixedInDisc, f: [-1, -2] },
    { exitflag: 1, fval: -10, x: [4, 3], lambda: { ...onCircle, upperMinusLower: [0, 1.25] } },
  );
  testAnswer(
    'all of them',
    { f: [2, -3], socConstraints: [disc(6)], Aineq: [[1, 1]], bineq: [8], lb: [4, 3], ub: [4, 3] },
    {
      exitflag: 1,
      fval: -1,
      x: [4, 3],
      lambda: { soc: [0], ineqlin: [0], upperMinusLower: [-2, 3] },
    },
  );
  testAnswer(
    'all of them, against a row',
    { f: [1, 1], Aineq: [[1, 1]], bineq: [1], lb: [1, 1], ub: [1, 1] },
    { exitflag: -2, certificate: { ineqlin: [1], upperMinusLower: [-1, -1] } },
  );
  testAnswer(
    'one outside a cone',
    { ...fixedInDisc, f: [1, 0], socConstraints: [disc(2)] },
    { exitflag: -2 },
  );
  testAnswer(
    'one beside a ray',
    { f: [-1, 5, 0], Aeq: [[1, 1, -2]], beq: [1], lb: [0, 3, 0], ub: [FREE, 3, FREE] },
    { exitflag: -3, certificate: [1, 0, 0.5] },
  );
  testAnswer(
    'crossed bounds',
    { f: [1, 1], lb: [0, 3], ub: [FREE, 1] },
    { exitflag: -2, certificate: { lower: [0, 0.5], upper: [0, 0.5] } },
  );
});

describe('empty rows', () => {
  const inDisc = { f: [-3, -4], socConstraints: [disc(5)] };

  testAnswer(
    'that hold',
    {
      ...inDisc,
      Aineq: [
        [0, 0],
        [0, 0],
      ],
      bineq: [1, 0],
      Aeq: [[0, 0]],
      beq: [0],
    },
    { exitflag: 1, fval: -25, x: [3, 4], lambda: { soc: [5], socvec: [3, 4] } },
  );
  testAnswer(
    'a row with no limit before one that binds',
    {
      f: [-1, -1],
      Aineq: [
        [5, 1],
        [1, 2],
        [2, 1],
      ],
      bineq: [FREE, 3, 3],
    },
    { exitflag: 1, fval: -2, x: [1, 1], lambda: { ineqlin: [0, 1 / 3, 1 / 3] } },
  );
  testAnswer(
    '0 ≤ −2',
    { f: [1, 1], Aineq: [[0, 0]], bineq: [-2] },
    { exitflag: -2, certificate: { ineqlin: [0.5] } },
  );
  testAnswer(
    '0 = 4',
    { f: [1, 1], Aeq: [[0, 0]], beq: [4] },
    { exitflag: -2, certificate: { eqlin: [-0.25] } },
  );
});

describe('singleton rows', () => {
  testAnswer(
    'tighter than the bound',
    { f: [-1], Aineq: [[2]], bineq: [6], ub: [10] },
    { exitflag: 1, fval: -3, x: [3], lambda: { ineqlin: [0.5], upper: [0] } },
  );
  testAnswer(
    'looser than the bound',
    { f: [-1], Aineq: [[2]], bineq: [6], ub: [2] },
    { exitflag: 1, fval: -2, x: [2], lambda: { ineqlin: [0], upper: [1] } },
  );
  testAnswer(
    'the tightest of three, with a negative coefficient',
    { f: [1], Aineq: [[-1], [-4], [-2]], bineq: [0, -8, -2] },
    { exitflag: 1, fval: 2, x: [2], lambda: { ineqlin: [0, 0.25, 0], lower: [0] } },
  );
  testAnswer(
    'an equality on a variable of a cone',
    { f: [-1, 0], socConstraints: [disc(5)], Aeq: [[0, 2]], beq: [6] },
    {
      exitflag: 1,
      fval: -4,
      x: [4, 3],
      lambda: { eqlin: [-0.375], soc: [1.25], lower: [0, 0], upper: [0, 0] },
    },
  );
  testAnswer(
    'two that pin a variable',
    {
      f: [-1, 0],
      socConstraints: [disc(5)],
      Aineq: [
        [0, 2],
        [0, -1],
      ],
      bineq: [6, -3],
    },
    { exitflag: 1, fval: -4, x: [4, 3], lambda: { soc: [1.25], lower: [0, 0], upper: [0, 0] } },
  );

  const chain = {
    f: [1, 2, 3],
    Aeq: [
      [1, 0, 0],
      [1, 1, 0],
      [0, 1, 1],
    ],
    beq: [1, 3, 5],
  };
  testAnswer('each uncovered by the last', chain, {
    exitflag: 1,
    fval: 14,
    x: [1, 2, 3],
    lambda: { eqlin: [-2, 1, -3] },
  });
  testAnswer(
    'a chain that ends outside a bound',
    { ...chain, ub: [FREE, FREE, 2] },
    { exitflag: -2, certificate: { eqlin: [-1, 1, -1], upper: [0, 0, 1] } },
  );
  testAnswer(
    'against a bound',
    { f: [1], Aineq: [[2]], bineq: [2], lb: [3] },
    { exitflag: -2, certificate: { ineqlin: [0.25], lower: [0.5] } },
  );
  testAnswer(
    'against each other',
    { f: [1], Aineq: [[2], [-1]], bineq: [2, -3] },
    { exitflag: -2, certificate: { ineqlin: [0.25, 0.5] } },
  );
  testAnswer(
    'in a conflict that the loop must find',
    {
      f: [1, 1],
      socConstraints: [disc(1)],
      Aineq: [
        [-2, 0],
        [0, -4],
      ],
      bineq: [-1.6, -3.2],
    },
    { exitflag: -2, certificate: { lower: [0, 0], upper: [0, 0] } },
  );
});

describe('duplicate rows', () => {
  const corner = { f: [-2, -1], lb: [0, 0] };

  testAnswer(
    'the later is tighter',
    {
      ...corner,
      Aineq: [
        [1, 1],
        [2, 2],
      ],
      bineq: [4, 6],
    },
    { exitflag: 1, fval: -6, x: [3, 0], lambda: { ineqlin: [0, 1], lower: [0, 1] } },
  );
  testAnswer(
    'the earlier is tighter',
    {
      ...corner,
      Aineq: [
        [1, 1],
        [2, 2],
      ],
      bineq: [3, 8],
    },
    { exitflag: 1, fval: -6, x: [3, 0], lambda: { ineqlin: [2, 0], lower: [0, 1] } },
  );
  testAnswer(
    'identical',
    {
      ...corner,
      Aineq: [
        [1, 1],
        [1, 1],
        [1, 1],
      ],
      bineq: [3, 3, 3],
    },
    { exitflag: 1, fval: -6, x: [3, 0], lambda: { lower: [0, 1] } },
  );
  testAnswer(
    'opposite, leaving a strip',
    {
      f: [2, 1],
      lb: [0, 0],
      Aineq: [
        [1, 1],
        [-2, -2],
      ],
      bineq: [5, -6],
    },
    { exitflag: 1, fval: 3, x: [0, 3], lambda: { ineqlin: [0, 0.5], lower: [1, 0] } },
  );
  testAnswer(
    'equalities that agree',
    {
      ...corner,
      Aeq: [
        [1, 1],
        [-3, -3],
      ],
      beq: [3, -9],
    },
    { exitflag: 1, fval: -6, x: [3, 0], lambda: { lower: [0, 1] } },
  );
  testAnswer(
    'an inequality beside an equality',
    { ...corner, Aineq: [[2, 2]], bineq: [7], Aeq: [[1, 1]], beq: [3] },
    { exitflag: 1, fval: -6, x: [3, 0], lambda: { ineqlin: [0], eqlin: [2], lower: [0, 1] } },
  );
  testAnswer(
    'nearly parallel, and both binding',
    {
      f: [-2, -2.01],
      Aineq: [
        [1, 1],
        [1, 1.01],
      ],
      bineq: [2, 2.01],
    },
    { exitflag: 1, fval: -4.01, x: [1, 1], lambda: { ineqlin: [1, 1] } },
  );
  testAnswer(
    'equalities that disagree',
    {
      f: [1, 1],
      Aeq: [
        [1, 1],
        [2, 2],
      ],
      beq: [1, 4],
    },
    { exitflag: -2, certificate: { eqlin: [1, -0.5] } },
  );
  testAnswer(
    'opposite, leaving nothing',
    {
      f: [1, 1],
      Aineq: [
        [1, 1],
        [-2, -2],
      ],
      bineq: [1, -4],
    },
    { exitflag: -2, certificate: { ineqlin: [1, 0.5] } },
  );
  testAnswer(
    'an inequality against an equality',
    { f: [1, 1], Aineq: [[2, 2]], bineq: [4], Aeq: [[1, 1]], beq: [3] },
    { exitflag: -2, certificate: { ineqlin: [0.5], eqlin: [-1] } },
  );
});

describe.each([1e8, 1e12, 1e20, 1e30])('limits of %s', (huge) => {
  const inDisc = { f: [-3, -4], socConstraints: [disc(5)] };
  const box = { lb: [-huge, -huge], ub: [huge, huge] };

  testAnswer(
    'idle bounds',
    { ...inDisc, ...box },
    { exitflag: 1, fval: -25, x: [3, 4], lambda: { soc: [5], lower: [0, 0], upper: [0, 0] } },
  );
  testAnswer(
    'an idle row',
    { ...inDisc, Aineq: [[1, 2]], bineq: [huge] },
    { exitflag: 1, fval: -25, x: [3, 4], lambda: { soc: [5], ineqlin: [0] } },
  );
  testAnswer(
    'idle bounds beside a conflict',
    { ...inDisc, ...box, Aineq: [[-1, -1]], bineq: [-8] },
    { exitflag: -2 },
  );
  testAnswer(
    'a bound that is all that stops a ray',
    { f: [-1, 0], Aineq: [[1, -2]], bineq: [0], lb: [0, 0], ub: [FREE, huge] },
    { exitflag: 1, fval: -2 * huge, x: [2 * huge, huge], lambda: { ineqlin: [1], upper: [0, 2] } },
  );
});

describe('parallel columns', () => {
  // ‖(x⁺ − x⁻) − (−3, …, −3)‖ over nine rows is 3 |x + 3|, which outweighs the cost |x|.
  const nine = <T>(value: T) => Array.from({ length: 9 }, () => value);
  testAnswer(
    'a split variable with a cost on each half',
    {
      f: [1, 1, 1],
      lb: [0, 0, -FREE],
      socConstraints: [{ A: nine([1, -1, 0]), b: nine(-3), d: [0, 0, 1], gamma: 0 }],
    },
    { exitflag: 1, fval: 3, x: [0, 3, 0], lambda: { lower: [2, 0, 0], soc: [1] } },
  );
  testAnswer(
    'with parallel costs, both at their bounds',
    { f: [-1, -2, -0.5], Aineq: [[1, 2, 1]], bineq: [9], lb: [0, 0, 0], ub: [1, 3, 5] },
    { exitflag: 1, fval: -8, x: [1, 3, 2], lambda: { ineqlin: [0.5], upper: [0.5, 1, 0] } },
  );
});

describe('variables in no constraint', () => {
  const socConstraints = [disc(5, [0, 0], 3)];

  testAnswer('with no cost', { f: [-3, -4, 0], socConstraints }, { exitflag: 1, fval: -25 });
  testAnswer(
    'held by a bound',
    { f: [-3, -4, -2], socConstraints, ub: [FREE, FREE, 7] },
    { exitflag: 1, fval: -39, x: [3, 4, 7], lambda: { soc: [5], upper: [0, 0, 2] } },
  );
  testAnswer(
    'held by nothing',
    { f: [-3, -4, 2], socConstraints },
    { exitflag: -3, certificate: [0, 0, -0.5] },
  );
});

describe('a bound beside a huge opposite one', () => {
  testAnswer(
    'is not taken for implied',
    {
      f: [-2, -1, 0],
      Aineq: [[1, 1, 0]],
      bineq: [5],
      socConstraints: [
        {
          A: [
            [0, 1, 0],
            [0, 0, 1],
          ],
          b: [0, 0],
          d: [0, 0, 0],
          gamma: -9,
        },
      ],
      lb: [-1e18, 0, -FREE],
      ub: [1, FREE, FREE],
    },
    { exitflag: 1, fval: -6 },
  );
});
