import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { execFileSync } from 'node:child_process';

/**
 * Packs a folder with `git archive`, which is what makes the archives of SuiteSparse's releases.
 * @type {(folder: string, format?: string, prefix?: string) => Buffer}
 */
export function archiveOf(folder, format = 'tar.gz', prefix = 'SuiteSparse-7.7.0/') {
  const store = fs.mkdtempSync(path.join(os.tmpdir(), 'coneprog-git-'));
  /** @type {(...args: string[]) => Buffer} */
  const git = (...args) =>
    execFileSync(
      'git',
      [
        '-c',
        'core.autocrlf=false',
        '-c',
        'user.name=test',
        '-c',
        'user.email=test@example.invalid',
        ...args,
      ],
      {
        cwd: folder,
        env: { ...process.env, GIT_DIR: store, GIT_WORK_TREE: folder },
        stdio: 'pipe',
        maxBuffer: Infinity,
      },
    );
  try {
    git('init');
    git('add', '--force', '.');
    const commit = git(
      'commit-tree',
      '--no-gpg-sign',
      '-m',
      'release',
      String(git('write-tree')).trim(),
    );
    return git('archive', `--format=${format}`, `--prefix=${prefix}`, String(commit).trim());
  } finally {
    fs.rmSync(store, { recursive: true, force: true });
  }
}
