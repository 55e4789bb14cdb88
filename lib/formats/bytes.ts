// Gathers the bytes of a file, and unpacks gzip.
import { constants, createGunzip } from 'node:zlib';
import { type Guard, guarded } from '../input/guard.js';
import { wrongValue } from '../input/messages.js';
import { isDetached } from '../support/detached.js';
import { fileError, formatError, limitError } from './errors.js';
import { MAX_FILE_BYTES } from './limits.js';
import { decode, lineAt, startsWith } from './text.js';

/** Larger than zlib's default, which would cost a trip to the thread pool for every 16 kB. */
const INFLATE_CHUNK_BYTES = 1 << 20;
/** What a chunk takes of the heap, which counts where a stream gives a few bytes at a time. */
const VIEW_BYTES = 256;

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Reads a stream to its end, and unpacks it. `name` is what errors call it. */
export async function readBytes(stream: Chunks, name: string, guard: Guard): Promise<Buffer> {
  const file = new ChunkList(name, guard, 'is larger than');
  for await (const chunk of stream) file.add(chunk);
  const bytes = file.join();
  return startsWith(bytes, 0x1f, 0x8b) ? unpack(bytes, name, guard) : bytes;
}

async function unpack(bytes: Buffer, name: string, guard: Guard): Promise<Buffer> {
  const inflate = async (finishFlush: number): Promise<Buffer> => {
    const content = new ChunkList(name, guard, 'unpacks to more than');
    await gunzipInto(content, bytes, finishFlush);
    return content.join();
  };
  try {
    return await inflate(constants.Z_FINISH);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (!code?.startsWith('Z_')) throw error;
    if (code !== 'Z_BUF_ERROR') throw formatError(name, 1, `the gzip data is damaged (${message})`);
  }
  const start = await inflate(constants.Z_SYNC_FLUSH);
  const intact = guarded(guard, () => decode(start));
  if (intact.startsWith('MATLAB')) throw fileError(name, 'the gzip data is cut off');
  throw formatError(name, lineAt(intact, intact.length), 'the gzip data is cut off here');
}

function gunzipInto(content: ChunkList, packed: Buffer, finishFlush: number): Promise<void> {
  return new Promise((resolve, reject) => {
    const stream = createGunzip({ chunkSize: INFLATE_CHUNK_BYTES, finishFlush });
    const take = (chunk: Buffer): void => {
      try {
        content.add(chunk);
      } catch (error) {
        stream.destroy(error as Error);
      }
    };
    stream.on('data', take).on('error', reject).on('end', resolve).end(packed);
  });
}

class ChunkList {
  private readonly chunks: Uint8Array[] = [];
  private size = 0;

  /** `exceeds` is how an error says that the file is past the limit. */
  constructor(
    private readonly name: string,
    private readonly guard: Guard,
    private readonly exceeds: string,
  ) {}

  add(chunk: Uint8Array): void {
    this.check(chunk);
    this.size += chunk.byteLength;
    if (this.size > MAX_FILE_BYTES) {
      const limit = `the limit of ${MAX_FILE_BYTES / 1e6} MB`;
      throw limitError(this.name, `the file ${this.exceeds} ${limit}`);
    }
    this.guard.reserve(VIEW_BYTES, chunk.byteLength);
    this.chunks.push(new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength));
  }

  /** Empties the list, so that the chunks can be freed. */
  join(): Buffer {
    // A stream may give a chunk's buffer away while later ones are awaited.
    for (const chunk of this.chunks) this.check(chunk);
    this.guard.reserve(0, this.size);
    return Buffer.concat(this.chunks.splice(0), this.size);
  }

  private check(chunk: unknown): void {
    if (!ArrayBuffer.isView(chunk) || isDetached(chunk))
      throw wrongValue(`A chunk of ${this.name}`, chunk, 'a Buffer or Uint8Array');
  }
}
