// The example programs run, and print what the manual shows. models.test.ts checks their answers.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, test } from 'vitest';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const manual = readFileSync(join(ROOT, 'docs/examples.md'), 'utf8');
const scratch = mkdtempSync(join(tmpdir(), 'coneprog-examples-'));
afterAll(() => rmSync(scratch, { recursive: true }));

mkdirSync(join(scratch, 'node_modules'));
symlinkSync(ROOT, join(scratch, 'node_modules/coneprog'), 'junction');

const run = (file: string, ...args: string[]) =>
  execFileSync(process.execPath, ['--import', 'tsx', file, ...args], {
    cwd: ROOT,
    encoding: 'utf8',
  });
const labels = (file: string) =>
  readFileSync(file, 'utf8')
    .match(/[^>]+(?=<\/text>)/g)
    ?.join() ?? '';

/** The same words and numbers, but for a last digit that another machine may round the other way. */
function expectSameText(actual: string, shown: string) {
  const NUMBER = /-?\d+(?:\.\d+)?/g;
  const inLastDigits = (text: string) =>
    (text.match(NUMBER) ?? []).map((each) => Number(each.replace('.', '')));
  expect(actual.replace(NUMBER, '#')).toBe(shown.replace(NUMBER, '#'));
  const wanted = inLastDigits(shown);
  expect(
    inLastDigits(actual).map((value, i) => (Math.abs(value - wanted[i]) <= 1 ? wanted[i] : value)),
  ).toEqual(wanted);
}

test.each(['springs', 'frontier', 'landing', 'denoising'])(
  '%s, copied into another project, prints what the manual shows, and draws it here',
  (name) => {
    const picture = join(scratch, `${name}.svg`);
    const shown = manual.split(`$ npx tsx examples/${name}.ts\n`)[1].split('```')[0];
    const copy = join(scratch, `${name}.mts`);
    copyFileSync(join(ROOT, `examples/${name}.ts`), copy);
    expectSameText(run(copy), shown);
    run(`examples/pictures/${name}.ts`, picture);
    expect(readFileSync(picture, 'utf8')).not.toMatch(/NaN|undefined|Infinity/);
    expectSameText(labels(picture), labels(join(ROOT, `docs/images/${name}.svg`)));
  },
);

test('dispatch, copied into another project, prints what the manual shows', () => {
  const shown = manual.split('$ npx tsx examples/dispatch.ts\n')[1].split('```')[0];
  const copy = join(scratch, 'dispatch.mts');
  copyFileSync(join(ROOT, 'examples/dispatch.ts'), copy);
  expectSameText(run(copy), shown);
});

test('npm start shows the table and a summary', () => {
  const output = run('examples/start.ts');
  expect(output).toContain('19,574 variables');
  expect(output).toMatch(/Iter +Fval +Primal Infeas/);
  expect(output).toContain('Optimal solution found.');
  expect(output).toMatch(/Cost of the hour +\$[\d,]+\.\d\d/);
  expect(output).not.toMatch(/NaN|undefined/);
});
