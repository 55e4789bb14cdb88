// `npm test`: builds, fetches the tools that some tests need, runs the tests, and says what was skipped.
// With --require-tools a missing tool is a failure. Other arguments go to Vitest.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { buildJavaScript } from './support/javascript.mjs';
import { buildAddon, buildPrograms, sourcesIn } from './support/native.mjs';
import { SetupError, inRoot, main, messageOf, root } from './support/project.mjs';
import { SUITESPARSE } from './support/suitesparse.mjs';
import { getTool } from './support/tools.mjs';

const NEEDS = {
  'redis-server': "The queue's tests",
  chromium: 'The tests of the page in a browser',
  openssl: "The queue's test of TLS",
};
const OWN_FLAGS = ['--require-tools', '--system-cholmod'];

await main(async () => {
  const args = process.argv.slice(2);
  const settings = { 'system-cholmod': args.includes('--system-cholmod') };
  await buildJavaScript();
  await buildPrograms(sourcesIn('test/native'), await buildAddon(settings));

  const skipped = Object.entries(NEEDS).flatMap(([tool, tests]) => {
    try {
      getTool(tool);
      return [];
    } catch (error) {
      return `  - ${tests}: ${messageOf(error)}`;
    }
  });
  if (!fs.existsSync(inRoot(SUITESPARSE))) {
    skipped.push("  - The tests of getting SuiteSparse's source: they need a copy to serve.");
  }
  if (skipped.length > 0 && args.includes('--require-tools')) {
    throw new SetupError(`these would be skipped\n${skipped.join('\n')}`);
  }
  if (process.platform !== 'linux') {
    skipped.push(
      '  - Some tests of memory caps, signals, links, loading and building: they need Linux.',
    );
  }

  const vitest = [inRoot('node_modules/vitest/vitest.mjs'), 'run'];
  const rest = args.filter((arg) => !OWN_FLAGS.includes(arg));
  const { status } = spawnSync(process.execPath, [...vitest, ...rest], {
    cwd: root,
    stdio: 'inherit',
  });
  if (skipped.length > 0) console.log(`Skipped:\n${skipped.join('\n')}`);
  process.exitCode = status ?? 1;
});
