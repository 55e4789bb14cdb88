// Gets what is missing and builds what has changed: dist/ and the addon.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { parseArgs } from 'node:util';
import { buildAddon, ownCholmod } from './support/native.mjs';
import { SetupError, inRoot, main } from './support/project.mjs';
import { hostToolchain } from './support/toolchain.mjs';

await main(async () => {
  const { values } = parseArgs({ options: { 'system-cholmod': { type: 'boolean' } } });
  const toolchain = hostToolchain();
  // npm mostly waits for the network, so SuiteSparse compiles meanwhile.
  const child = spawn(process.execPath, [inRoot('scripts/build-js.mjs')], { stdio: 'inherit' });
  const cholmod = values['system-cholmod'] || ownCholmod(toolchain);
  const [[status]] = await Promise.all([once(child, 'exit'), cholmod]);
  if (status !== 0) throw new SetupError('dist/ was not built.');
  await buildAddon(values, toolchain);
});
