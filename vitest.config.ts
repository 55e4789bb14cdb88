import { defineConfig } from 'vitest/config';
import { findTool } from './scripts/support/tools.mjs';

/** Only there to end a hung test: far above what any takes on a busy two-core machine. */
const TIMEOUT_MS = 120_000;

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // `npm test` fetches Redis where it can, and otherwise says that these are left out.
    exclude: findTool('redis-server') ? [] : ['test/queue/!(peers).test.ts'],
    testTimeout: TIMEOUT_MS,
    hookTimeout: TIMEOUT_MS,
    // Node itself loads the built package, as it does for a user.
    server: { deps: { external: [/\/dist\//] } },
  },
});
