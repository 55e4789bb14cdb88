// Replaces a file all at once or not at all.
import { randomUUID } from 'node:crypto';
import {
  access,
  constants,
  type FileHandle,
  open,
  realpath,
  rename,
  rm,
  stat,
  writeFile,
} from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { accessError } from './errors.js';

/** Characters in one write: few calls, and short pauses of the event loop. */
const BATCH_LENGTH = 1 << 18;
const PERMISSION_BITS = 0o777;

type Batch = Buffer | string;

/**
 * Writes bytes or the pieces of a text, gzipped if the name ends in `.gz`. `watch` sees all of it,
 * in batches of whole pieces.
 */
export async function save(
  path: string,
  content: Buffer | Iterable<string>,
  watch?: (batch: Batch) => void,
): Promise<void> {
  const batches = watched(Buffer.isBuffer(content) ? [content] : batched(content), watch);
  const write = async (file: FileHandle): Promise<void> => {
    if (!/\.gz$/i.test(path)) return writeFile(file, batches);
    return pipeline(batches, createGzip(), (packed) => writeFile(file, packed));
  };
  try {
    await replace(path, write);
  } catch (error) {
    throw accessError('write', path, error);
  }
}

async function replace(path: string, write: (file: FileHandle) => Promise<void>): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  // A pipe or a device is written to, never replaced.
  if (existing && !existing.isFile()) return withFile(path, 'w', write);
  if (existing) await access(path, constants.W_OK);
  const target = existing ? await realpath(path) : path;
  const draft = join(dirname(target), `.coneprog-${randomUUID()}.tmp`);
  try {
    await withFile(draft, 'wx', async (file) => {
      if (existing) await file.chmod(existing.mode & PERMISSION_BITS);
      await write(file);
      await file.sync();
    });
    await rename(draft, target);
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
}

async function withFile(
  path: string,
  flags: string,
  use: (file: FileHandle) => Promise<void>,
): Promise<void> {
  const file = await open(path, flags);
  try {
    await use(file);
  } finally {
    await file.close();
  }
}

function* watched(batches: Iterable<Batch>, watch?: (batch: Batch) => void): Generator<Batch> {
  for (const batch of batches) {
    watch?.(batch);
    yield batch;
  }
}

function* batched(pieces: Iterable<string>): Generator<string> {
  let batch = '';
  for (const piece of pieces) {
    batch += piece;
    if (batch.length < BATCH_LENGTH) continue;
    yield batch;
    batch = '';
  }
  yield batch;
}
