// Large data stay off V8's heap, which ends the process when it is full.
import { expect, test } from 'vitest';
import { scratchFolder } from '../files/samples.js';
import { runScript } from './problems.js';

const { file, path } = scratchFolder();

const inSmallHeap = (body: string) =>
  runScript(
    `const { coneprogAsync, readProblem, secondordercone, sparse, writeProblem } = require('coneprog');
    (async () => { ${body} })().then(console.log);`,
    [],
    { ...process.env, NODE_OPTIONS: '--max-old-space-size=32' },
  );

test('a cone of typed rows', async () => {
  const script = `
    const rows = Array.from({ length: 1000 }, () => new Float64Array(5000).fill(0.5));
    const { A } = secondordercone(rows);
    rows[999][4999] = 0;
    return A[999][4999];`;
  expect(await inSmallHeap(script)).toBe('0.5');
});

test('reading a long cone from CBF', async () => {
  const name = file('long.cbf', 'VER\n1\nOBJSENSE\nMIN\nVAR\n2000000 1\nQ 2000000\n');
  const script = `return (await readProblem(${JSON.stringify(name)})).socConstraints[0].A.nnz;`;
  expect(await inSmallHeap(script)).toBe('1999999');
});

test('writing many variables to CBF', async () => {
  const script = `
    const f = new Float64Array(4e6);
    await writeProblem(${JSON.stringify(path('wide.cbf'))}, { f });
    return (await readProblem(${JSON.stringify(path('wide.cbf'))})).f.length;`;
  expect(await inSmallHeap(script)).toBe('4000000');
});

test('turning a flat problem into a stored one', async () => {
  const script = `
    const { readStructure } = require('#internal/input/problem');
    const { toStoredProblem } = require('#internal/formats/StoredProblem');
    const f = new Float64Array(2e6).fill(0.5);
    return toStoredProblem(readStructure({ f, Aineq: f, bineq: 1 })).Aineq.nnz;`;
  expect(await inSmallHeap(script)).toBe('2000000');
});

test('a solve in the background keeps no second copy of its problem', async () => {
  const script = `
    const f = new Float64Array(1000).fill(1);
    const A = Array(500).fill(f);
    let held;
    const OutputFcn = () => {
      gc(), gc();
      held = process.memoryUsage().arrayBuffers;
      return true;
    };
    const options = { Display: 'off', OutputFcn, signal: new AbortController().signal };
    const socConstraints = { A, gamma: -1 };
    await coneprogAsync({ f, socConstraints, options });
    return held;`;
  // The flat copy takes 6 MB.
  expect(Number(await inSmallHeap(script))).toBeLessThan(2e6);
});
