// Runs when the package is installed, and builds the addon unless a binary already loads.
// With --from-source or --system-cholmod it builds regardless.
import fs from 'node:fs';
import { parseArgs } from 'node:util';
import { buildJavaScript } from './support/javascript.mjs';
import { buildAddon } from './support/native.mjs';
import { require } from './support/npm.mjs';
import { inRoot, isInstalled, main, remove } from './support/project.mjs';

/** @type {() => boolean} */
function binaryLoads() {
  try {
    return Boolean(require(inRoot('dist/loader.js')).loadAddon());
  } catch {
    return false;
  }
}

await main(async () => {
  const flag = /** @type {const} */ ({ type: 'boolean' });
  const { values } = parseArgs({ options: { 'from-source': flag, 'system-cholmod': flag } });
  if (Object.keys(values).length === 0 && (!isInstalled || binaryLoads())) return;
  if (!fs.existsSync(inRoot('dist'))) await buildJavaScript();
  // Whatever is there may have been built on another machine.
  remove('build/Release');
  await buildAddon(values);
  if (isInstalled) remove('build/objects');
});
