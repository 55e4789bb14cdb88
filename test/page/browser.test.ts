import { writeProblem } from 'coneprog';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { type Browser, chromium, type Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { findTool } from '../../scripts/support/tools.mjs';
import { startPage } from '../cli/command.js';
import { DISC_CBF, DISC_JSON, scratchFolder } from '../files/samples.js';

const executablePath = findTool('chromium');
const OFFLINE = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-quic',
  '--disable-sync',
];

describe.runIf(executablePath)('the page in Chromium', () => {
  const { file, folder, path } = scratchFolder();
  let server: Awaited<ReturnType<typeof startPage>>;
  let browser: Browser;
  let page: Page;
  let faults: string[];

  beforeAll(async () => {
    mkdirSync(path('node_modules'));
    symlinkSync(
      fileURLToPath(new URL('../..', import.meta.url)),
      path('node_modules/coneprog'),
      'junction',
    );
    server = await startPage(file("it's a `disc`.cbf", DISC_CBF));
    browser = await chromium.launch({ executablePath, args: OFFLINE });
  });

  afterAll(async () => {
    await browser?.close();
    await server?.stop();
  });

  beforeEach(async () => {
    page = await browser.newPage({ permissions: ['clipboard-read', 'clipboard-write'] });
    page.setDefaultTimeout(0);
    faults = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on(
      'request',
      (request) => request.url().startsWith(server.url) || faults.push(request.url()),
    );
    page.on(
      'console',
      (message) => message.text().includes('Content Security') && faults.push(message.text()),
    );
    await page.goto(server.url);
    await page.getByText('2 variables').waitFor();
  });

  afterEach(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });

  const press = (name: string) => page.getByRole('button', { name, exact: true }).click();
  const verdict = (name: string) => page.getByRole('heading', { name, exact: true }).waitFor();
  const upload = (name: string, content: string | Buffer) =>
    page.locator('#file').setInputFiles(file(name, content));

  async function download(button: string) {
    const [saved] = await Promise.all([page.waitForEvent('download'), press(button)]);
    await saved.saveAs(path(saved.suggestedFilename()));
    return JSON.parse(readFileSync(path(saved.suggestedFilename()), 'utf8'));
  }

  /** Solves on the page, then again with the code that it copies. */
  async function solveBothWays() {
    await press('Run');
    await verdict('Optimal solution found');
    const result = await download('Download result');
    await download('Download problem');
    await press('Copy TypeScript');
    await page.getByText('Copied').waitFor();
    const code = await page.evaluate(() => navigator.clipboard.readText());
    const output = execFileSync(process.execPath, [file('copied.mjs', code)], {
      cwd: folder,
      encoding: 'utf8',
    });
    expect(output).toContain(`\n1 ${result.fval} `);
    return { result, code };
  }

  test('solves the file on the command line, and draws it', async () => {
    const { result } = await solveBothWays();
    expect(result.fval).toBeCloseTo(11.4, 4);
    expect(await page.locator('#listing tbody tr').allInnerTexts()).toEqual([
      expect.stringContaining('socConstraints[0]'),
      expect.stringContaining('Aineq[0]'),
    ]);
    expect(await page.locator('#picture .point').isVisible()).toBe(true);
    expect(await page.locator('#plot .u-value').first().innerText()).toBe(
      String(result.output.iterations),
    );
  });

  test("opens a file, and takes the form's options along with the file's", async () => {
    await upload(
      'disc.json.gz',
      gzipSync(DISC_JSON.replace('10,', '20, "options": { "MaxIter": 77 },')),
    );
    await expect
      .poll(() => page.getByLabel('Max iterations').inputValue(), { timeout: 60_000 })
      .toBe('77');
    await page.getByLabel('Linear solver').selectOption('normal');
    const { result, code } = await solveBothWays();
    expect(result.fval).toBeCloseTo(21.4, 4);
    expect(result.output.linearsolver).toBe('normal');
    expect(code).toContain('MaxIterations: 77');
  });

  test('opens a MAT file with H, and an MPS file with its names and warnings', async () => {
    await writeProblem(path('bowl.mat'), { H: [[2]], f: [-6] });
    await upload('bowl.mat', readFileSync(path('bowl.mat')));
    await page.getByText('1 entry in H').waitFor();
    expect((await solveBothWays()).result.fval).toBeCloseTo(-9, 5);

    const rows = 'NAME\nROWS\n N cost\n G floor\nCOLUMNS\n <b>ore</b> cost 1 floor 1\n';
    await upload('ore.mps', `${rows}RHS\n rhs floor -9\nBOUNDS\n UP bnd <b>ore</b> -1\nENDATA\n`);
    await page.locator('#warnings').getByText('<b>ore</b>').waitFor();
  });

  test("copies a typed problem as a model's code", async () => {
    await press('Type a problem instead');
    await page.getByLabel('Example').selectOption('nearest');
    expect((await solveBothWays()).code).toContain(
      "model.constrain('lid', x.plus(y.times(2)).le(5));",
    );
  });

  test('solves a generated model', async () => {
    await page.getByLabel('Example').selectOption('springs');
    expect((await solveBothWays()).result.fval).toBeCloseTo(246.490107, 2);
  });

  test('shows errors in a file, in typed text and in an option', async () => {
    const alert = (hasText: string) => page.getByRole('alert').filter({ hasText }).waitFor();
    await upload('bad.cbf', DISC_CBF.replace('2.5', '<b>2</b>'));
    await alert(
      "bad.cbf, line 30: expected a coefficient (a finite number, such as -1.5e3), but found '<b>2</b>'",
    );
    await press('Type a problem instead');
    await page.getByLabel('Problem text').fill('minimize x\nx * y >= 1');
    await press('Run');
    await alert('line 2: times cannot multiply x by y');
    await page.getByLabel('Problem text').fill('minimize x\n<i>low</i>: x >= 2\nx <= 1');
    await page.getByLabel('Max iterations').fill('many');
    await press('Run');
    await alert("MaxIterations is the string 'many'");
    await page.getByLabel('Max iterations').fill('');
    await press('Run');
    await verdict('No feasible point');
    expect(await page.locator('#listing').innerText()).toContain('<i>low</i>');
  });

  test('stops a long solve, and pages through its 180,000 variables', async () => {
    await page.getByLabel('Example').selectOption('denoising');
    await page.getByLabel('Optimality tolerance').fill('0');
    await press('Run');
    await page.locator('#facts').getByText('Iterations').waitFor();
    await press('Stop');
    await verdict('Stopped');
    const variables = page.locator('#variables');
    expect(await variables.innerText()).toContain('1–10 of 179,999');
    await variables.getByRole('searchbox').fill('norm#123456');
    const { x } = await download('Download result');
    expect(await variables.locator('td[title]').getAttribute('title')).toBe(String(x[123456]));
  });
});
