// Prints one of the lists that binding.gyp asks for: `node scripts/gyp-settings.mjs addon sources`.
import { main } from './support/project.mjs';
import { addon, suiteSparse } from './support/recipe.mjs';

await main(() => {
  const [part, list] = process.argv.slice(2);
  /** @type {Record<string, string[]>} */
  const recipe = part === 'addon' ? addon() : suiteSparse();
  for (const item of recipe[list]) console.log(`"${item.replaceAll('\\', '/')}"`);
});
