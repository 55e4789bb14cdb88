// Runs the programs in test/native/, which check what the public API cannot show. `npm test` builds them.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';

const PROGRAMS = fs
  .readdirSync(path.join(import.meta.dirname, 'native'))
  .filter((file) => file.endsWith('.cpp'))
  .map((file) => path.basename(file, '.cpp'));

test.each(PROGRAMS)('%s', (name) => {
  const program = path.join(import.meta.dirname, '../build/Release', name);
  const { status, stdout, stderr, error } = spawnSync(program, { encoding: 'utf8' });
  expect(status, error?.message ?? `${stdout}${stderr}`).toBe(0);
});
