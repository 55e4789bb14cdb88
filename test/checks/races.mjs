// Builds test/threads/races.cpp with ThreadSanitizer, and runs it.
import { buildJavaScript } from '../../scripts/support/javascript.mjs';
import { buildPrograms, compileSolver } from '../../scripts/support/native.mjs';
import { main, recipeList, run } from '../../scripts/support/project.mjs';

await main(async () => {
  process.env.CXXFLAGS = ['-fsanitize=thread', ...recipeList('debug-flags')].join(' ');
  // The program pretends that the machine has more cores.
  process.env.LDFLAGS = '-fsanitize=thread -Wl,--wrap=_ZN8coneprog11usableCoresEv';
  await buildJavaScript();
  await buildPrograms(['test/threads/races.cpp'], await compileSolver({}));
  // GCC 12's sanitizer cannot start under the widest randomisation of addresses.
  const args = ['--addr-no-randomize', 'build/Release/races'];
  run('setarch', args, { env: { ...process.env, TSAN_OPTIONS: 'halt_on_error=1' } });
});
