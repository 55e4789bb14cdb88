// The package beside a BullMQ that is older than the one in the lock file.
import assert from 'node:assert/strict';
import { npm } from '../../scripts/support/npm.mjs';
import { capture } from '../../scripts/support/project.mjs';
import { getTool } from '../../scripts/support/tools.mjs';
import { UserProject, check, withTests } from './user-project.mjs';

const OLDEST = 'bullmq@5.41.2';
const QUIETLY = ['--ignore-scripts', '--prefer-offline', '--no-audit'];

/** @param {string} tarball */
export function checkBullMq(tarball) {
  const project = new UserProject('bullmq', process.env);
  check(`it installs in an app that has ${OLDEST}`, () => {
    for (const name of [OLDEST, tarball]) project.run('npm', 'install', ...QUIETLY, '-E', name);
    project.solveWith('prebuilds/linux-x64');
  });
  check(`the queue's tests pass on ${OLDEST}`, () => {
    getTool('redis-server');
    const cwd = withTests(project.installed, 'bullmq-tests');
    npm(['install', '--silent', ...QUIETLY, '--save-dev', '-E', OLDEST], { cwd });
    const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--no-color', 'test/queue'];
    const output = capture(process.execPath, vitest, { cwd });
    // With no Redis, only a few would run.
    assert.match(output, /Tests +\d{3} passed/);
  });
}
