// Which BullMQ and ioredis the queue takes, in programs whose node_modules hold stubs of them.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';

/** Prints how each entry point fails, and which ioredis a client would connect with. */
const PROGRAM = `
  const { ConeprogError } = require('coneprog');
  const { SolveQueue, startWorker } = require('coneprog/queue');
  const settings = { connection: { path: 'no-redis.sock' } };
  const describe = (error) => (error instanceof ConeprogError ? error.code + ': ' : '') + error.message;
  const attempt = async (use) => use();
  const uses = process.argv.includes('solve')
    ? [() => new SolveQueue(settings).solve({ f: [1] })]
    : [() => new SolveQueue(settings), () => startWorker(settings)];
  Promise.all(uses.map((use) => attempt(use).then(() => 'accepted', describe)))
    .then((outcomes) => console.log(JSON.stringify(outcomes)));`;

/** A program with coneprog installed, and stubs of these versions at these places. */
function programWith(versions: Record<string, string>, manifest: object = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'coneprog-peers-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const modules = join(folder, 'node_modules');
  for (const part of ['dist', 'package.json']) {
    const source = new URL(`../../${part}`, import.meta.url);
    cpSync(source, join(modules, 'coneprog', part), { recursive: true });
  }
  for (const [place, version] of Object.entries(versions)) {
    const source = place.endsWith('ioredis')
      ? `module.exports = class { constructor() { throw new Error('ioredis ${version}'); } };`
      : '';
    mkdirSync(join(modules, place), { recursive: true });
    writeFileSync(join(modules, place, 'package.json'), JSON.stringify({ version, ...manifest }));
    writeFileSync(join(modules, place, 'index.js'), source);
  }
  writeFileSync(join(folder, 'main.cjs'), PROGRAM);
  function run(...args: string[]): string[] {
    const flags = ['--no-global-search-paths', 'main.cjs', ...args];
    return JSON.parse(execFileSync(process.execPath, flags, { cwd: folder, encoding: 'utf8' }));
  }
  return { modules, run };
}

const MISSING = 'cannot load its peers. Run: npm install bullmq ioredis';
const refusalBy = (ioredis: string) =>
  `ERR_CONEPROG_OPTION: ioredis refuses the options of connection: ioredis ${ioredis}`;
const oldBullmq = (found: string) =>
  `needs bullmq 5.41.2 or later, but found ${found}. Run: npm install bullmq@5`;

it.each<[Record<string, string>, string]>([
  [{}, MISSING],
  [{ ioredis: '6.2.0' }, MISSING],
  [{ bullmq: '6.0.0' }, MISSING],
  [{ bullmq: '4.99.9' }, oldBullmq('4.99.9')],
  [{ bullmq: '5.9.0', ioredis: '5.4.1' }, oldBullmq('5.9.0')],
  [{ bullmq: '5.41.1', ioredis: '5.4.1' }, oldBullmq('5.41.1')],
  [
    { bullmq: '6.0.0', ioredis: '4.28.5' },
    'needs ioredis 5.0.0 or later, but found 4.28.5. Run: npm install ioredis@5',
  ],
])('can be imported with %j, and refuses to make a client or a worker', (versions, words) => {
  const refusal = `ERR_CONEPROG_LOAD: coneprog/queue ${words}`;
  expect(programWith(versions).run()).toEqual([refusal, refusal]);
});

it('names the version of a BullMQ that is too old to load', () => {
  const { modules, run } = programWith({ bullmq: '1.0.0' });
  writeFileSync(join(modules, 'bullmq/index.js'), "throw new Error('Too old');");
  expect(run()[0]).toContain(oldBullmq('1.0.0'));
});

it.each<[Record<string, string>, string]>([
  [{ bullmq: '5.41.2', ioredis: '5.4.1' }, '5.4.1'],
  [{ bullmq: '5.100.0', 'bullmq/node_modules/ioredis': '5.4.1' }, '5.4.1'],
  [{ bullmq: '5.81.6', 'bullmq/node_modules/ioredis': '5.11.1', ioredis: '6.2.0' }, '5.11.1'],
  [{ bullmq: '5.81.6', 'bullmq/node_modules/ioredis': '5.11.1', ioredis: '4.28.5' }, '5.11.1'],
  [{ bullmq: '6.0.0', ioredis: '5.0.0' }, '5.0.0'],
  [{ bullmq: '6.0.0', 'coneprog/node_modules/ioredis': '6.2.0' }, '6.2.0'],
  [{ bullmq: '10.0.0-beta.1', ioredis: '10.0.0' }, '10.0.0'],
])('takes %j, and connects with ioredis %s', (versions, used) => {
  expect(programWith(versions).run('solve')).toEqual([refusalBy(used)]);
});

it('finds the ioredis beside a BullMQ that is linked, as pnpm does it', () => {
  const store = '.store/node_modules';
  const { modules, run } = programWith({
    [`${store}/bullmq`]: '5.81.6',
    [`${store}/ioredis`]: '5.11.1',
  });
  symlinkSync(join(modules, store, 'bullmq'), join(modules, 'bullmq'), 'junction');
  expect(run('solve')).toEqual([refusalBy('5.11.1')]);
});

it('takes later releases that hide their package.json', () => {
  const { run } = programWith({ bullmq: '7.0.0', ioredis: '7.0.0' }, { exports: './index.js' });
  expect(run('solve')).toEqual([refusalBy('7.0.0')]);
});
