import { sparse, SparseMatrix } from 'coneprog';
import { expect, test } from 'vitest';
import { Random } from '#models/random';
import { expectError } from './problems.js';

test('triplets come in any order, duplicates add up, and zeros vanish', () => {
  const matrix = sparse([1, 0, 1, 0, 0, 0], [2, 1, 2, 0, 2, 2], [1, 5, 2, 0, 4, -4], 2, 3);
  expect(matrix).toBeInstanceOf(SparseMatrix);
  expect([matrix.rows, matrix.cols, matrix.nnz]).toEqual([2, 3, 2]);
  expect(JSON.stringify(matrix)).toBe('{"rows":2,"cols":3,"i":[0,1],"j":[1,2],"v":[5,3]}');
});

test('v may be one number', () => {
  expect(sparse([0, 1], [1, 0], 7, 2, 2).toJSON().v).toEqual([7, 7]);
  expect(sparse([0, 1], [1, 0], 0, 2, 2).nnz).toBe(0);
});

test('sparse(matrix) converts', () => {
  const triplets = { rows: 2, cols: 2, i: [0, 1], j: [1, 0], v: [2, 3] };
  expect(
    sparse([
      [0, 2],
      [3, 0],
    ]).toJSON(),
  ).toEqual(triplets);
  expect(sparse(triplets).toJSON()).toEqual(triplets);
  expect(sparse([0, 4]).toJSON()).toEqual({ rows: 1, cols: 2, i: [0], j: [1], v: [4] });
  expect(sparse([]).rows).toBe(0);
});

test('a matrix keeps its entries, whatever happens to its arguments or to other matrices', () => {
  const v = [0, 0];
  const matrices = Array.from({ length: 10_000 }, (_, k) =>
    sparse([1, 0], [0, 1], v.fill(k + 1), 2, 2),
  );
  expect(matrices.map((matrix) => matrix.toJSON().v)).toEqual(
    matrices.map((_, k) => [k + 1, k + 1]),
  );
});

const LARGEST = 2 ** 31 - 1;

test.each([
  [40, 5, 5],
  [300, 2, 40],
  [300, 2, 5000],
  [5000, 3, 3000],
  [5000, 3000, 3],
  [5000, 70, 70],
  [5000, 2, LARGEST],
  [5000, LARGEST, LARGEST],
])('%i shuffled entries of a %i×%i matrix add up in their given order', (count, rows, cols) => {
  const random = new Random(count + cols);
  const list = (make: () => number) => Array.from({ length: count }, make);
  const [i, j] = [list(() => random.index(rows)), list(() => random.index(cols))];
  const v = list(() => random.normal());

  const sums = new Map<string, number[]>();
  v.forEach((value, k) => {
    const key = `${i[k]} ${j[k]}`;
    sums.set(key, [i[k], j[k], (sums.get(key)?.[2] ?? 0) + value]);
  });
  const expected = [...sums.values()].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const actual = sparse(i, j, v, rows, cols).toJSON();
  expect(actual.v.map((value, k) => [actual.i[k], actual.j[k], value])).toEqual(expected);
});

test.each<[string, unknown[]]>([
  [
    'i[1] is 2, but must be an integer ≥ 0 and below 2 (indices start at 0)',
    [[1, 2], [0, 0], 1, 2, 2],
  ],
  ['j has 1 entry, but i has 2', [[0, 1], [0], 1, 2, 2]],
  ['v has 3 entries, but i has 1', [[0], [0], [1, 2, 3], 2, 2]],
  ['v[0] is NaN', [[0], [0], [NaN], 2, 2]],
  ['v is NaN', [[0], [0], NaN, 2, 2]],
  ['v is null', [[0], [0], null, 2, 2]],
  ['v adds up to NaN at (0, 1)', [[0, 0], [1, 1], [Infinity, -Infinity], 2, 2]],
  ['rows is -1', [[], [], [], -1, 2]],
  ['cols is 1.5', [[], [], [], 1, 1.5]],
  ['rows is missing', [[0], [0], [1]]],
  ["i is the string '0'", ['0', [0], 1, 1, 1]],
  ['matrix is missing', []],
  ['matrix[0][1] is NaN', [[[1, NaN]]]],
])('refuses: %s', (message, args) => {
  expectError(() => Reflect.apply(sparse, undefined, args), 'INPUT', message);
});

test.each([
  ['in order', [0, 0, 1], [0, 1, 0], [1, 2, 3]],
  ['rows out of order', [1, 0], [0, 1], [1, 2]],
  ['columns out of order', [0, 0], [1, 0], [1, 2]],
  ['a duplicate', [0, 0], [1, 1], [1, 2]],
  ['a zero', [0, 1], [0, 1], [1, 0]],
  ['an infinity', [0], [0], [Infinity]],
  ['a NaN', [0], [0], [NaN]],
  ['a negative row', [-1], [0], [1]],
  ['a negative column', [0, 1], [0, -1], [1, 1]],
  ['a row past the end', [2], [0], [1]],
  ['a column past the end', [0], [2], [1]],
])('typed triplets are read as plain ones are: %s', (_, i, j, v) => {
  const outcome = (read: () => SparseMatrix): unknown => {
    try {
      return read().toJSON();
    } catch (error) {
      return (error as Error).message;
    }
  };
  expect(
    outcome(() => sparse(Int32Array.from(i), Int32Array.from(j), Float64Array.from(v), 2, 2)),
  ).toEqual(outcome(() => sparse(i, j, v, 2, 2)));
});
