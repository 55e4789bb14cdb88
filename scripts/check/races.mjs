// Builds test/threads/races.cpp with ThreadSanitizer, and runs it.
import path from 'node:path';
import { buildWithCmake } from '../support/native.mjs';
import { installPackages } from '../support/npm.mjs';
import { inRoot, main, run } from '../support/project.mjs';

await main(async () => {
  const folder = inRoot('build/races');
  await installPackages();
  buildWithCmake(folder, { CONEPROG_SANITIZE_THREADS: 'ON' }, 'races');
  // GCC 12's sanitizer cannot start under the widest randomisation of addresses.
  const args = ['--addr-no-randomize', path.join(folder, 'races')];
  run('setarch', args, { env: { ...process.env, TSAN_OPTIONS: 'halt_on_error=1' } });
});
