// Gets what is missing and builds what has changed: dist/ and the addon.
import { parseArgs } from 'node:util';
import { buildJavaScript } from './support/javascript.mjs';
import { buildAddon } from './support/native.mjs';
import { main } from './support/project.mjs';

await main(async () => {
  const { values } = parseArgs({ options: { 'system-cholmod': { type: 'boolean' } } });
  await buildJavaScript();
  await buildAddon(values);
});
