// Builds dist/ alone. Package managers run this when they install from a git URL.
import { buildJavaScript } from './support/javascript.mjs';
import { isInstalled, main, remove } from './support/project.mjs';

await main(async () => {
  await buildJavaScript();
  // Bun does so in place, where the development packages would hide the user's own BullMQ.
  if (isInstalled) remove('node_modules');
});
