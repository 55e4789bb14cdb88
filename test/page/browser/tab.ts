// One browser and one server for all the tests, and for each test a fresh page with empty storage.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { type Browser, type BrowserContext, chromium, type Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { findTool } from '../../../scripts/support/tools.mjs';
import { startPage } from '../../cli/command.js';
import { DISC_CBF, scratchFolder } from '../../files/samples.js';

export const CHROMIUM = findTool('chromium');
const OFFLINE = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-quic',
  '--disable-sync',
];
/** For what follows an action with no sign of its own. Only a test that fails waits this long. */
export const PATIENTLY = { timeout: 30_000 };

export type Tab = ReturnType<typeof useTab>;

export function useTab() {
  const { file, folder, path } = scratchFolder();
  let server: Awaited<ReturnType<typeof startPage>>;
  let browser: Browser;
  let context: BrowserContext;
  /** A new tab costs more than most tests, so they share this one. One that alters a tab opens its own. */
  let shared: Page;
  let page: Page;
  const faults: string[] = [];

  beforeAll(async () => {
    mkdirSync(path('node_modules'));
    symlinkSync(
      fileURLToPath(new URL('../../..', import.meta.url)),
      path('node_modules/coneprog'),
      'junction',
    );
    server = await startPage(file("it's a `disc`.cbf", DISC_CBF), '--port', '0');
    browser = await chromium.launch({ executablePath: CHROMIUM, args: OFFLINE });
    context = await browser.newContext({ permissions: ['clipboard-read', 'clipboard-write'] });
    context.setDefaultTimeout(0);
    shared = await open();
  });

  afterAll(async () => {
    await browser?.close();
    await server?.stop();
  });

  afterEach(async () => {
    for (const other of context.pages()) if (other !== shared) await other.close();
    page = shared;
    // Any address of the origin reaches its storage, and this one runs no script.
    await page.goto(`${server.url}icon.svg`);
    await page.evaluate(() => [localStorage, sessionStorage].forEach((storage) => storage.clear()));
    await context.clearCookies();
    await page.goto(server.url);
    await described();
    expect(faults.splice(0)).toEqual([]);
  });

  /** Opens another tab, which the other functions then act on. */
  async function open(url = server.url) {
    page = await context.newPage();
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('request', (request) => request.url().startsWith(url) || faults.push(request.url()));
    page.on(
      'console',
      (message) => message.text().includes('Content Security') && faults.push(message.text()),
    );
    await page.goto(url);
    await described();
    return page;
  }

  const described = () => page.locator('#size', { hasText: 'variable' }).waitFor();
  const press = (name: string) => page.getByRole('button', { name, exact: true }).click();
  const verdict = (name: string) => page.getByRole('heading', { name, exact: true }).waitFor();
  const ended = () => page.locator('#export:visible, #error:visible').first().waitFor();
  const drawn = () => page.locator('#picture[aria-busy]').waitFor({ state: 'detached' });
  const text = (selector: string) => page.locator(selector).innerText();
  const upload = (name: string, content: string | Buffer) =>
    page.locator('#file').setInputFiles(file(name, content));

  async function reload() {
    await page.reload();
    await described();
  }

  async function type(problem: string) {
    const editor = page.getByLabel('Problem text');
    if (await editor.isHidden()) await press('Type a problem instead');
    await editor.fill(problem);
  }

  /** Returns the error, or else the verdict's headline. */
  async function run(problem?: string) {
    if (problem !== undefined) await type(problem);
    await page.keyboard.press('Control+Enter');
    await ended();
    return text((await page.locator('#error').isVisible()) ? '#error' : '#headline');
  }

  async function save(button: string) {
    const [saved] = await Promise.all([page.waitForEvent('download'), press(button)]);
    await saved.saveAs(path(saved.suggestedFilename()));
    return path(saved.suggestedFilename());
  }

  const download = async (button: string) => JSON.parse(readFileSync(await save(button), 'utf8'));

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

  return {
    get page() {
      return page;
    },
    ...{ file, path, open, reload, press, verdict, ended, text, upload, type, run, save },
    ...{ drawn, download, solveBothWays },
  };
}
