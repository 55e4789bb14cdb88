import { spawnSync } from 'node:child_process';
import {
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  chmodSync,
} from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { type Problem, readProblem, sparse, type Vector, writeProblem } from 'coneprog';
import { expect, test } from 'vitest';
import { plain, scratchFolder } from './samples.js';

const { file, path } = scratchFolder();
const isWindows = process.platform === 'win32';

async function roundTrip(name: string, problem: Problem<Vector>) {
  await writeProblem(path(name), problem);
  return plain(await readProblem(path(name)));
}

const AWKWARD = {
  f: [0.1 + 0.2, 5e-324, -Number.MAX_VALUE],
  Aineq: [
    [1 / 3, 0, 1e21],
    [0, 0, 0],
  ],
  bineq: [Math.PI, 1e-7],
  Aeq: [[0, 2, 0]],
  beq: [2 ** 53 + 2],
  lb: [-Infinity, 0, 0.7],
  ub: [-1e-300, Infinity, 0.7],
  offset: -1 / 7,
  sense: 'max' as const,
};
const CONES = [
  {
    A: [
      [Math.E, 0, 1],
      [0, 0, 0],
    ],
    b: [-0.1, 4],
    d: [0, 1.1, 0],
    gamma: 1e-17,
  },
  { A: [], b: [], d: [1, 0, 0], gamma: 0 },
];

test.each(['a.json', 'a.cbf', 'a.json.gz', 'A.CBF.GZ'])('%s keeps every bit', async (name) => {
  expect(await roundTrip(name, { ...AWKWARD, socConstraints: CONES })).toEqual({
    ...AWKWARD,
    cones: CONES,
    options: {},
  });
});

test('JSON keeps options, the shape of f, idle rows and every infinity, and is strict JSON', async () => {
  const options = { MaxIterations: 7, LinearSolver: 'schur' as const, MaxMemory: Infinity };
  const problem = {
    f: [
      [1, 2],
      [3, 4],
    ],
    Aineq: [
      [1, 0, 0, 0],
      [0, 1, 0, 0],
    ],
    bineq: [Infinity, -Infinity],
    lb: [Infinity, -Infinity, 0, 0],
    ub: [-Infinity, Infinity, 0, 0],
  };
  const given = { ...problem, options: { ...options, OutputFcn: () => false } };
  expect(await roundTrip('all.json.gz', given)).toMatchObject({ ...problem, options });
  expect(JSON.parse(String(gunzipSync(readFileSync(path('all.json.gz'))))).version).toBe(1);
});

test('CBF keeps the feasible set where there are infinities', async () => {
  expect(await roundTrip('idle.cbf', { f: [1, 1], Aineq: [2, 3], bineq: Infinity })).toMatchObject({
    Aineq: [],
  });
  for (const impossible of [{ lb: Infinity }, { ub: -Infinity }, { Aineq: 2, bineq: -Infinity }]) {
    expect(await roundTrip('empty.cbf', { f: 1, ...impossible })).toMatchObject({
      Aineq: [[0]],
      bineq: [-1],
    });
  }
});

test.each(['wide.json', 'wide.cbf'])('the size of %s follows the nonzeros', async (name) => {
  const n = 20_000;
  const socConstraints = Array.from({ length: n }, (_, j) => ({
    A: sparse(0, j, j + 2, 1, n),
    gamma: -1,
  }));
  await writeProblem(path(name), { f: new Float64Array(n), socConstraints });
  expect(statSync(path(name)).size).toBeLessThan(200 * n);
  const last = (await readProblem(path(name))).socConstraints[n - 1];
  expect(sparse(last.A).toJSON()).toEqual({ rows: 1, cols: n, i: [0], j: [n - 1], v: [n + 1] });
});

test('a change made after the call is not written', async () => {
  const f = [1];
  const writing = writeProblem(path('early.json'), { f });
  f[0] = 2;
  await writing;
  expect(plain(await readProblem(path('early.json'))).f).toEqual([1]);
});

test('a bad problem or name leaves the file alone', async () => {
  await expect(writeProblem(file('kept.json', 'before'), { f: [NaN] })).rejects.toThrow('f[0]');
  expect(readFileSync(path('kept.json'), 'utf8')).toBe('before');
  await expect(writeProblem(path('model.lp'), { f: [1] })).rejects.toThrow(
    'must end in .json, .cbf',
  );
  await expect(writeProblem(path('no/folder.cbf'), { f: [1] })).rejects.toThrow(
    `Cannot write ${path('no/folder.cbf')}`,
  );
});

test.skipIf(isWindows)(
  'a write that fails half way leaves the old file whole, and nothing else',
  () => {
    mkdirSync(path('full'));
    const target = file('full/kept.cbf', 'before');
    const script = `require('coneprog').writeProblem(process.argv[1], { f: new Array(1e5).fill(1) })
    .catch((error) => console.log(error.cause.code))`;
    const { stdout } = spawnSync('sh', [
      '-c',
      'ulimit -f 8; exec "$@"',
      'sh',
      process.execPath,
      '-e',
      script,
      target,
    ]);
    expect(String(stdout)).toBe('EFBIG\n');
    expect(readFileSync(target, 'utf8')).toBe('before');
    expect(readdirSync(path('full'))).toEqual(['kept.cbf']);
  },
);

test.skipIf(isWindows)('a link stays a link, and a private file stays private', async () => {
  chmodSync(file('private.json', 'before'), 0o600);
  symlinkSync(path('private.json'), path('link.json'));
  await writeProblem(path('link.json'), { f: [3] });
  expect(lstatSync(path('link.json')).isSymbolicLink()).toBe(true);
  expect(statSync(path('private.json')).mode & 0o777).toBe(0o600);
  expect(plain(await readProblem(path('private.json'))).f).toEqual([3]);
});
