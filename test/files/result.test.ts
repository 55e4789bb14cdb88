import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { coneprog, writeResult } from 'coneprog';
import { expect, test } from 'vitest';
import { listVariables } from '#internal/formats/mat/variables';
import { scratchFolder } from './samples.js';

const { path } = scratchFolder();
const options = { Display: 'off' } as const;
const LIMITS = [
  [1, 2, 3],
  [4, 5, 6],
];

const RESULTS = {
  'an optimum': coneprog({ f: [1, -1], lb: [2, 0], ub: [3, 5], options }),
  'a matrix x': coneprog({ f: LIMITS, lb: LIMITS, options }),
  'a conflict': coneprog({ f: [1], lb: [1], ub: [0], options }),
  'a ray': coneprog({ f: [-2], lb: [0], options }),
};

function variable(file: string, name: string) {
  return listVariables(readFileSync(file), file).get(name)!.load();
}

test.each([
  ['an optimum', 'x', [2, 1], [2, 5]],
  ['a matrix x', 'x', [2, 3], [1, 4, 2, 5, 3, 6]],
  ['a conflict', 'exitflag', [1, 1], [-2]],
  ['a ray', 'certificate', [1, 1], [0.5]],
] as const)(
  '%s is saved as MAT, also after a trip through JSON',
  async (kind, name, size, data) => {
    await writeResult(path('direct.mat'), RESULTS[kind]);
    const saved = variable(path('direct.mat'), name);
    expect(saved.dimensions).toEqual(size);
    expect(Array.from(saved.entries())).toEqual(data.map((entry) => expect.closeTo(entry, 5)));

    await writeResult(path('result.json.gz'), RESULTS[kind]);
    const parsed = JSON.parse(gunzipSync(readFileSync(path('result.json.gz'))).toString());
    await writeResult(path('again.mat'), parsed);
    expect(variable(path('again.mat'), name).body).toEqual(saved.body);
  },
);

test('MAT keeps the names', async () => {
  await writeResult(path('named.mat'), RESULTS['an optimum'], { variables: ['a', 'b'] });
  const [lists] = variable(path('named.mat'), 'names').records();
  expect([...lists.get('variables')!.cells()].flatMap((cell) => [...cell.rows()])).toEqual([
    'a',
    'b',
  ]);
});

test.each([
  [{ f: [1] }, undefined, 'result is an object, but must be the result of a solve'],
  [Promise.resolve(), undefined, 'result is a promise'],
  [RESULTS['a ray'], { variables: [1] }, 'names.variables[0] is 1, but must be a string'],
])('bad arguments %#', async (result, names, message) => {
  await expect(writeResult(path('bad.mat'), result as never, names as never)).rejects.toMatchObject(
    {
      code: 'ERR_CONEPROG_INPUT',
      message: expect.stringContaining(message),
    },
  );
});
