import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { startPage } from '../../cli/command.js';
import { DISC_JSON } from '../../files/samples.js';
import { PATIENTLY, type Tab } from './tab.js';

const MINE = '# <b>Mine</b>, with π\nminimize x\nx >= 41';

export function keeping(tab: Tab) {
  const editor = () => tab.page.getByLabel('Problem text');
  const list = () => tab.page.getByLabel('Example');

  /** The texts that the list leads to, the newest first. */
  async function drafts() {
    const texts = [];
    for (const option of await list().locator('[label="Typed by you"] option').all()) {
      await list().selectOption(await option.getAttribute('value'));
      texts.push(await editor().inputValue());
    }
    return texts;
  }

  async function serve(...args: string[]) {
    const server = await startPage(...args);
    onTestFinished(async () => void (await server.stop()));
    return server;
  }

  /** Whether the page would have the browser ask before it is left. */
  const asksToStay = () =>
    tab.page.evaluate(() => !dispatchEvent(new Event('beforeunload', { cancelable: true })));

  test('text and options outlast a reload', async () => {
    await tab.type(MINE);
    await tab.page.getByLabel('Max iterations').fill('33');
    await tab.page.getByLabel('Linear solver').selectOption('schur');
    expect(await asksToStay()).toBe(false);
    await tab.reload();
    expect(await editor().inputValue()).toBe(MINE);
    expect(await editor().isVisible()).toBe(true);
    expect(await tab.page.getByLabel('Max iterations').inputValue()).toBe('33');
    expect(await tab.page.getByLabel('Linear solver').inputValue()).toBe('schur');
  });

  test('an arrow key on the list of examples can be taken back', async () => {
    await tab.type(MINE);
    await list().press('ArrowDown');
    expect(await editor().inputValue()).toContain('maximize 2x + 3y');
    await list().press('ArrowUp');
    expect(await editor().inputValue()).toBe(MINE);
  });

  test('text outlasts an edited example, text written over it, and a file', async () => {
    await tab.type(MINE);
    await list().selectOption('depot');
    await editor().press('Control+End');
    await tab.page.keyboard.type('x >= 1');
    const depot = await editor().inputValue();
    await tab.type('minimize z');
    await tab.upload('disc.json', DISC_JSON);
    await tab.page.getByText('disc.json').waitFor();
    expect(await drafts()).toEqual(['minimize z', depot, MINE]);

    tab.page.once('dialog', (dialog) => dialog.accept());
    await tab.press('Delete');
    await tab.reload();
    expect(await drafts()).toEqual(['minimize z', depot]);
  });

  test('two tabs that edit one text keep both versions, also once they are closed', async () => {
    const first = await tab.open();
    await tab.type(MINE);
    const second = await tab.open();
    await tab.press('Type a problem instead');
    expect(await editor().inputValue()).toBe(MINE);
    for (const [page, digit] of [
      [second, '2'],
      [first, '1'],
    ] as const) {
      await page.getByLabel('Problem text').press('Control+End');
      await page.keyboard.type(digit);
      await page.close();
    }
    await tab.open();
    await expect.poll(drafts, PATIENTLY).toEqual([`${MINE}2`, `${MINE}1`]);
  });

  async function append(keys: string, page = tab.page) {
    await page.getByLabel('Problem text').press('Control+End');
    await page.keyboard.type(keys);
  }

  test('a tab goes on with its own text after a reload', async () => {
    await tab.type(MINE);
    for (const digit of '12') {
      await tab.reload();
      await append(digit);
    }
    expect(await drafts()).toEqual([`${MINE}12`]);
  });

  test.each(['shows the page', 'is elsewhere'])(
    'a tab that is duplicated while it %s shares no text with its duplicate',
    async (state) => {
      const first = await tab.open();
      const url = first.url();
      await tab.type(MINE);
      await tab.reload();
      if (state === 'is elsewhere') await first.goto(`${url}icon.svg`);
      // A window that a page opens starts with a copy of its session's storage.
      const [second] = await Promise.all([
        first.waitForEvent('popup'),
        first.evaluate((address) => void open(address), url),
      ]);
      if (state === 'is elsewhere') await first.goto(url);
      for (const page of [first, second]) await page.getByText('Kept in this browser.').waitFor();
      await append('2', second);
      await append('1', first);
      await expect
        .poll(async () => (await drafts()).sort(), PATIENTLY)
        .toEqual([`${MINE}1`, `${MINE}2`]);
      const titles = await list().locator('option').allTextContents();
      expect(titles).toEqual([...new Set(titles)]);
    },
  );

  test.each([
    ['deletes', 'its own'],
    ['deletes', "the other's"],
    ['changes', "the other's"],
  ])('a tab keeps the text that it shows when another %s it, if it is %s', async (act, whose) => {
    const author = await tab.open();
    await tab.type(MINE);
    await tab.reload();
    const reader = await tab.open();
    await tab.press('Type a problem instead');
    const [keeper, other] = whose === 'its own' ? [author, reader] : [reader, author];
    // The page's own listener came first, so it has run by the time this one does.
    const heard = await keeper.evaluateHandle(() => ({
      event: new Promise<void>((resolve) => addEventListener('storage', () => resolve())),
    }));
    other.once('dialog', (dialog) => dialog.accept());
    if (act === 'deletes') await other.getByRole('button', { name: 'Delete' }).click();
    else await append('1', other);
    await heard.evaluate(({ event }) => event);
    expect(await keeper.locator('#kept').innerText()).toBe('Kept in this browser.');
    await keeper.reload();
    await keeper.locator('#size', { hasText: 'variable' }).waitFor();
    expect(await keeper.getByLabel('Problem text').inputValue()).toBe(MINE);
  });

  test.each([
    [
      'full',
      () =>
        void (Storage.prototype.setItem = () => {
          throw new DOMException('', 'QuotaExceededError');
        }),
    ],
    [
      'forbidden',
      () => {
        for (const name of ['localStorage', 'sessionStorage'])
          Object.defineProperty(window, name, {
            get() {
              throw new DOMException('', 'SecurityError');
            },
          });
      },
    ],
  ])('where storage is %s, the page says so and asks before it is left', async (_, spoil) => {
    await tab.open();
    await tab.page.addInitScript(spoil);
    await tab.reload();
    await tab.type(MINE);
    await list().selectOption('depot');
    expect(await asksToStay()).toBe(true);
    expect(await drafts()).toEqual([MINE]);
    expect(await tab.text('#problem')).toContain('This browser cannot keep the text');
    await tab.save('Save text');
    expect(await asksToStay()).toBe(false);
  });

  test('saved text opens again: from the button, by a drop and on the command line', async () => {
    await tab.type(MINE);
    expect(await tab.page.getByRole('button').allInnerTexts()).toContain('Save text');
    const saved = await tab.save('Save text');
    expect(readFileSync(saved, 'utf8')).toBe(MINE);
    await list().selectOption('springs');
    await tab.page.locator('#file').setInputFiles(saved);
    await editor().waitFor();
    expect(await editor().inputValue()).toBe(MINE);

    await tab.page.evaluate(() => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File(['minimize y\r\ny >= 2'], 'other.txt'));
      document.dispatchEvent(new DragEvent('drop', { dataTransfer }));
    });
    await expect.poll(() => editor().inputValue(), PATIENTLY).toBe('minimize y\ny >= 2');
    expect(await drafts()).toEqual(['minimize y\ny >= 2', MINE]);

    await tab.open((await serve(saved, '--port', '0')).url);
    await tab.run();
    expect(await tab.text('#variables td[title]')).toBe('41');
  });

  test('a page on another port says where the text is, and it is still there', async () => {
    const { port } = new URL(tab.page.url());
    await tab.type(MINE);
    await tab.open((await serve('--port', '0')).url);
    expect(await tab.text('#setup')).toContain(`coneprog ui --port ${port}`);
    await tab.open();
    expect(await drafts()).toEqual([MINE]);
  });

  test('a restart of the server finds the text again', async () => {
    const before = await serve();
    await tab.open(before.url);
    await tab.type(MINE);
    await tab.page.close();
    await before.stop();
    const after = await serve();
    await tab.open(after.url);
    // Another program on this machine may hold the usual port.
    if ([before, after].every(({ url }) => url.endsWith(':26630/')))
      expect(await editor().inputValue()).toBe(MINE);
    else expect(await tab.text('#setup')).toContain(`--port ${new URL(before.url).port}`);
  });
}
