// Where the system has no redis-server, puts Debian's among the programs that npm scripts see.
import fs from 'node:fs';
import { SetupError, findProgram, inRoot, main, run } from './support/project.mjs';

await main(() => {
  if (findProgram('redis-server')) return;
  if (!fs.existsSync('/etc/debian_version')) {
    throw new SetupError('redis-server was not found. On macOS: brew install redis');
  }
  run('bash', ['scripts/unpack-debian.sh', 'build/redis', 'host', 'redis-server', 'redis-tools']);
  const link = inRoot('node_modules/.bin/redis-server');
  fs.rmSync(link, { force: true });
  fs.symlinkSync(inRoot('build/redis/run/redis-server'), link);
});
