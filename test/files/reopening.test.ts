// What a writer writes, its reader opens. Anything else is refused, and an older file stays.
import { readdirSync, readFileSync } from 'node:fs';
import { type Problem, readProblem, sparse, writeProblem } from 'coneprog';
import { expect, test } from 'vitest';
import { scratchFolder } from './samples.js';

const { file, folder, path } = scratchFolder();
const FORMATS = ['json', 'mat', 'cbf', 'mps'];

const zeros = (rows: number, cols = 1) => sparse([], [], [], rows, cols);
const diagonal = (a: number, b: number) => sparse([0, 1], [0, 1], [a, b], 2, 2);

async function expectRefusal(format: string, problem: Problem, code: string, words: string) {
  const target = file(`older.${format}`, 'older');
  await expect(writeProblem(target, problem)).rejects.toMatchObject({
    code: `ERR_CONEPROG_${code}`,
    message: expect.stringContaining(words),
  });
  expect(readFileSync(target, 'utf8')).toBe('older');
  expect(readdirSync(folder).filter((name) => name.endsWith('.tmp'))).toEqual([]);
}

test.each(['mat', 'json'])('%s keeps names of any length', async (format) => {
  const variables = ['a'.repeat(10_001), '€'.repeat(1e6), ''];
  await writeProblem(path(`names.${format}`), { f: [1, 2, 3], names: { variables } });
  expect((await readProblem(path(`names.${format}`))).names?.variables).toEqual(variables);
});

test('MPS keeps an H whose entries would overflow if all were added', async () => {
  const H = diagonal(1e308, 1e308);
  await writeProblem(path('huge.mps'), { f: [1, 1], H });
  expect((await readProblem(path('huge.mps'))).H?.toJSON()).toEqual(H.toJSON());
});

test('CBF refuses an H whose cone overflows', () =>
  expectRefusal('cbf', { f: [1, 1], H: diagonal(Number.MAX_VALUE, -1) }, 'INPUT', 'overflows'));

test.each(FORMATS)('%s refuses an H that is not convex', (format) =>
  expectRefusal(format, { f: [1, 1], H: diagonal(1, -1) }, 'INPUT', 'not convex'),
);

test.each(['json', 'mat', 'cbf'])('%s refuses more variables than are read', (format) =>
  expectRefusal(format, { f: zeros(2e7 + 1) }, 'LIMIT', '20000001 variables'),
);

test('CBF counts each bound as the row that it becomes', () => {
  const bound = zeros(1e7 + 1);
  return expectRefusal('cbf', { f: bound, lb: bound, ub: bound }, 'LIMIT', '20000002 rows');
});

test('MPS counts the variables that cones add', () => {
  const problem = { f: zeros(8e6), socConstraints: { gamma: -1 } };
  return expectRefusal('mps', problem, 'LIMIT', '8000001 variables');
});

test('a text of more than 500 MB is refused', () => {
  const variables = Array<string>(501).fill('a'.repeat(1e6));
  return expectRefusal('json', { f: zeros(501), names: { variables } }, 'LIMIT', '500 MB');
});
