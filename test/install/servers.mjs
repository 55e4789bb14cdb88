// What a user gets from the internet, on loopback. The server is a process, since the checks block.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { capture, inRoot, root } from '../../scripts/support/project.mjs';
import { archiveOf } from './archive.mjs';
import { scratch } from './user-project.mjs';

const SERVED = path.join(scratch, 'served');
const PORT_FILE = path.join(scratch, 'port');

/** @type {(name: string) => string} */
function urlOf(name) {
  if (!fs.existsSync(PORT_FILE)) {
    const args = [inRoot('test/install/server.mjs'), SERVED, PORT_FILE];
    const server = spawn(process.execPath, args, { stdio: 'ignore' });
    server.unref();
    process.on('exit', () => server.kill());
    capture('sh', ['-c', 'until [ -s "$0" ]; do sleep 0.1; done', PORT_FILE], { timeout: 60_000 });
  }
  return `http://127.0.0.1:${fs.readFileSync(PORT_FILE, 'utf8')}/${name}`;
}

/** @type {() => string} the URL of SuiteSparse's source, in the layout of its release */
export function serveRelease() {
  fs.mkdirSync(SERVED, { recursive: true });
  fs.writeFileSync(path.join(SERVED, 'v7.7.0.tar.gz'), archiveOf(inRoot('vendor/suitesparse')));
  return urlOf('v7.7.0.tar.gz');
}

/** @type {() => string} the URL of this repository, as it was last committed */
export function serveRepository() {
  const copy = path.join(SERVED, 'coneprog.git');
  if (!fs.existsSync(copy)) {
    capture('git', ['init', '--bare', '--initial-branch=main', copy]);
    capture('git', ['-C', copy, 'fetch', '--update-shallow', root, 'HEAD:refs/heads/main']);
  }
  return urlOf('coneprog.git');
}
