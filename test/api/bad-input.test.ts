import { coneprog, secondordercone, sparse } from 'coneprog';
import * as mathjs from 'mathjs';
import { describe, expect, test, vi } from 'vitest';
import { disc, everyField, expectError, QUIET } from './problems.js';

const holey = Object.assign(new Array(3), { 0: 1, 2: 1 });
const cyclic: unknown[] = [];
cyclic.push(cyclic, cyclic);
const good = everyField().socConstraints[0];
const sparseCone = { A: sparse(good.A), b: good.b, d: sparse(good.d), gamma: 0 };
const triplets = { rows: 1, cols: 3, i: [0, 0], j: [0, 2], v: [1, 1] };
const columns = { rows: 1, cols: 3, colPtr: [0, 1, 1, 2], rowIdx: [0, 0], values: [1, 1] };

describe('bad input is named, with its place, before any solving', () => {
  test.each<[string, object]>([
    ['f is missing or empty', { f: undefined }],
    ['f is missing or empty', { f: [] }],
    ['f[1] is NaN', { f: [1, NaN, 1] }],
    ['f[2] is Infinity, but must be a finite number', { f: [1, 1, Infinity] }],
    ["f[0] is the string '1'", { f: ['1', 1, 1] }],
    ['f[0] is null', { f: [null, 1, 1] }],
    ['f[0] is true', { f: [true, 1, 1] }],
    ['f[1] is missing', { f: holey }],
    ['f[1] is an array', { f: [1, [1], 1] }],
    ['f[0] is a BigInt', { f: new BigInt64Array(3) }],
    ["f is the string '123'", { f: '123' }],
    ['f is a binary array (DataView)', { f: new DataView(new ArrayBuffer(24)) }],
    ['f is an object', { f: new Set([1, 2, 3]) }],
    ['f is an object', { f: { 0: 1, 2: 1 } }],
    ['f[0][0][0] is an array', { f: [[[[1]]]] }],
    [
      'Aineq[1] has 2 entries, but row 0 has 3',
      {
        Aineq: [
          [1, 2, 3],
          [1, 2],
        ],
      },
    ],
    ['Aineq[1] is 4, but must be a row', { Aineq: [[1, 2, 3], 4] }],
    ['Aineq[1][1] is missing', { Aineq: [[1, 2, 3], holey] }],
    [
      'Aineq[0][2] is -Infinity',
      {
        Aineq: [
          [1, 2, -Infinity],
          [1, 2, 3],
        ],
      },
    ],
    [
      'Aineq has 2 columns, but f has 3 entries',
      {
        Aineq: [
          [1, 2],
          [1, 2],
        ],
      },
    ],
    ['bineq has 1 entry, but Aineq has 2 rows', { bineq: [1] }],
    ['bineq is absent, but Aineq has 2 rows', { bineq: null }],
    ['bineq[1] is NaN', { bineq: [1, NaN] }],
    [
      'bineq is a 2×2 matrix, but must be a vector',
      {
        bineq: [
          [1, 2],
          [3, 4],
        ],
      },
    ],
    ['beq has 1 entry, but Aeq is absent', { Aeq: [] }],
    ['beq is absent, but Aeq has 1 row', { beq: undefined }],
    ['beq[0] is Infinity', { beq: [Infinity] }],
    ['beq[0] is null', { beq: [null] }],
    ['Aeq[0][1] is Infinity', { Aeq: sparse([1, Infinity, 0]) }],
    ['Aeq[0][0] is Infinity', { Aeq: { ...triplets, j: [0, 0], v: 1e308 } }],
    ['Aeq.j[1] is 3, but must be an integer ≥ 0 and below 3', { Aeq: { ...triplets, j: [0, 3] } }],
    ['Aeq.i[0] is -1', { Aeq: { ...triplets, i: [-1, 0] } }],
    ['Aeq.j[0] is 0.5', { Aeq: { ...triplets, j: [0.5, 1] } }],
    ['Aeq.v has 1 entry, but i has 2', { Aeq: { ...triplets, v: [1] } }],
    ['Aeq.v[1] is NaN', { Aeq: { ...triplets, v: [1, NaN] } }],
    ['Aeq.cols is missing', { Aeq: { ...triplets, cols: undefined } }],
    ['Aeq.colPtr has 3 entries', { Aeq: { ...columns, colPtr: [0, 1, 2] } }],
    ['Aeq.colPtr[0] is 1', { Aeq: { ...columns, colPtr: [1, 1, 1, 2] } }],
    ['Aeq.colPtr[2] is 1', { Aeq: { ...columns, colPtr: [0, 2, 1, 2] } }],
    ['Aeq.colPtr[3] is 3', { Aeq: { ...columns, colPtr: [0, 1, 1, 3] } }],
    ['Aeq.rowIdx[1] is 1', { Aeq: { ...columns, rowIdx: [0, 1] } }],
    ['Aeq.values has 3 entries', { Aeq: { ...columns, values: [1, 2, 3] } }],
    ['Aeq[0][0] is an object', { Aeq: mathjs.matrix([[mathjs.complex(1, 1), 0, 0]]) }],
    ['send its toJSON()', { Aeq: structuredClone(sparse([1, 0, 1])) }],
    ['lb has 4 entries, but f has 3', { lb: [0, 0, 0, 0] }],
    ['ub[1] is NaN', { ub: [1, NaN, 1] }],
    ['ub[1] is missing', { ub: holey }],
    ['socConstraints[1].d has 2 entries, but f has 3', { socConstraints: [good, disc] }],
    ['socConstraints.A has 2 columns, but f has 3', { socConstraints: { A: [[1, 2]] } }],
    ['socConstraints[0][1].b has 1 entry', { socConstraints: [[good, { ...good, b: [1] }]] }],
    ['socConstraints[0].gamma is NaN', { socConstraints: [{ ...good, gamma: NaN }] }],
    ['socConstraints[0].gamma is an array', { socConstraints: [{ ...good, gamma: [1, 2] }] }],
    ['socConstraints[0].A[0][1] is NaN', { socConstraints: [{ A: [[1, NaN, 1]] }] }],
    ['socConstraints[0].A.j[1] is 3', { socConstraints: [{ A: { ...triplets, j: [0, 3] } }] }],
    ['socConstraints[0].b[1] is NaN', { socConstraints: [{ ...sparseCone, b: [0, NaN] }] }],
    ['socConstraints[0].b has 1 entry', { socConstraints: [{ ...sparseCone, b: [0] }] }],
    ['socConstraints.gamma is Infinity', { socConstraints: { ...sparseCone, gamma: Infinity } }],
    [
      'socConstraints.d[0][2] is Inf',
      { socConstraints: { ...sparseCone, d: sparse([0, 0, 1 / 0]) } },
    ],
    ["unknown field 'Gamma'. Did you mean 'gamma'?", { socConstraints: [{ Gamma: 1 }] }],
    ['socConstraints[1] is null, but must be a cone', { socConstraints: [good, null] }],
    ['socConstraints[0][0] is 1, but must be a cone', { socConstraints: [[1, 2, 3]] }],
    ['socConstraints is an object, but must be a cone', { socConstraints: sparse([1, 2, 3]) }],
    ['socConstraints is nested more than 32 arrays deep', { socConstraints: cyclic }],
    ['offset is Infinity', { offset: Infinity }],
    ["offset is the string '1'", { offset: '1' }],
    ["sense is the string 'maximum'", { sense: 'maximum' }],
    ["solver is the string 'linprog'", { solver: 'linprog' }],
    ["unknown field 'A'. Did you mean 'Aineq'?", { A: [] }],
    ["unknown field 'socConstraint'. Did you mean 'socConstraints'?", { socConstraint: [] }],
  ])('%s', (message, change) => {
    const OutputFcn = vi.fn();
    const problem = { ...everyField(), ...change, options: { ...QUIET, OutputFcn } };
    expectError(() => coneprog(problem), 'INPUT', message);
    expect(OutputFcn).not.toHaveBeenCalled();
  });

  test.each<[string, unknown[]]>([
    ['f is missing or empty', []],
    ['f is missing or empty', [{}]],
    ["problem has the unknown field 'F'", [{ F: [1] }]],
    ['b is absent, but A has 1 row', [[1, 1], disc, [[1, 1]], null]],
    ['b has 1 entry, but A is absent', [[1, 1], disc, [], [1]]],
    ['A is an object, but must be a vector or matrix', [[1], [], { size: 1 }]],
    ['A problem structure must be the only argument', [{ f: [1] }, QUIET]],
    ['at most 9 arguments', [[1], [], [], [], [], [], [], [], [], QUIET]],
    ['f is a promise', [Promise.resolve({ f: [1] })]],
  ])('as arguments: %s', (message, args) => {
    expectError(() => Reflect.apply(coneprog, undefined, args), 'INPUT', message);
  });

  test.each<[string, unknown[]]>([
    ['A has 2 columns, but d has 3 entries', [[[1, 2]], [0], [1, 2, 3], 0]],
    ["b has 2 entries, but the cone's A has 1 row", [[[1, 2]], [0, 0], [1, 2], 0]],
    ['A has 2 columns, but d has 3 entries', [sparse([1, 2]), [0], sparse([1, 2, 3]), 0]],
    ['b[0] is NaN', [sparse([1, 2]), [NaN], sparse([1, 2]), 0]],
    ['d[1] is Infinity', [[], [], [1, Infinity], 0]],
    ["gamma is the string '0'", [[], [], [1], '0']],
  ])('in secondordercone: %s', (message, args) => {
    expectError(() => Reflect.apply(secondordercone, undefined, args), 'INPUT', message);
  });

  test('a cone that was changed after it was made is checked again', () => {
    const cone = secondordercone(sparseCone.A, good.b, sparseCone.d, 0);
    (cone.b as number[])[1] = NaN;
    expectError(() => coneprog([1, 1, 1], [cone]), 'INPUT', 'socConstraints[0].b[1] is NaN');
  });
});
