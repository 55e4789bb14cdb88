// A typed array that has lost its bytes has length 0, but must never pass for an absent argument.
import {
  coneprog,
  coneprogAsync,
  readProblem,
  secondordercone,
  Solver,
  sparse,
  writeProblem,
  writeResult,
} from 'coneprog';
import type { Problem, Result } from 'coneprog';
import { constant, Model } from 'coneprog/model';
import { SolveQueue } from 'coneprog/queue';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../files/samples.js';
import { DISC, expectError } from './problems.js';

const { path } = scratchFolder();

/** The project's TypeScript library is older than resizable buffers. */
const Resizable = ArrayBuffer as unknown as new (
  bytes: number,
  options: { maxByteLength: number },
) => ArrayBuffer & { resize(bytes: number): void };

function transfer<View extends ArrayBufferView>(view: View): View {
  structuredClone(view.buffer, { transfer: [view.buffer as ArrayBuffer] });
  return view;
}

function shrunk(): Float64Array {
  const buffer = new Resizable(16, { maxByteLength: 16 });
  const view = new Float64Array(buffer, 0, 2);
  buffer.resize(8);
  return view;
}

const LOST = 'a typed array whose buffer was transferred or has shrunk';
const refusal = (place: string) => ({
  code: 'ERR_CONEPROG_INPUT',
  message: expect.stringContaining(`${place} is ${LOST}`),
});
const row = sparse([[1, 0]]);

describe.each([
  ['a transferred array', transfer(new Float64Array(2))],
  ['an array beyond its shrunken buffer', shrunk()],
])('%s', (_kind, lost) => {
  const changes: [string, object][] = [
    ...['f', 'lb', 'ub', 'H', 'Aineq', 'bineq', 'Aeq', 'beq', 'offset', 'socConstraints'].map(
      (field): [string, object] => [field, { [field]: lost }],
    ),
    ['lb[0]', { lb: [lost] }],
    ['lb[0][0]', { lb: [[lost]] }],
    ['Aeq[0]', { Aeq: [lost, lost], beq: [1, 1] }],
    ['Aeq[1]', { Aeq: [[1, 0], lost], beq: [1, 1] }],
    ['Aeq.i', { Aeq: { rows: 1, cols: 2, i: lost, j: lost, v: 1 }, beq: 0 }],
    ['Aeq.rowIdx', { Aeq: { rows: 1, cols: 2, colPtr: [0, 0, 0], rowIdx: lost, values: lost } }],
    ['socConstraints.A', { socConstraints: { A: lost, gamma: -1 } }],
    ['socConstraints.d', { socConstraints: { A: row, d: lost } }],
    ['socConstraints.gamma', { socConstraints: { A: row, gamma: lost } }],
    ['socConstraints[0].b', { socConstraints: [{ A: row, b: lost, d: row, gamma: -1 }] }],
    ['start.x', { start: { x: lost } }],
    ['start.lambda.soc', { start: { x: [0, 0], lambda: { soc: lost } } }],
  ];

  test.each(changes)('is refused as %s, wherever a problem is taken', async (place, change) => {
    const problem = { ...DISC, ...change } as Problem;
    expectError(() => coneprog(problem), 'INPUT', `${place} is ${LOST}`);
    expectError(() => new Solver(DISC).solve(change), 'INPUT', `${place} is ${LOST}`);
    await expect(coneprogAsync(problem)).rejects.toMatchObject(refusal(place));
    await expect(writeProblem(path('lost.json'), problem)).rejects.toMatchObject(refusal(place));
  });

  // BullMQ brings native code of its own, which these tests leave out on Windows.
  test.skipIf(process.platform === 'win32')(
    'is refused by the queue, before it connects',
    async () => {
      const queue = new SolveQueue({ connection: { path: path('no-server.sock') } });
      const solving = queue.solve({ ...DISC, lb: lost });
      const refused = expect(solving).rejects.toMatchObject(refusal('lb'));
      await queue.close();
      await refused;
    },
  );

  test('is refused as an argument', () => {
    expectError(() => coneprog([1, 1], [], [], [], [], [], lost), 'INPUT', `lb is ${LOST}`);
    expectError(() => secondordercone(row, lost, row, -1), 'INPUT', `b is ${LOST}`);
    expectError(() => sparse(lost, lost, 1, 2, 2), 'INPUT', `i is ${LOST}`);
    expectError(() => sparse(lost), 'INPUT', `matrix is ${LOST}`);
  });

  test("is refused as a model's data", () => {
    const model = new Model();
    const uses: [string, () => unknown][] = [
      ['lb of x: it', () => model.variable('x', 2, { lb: lost })],
      ['the value of p: it', () => model.parameter('p', lost)],
      ['the indices of pick: it', () => model.variable('y', 2).pick(lost)],
      ['row 0 of the constant: it', () => constant([lost, lost])],
      ['row 1 of the constant: it', () => constant([Float64Array.of(1, 2), lost])],
      ['the constant: matrix.i', () => constant({ rows: 2, cols: 2, i: lost, j: lost, v: lost })],
    ];
    for (const [place, use] of uses) expectError(use, 'INPUT', `${place} is ${LOST}`);
  });
});

test("a cone's own b is refused once it is transferred", () => {
  const cone = secondordercone(sparse(0, 0, 1, 300, 2), new Float64Array(300).fill(1), row, -1);
  transfer(cone.b as Float64Array);
  const solve = () => coneprog({ ...DISC, socConstraints: [cone] });
  expectError(solve, 'INPUT', `socConstraints[0].b is ${LOST}`);
});

test.each(['json', 'mat'])('a result is not saved as %s once it is transferred', async (format) => {
  const save = (result: Result) => writeResult(path(`result.${format}`), result);
  const [solved, other] = [coneprog(DISC), coneprog(DISC)];
  transfer(solved.x!);
  await expect(save(solved)).rejects.toMatchObject(refusal('result.x'));
  transfer(other.lambda!.lower);
  await expect(save(other)).rejects.toMatchObject(refusal('result.lambda.lower'));
  const ray = coneprog({ f: [1], options: { Display: 'off' } });
  transfer(ray.certificate as Float64Array);
  await expect(save(ray)).rejects.toMatchObject(refusal('result.certificate'));
});

test('transferred bytes are not an empty file, nor an empty part of one', async () => {
  const bytes = (text: string) => new TextEncoder().encode(text);
  await expect(readProblem(transfer(bytes('{"f":1}')))).rejects.toMatchObject(refusal('source'));
  for (const isLate of [false, true]) {
    const upload = async function* () {
      const bounds = bytes('"lb":0,');
      yield bytes('{');
      yield isLate ? bounds : transfer(bounds);
      if (isLate) transfer(bounds);
      yield bytes('"f":1}');
    };
    await expect(readProblem(upload())).rejects.toMatchObject(refusal('A chunk of the input'));
  }
});

test('a typed array that is truly empty is absent', () => {
  const buffer = new Resizable(16, { maxByteLength: 16 });
  const following = new Float64Array(buffer);
  buffer.resize(0);
  for (const empty of [new Float64Array(0), new Int32Array(4).subarray(4), following]) {
    const socConstraints = [DISC.socConstraints, secondordercone(row, empty, row, -9)];
    expect(coneprog({ ...DISC, socConstraints, lb: empty }).fval).toBeCloseTo(-5);
  }
});
