import { open } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { wrongValue } from '../input/messages.js';

/** Each read is a trip to the thread pool. */
const CHUNK_BYTES = 1 << 20;

/** Checks the `path` argument of `readProblem` and `writeProblem`. */
export function readPath(path: unknown): string {
  const text = path instanceof URL && path.protocol === 'file:' ? fileURLToPath(path) : path;
  if (typeof text === 'string' && text !== '' && !text.includes('\0')) return text;
  throw wrongValue('path', path, 'the name of a file, or a file: URL');
}

/** The file's bytes. A stream would do, but its first use costs more than reading a small file. */
export async function* chunksOf(path: string): AsyncGenerator<Uint8Array> {
  const file = await open(path);
  try {
    for (let chunk = Buffer.alloc(0); ;) {
      // A pipe gives a little at a time, so each read goes on where the last one ended.
      if (chunk.length === 0) chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      const { bytesRead } = await file.read(chunk, 0, chunk.length, null);
      if (bytesRead === 0) return;
      yield chunk.subarray(0, bytesRead);
      chunk = chunk.subarray(bytesRead);
    }
  } finally {
    await file.close();
  }
}
