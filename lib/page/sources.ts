// Loads the problem that a request names or carries. Nothing is kept between requests.
import { ConeprogError, readProblem, type StoredProblem } from '../index.js';
import { MODELS } from './examples.js';
import { LONGEST_TEXT, readNotation, type Typed } from './notation/read.js';

/** A character of a string takes up to three bytes of UTF-8. */
const LONGEST_TEXT_BYTES = 3 * LONGEST_TEXT;
const FIRST_STATEMENT = /^[^\S\r\n]*([^\s#].*)/m;
/** How pasted JSON, CBF or MPS begins, and algebra never does. */
const FILE_OPENING = /^(?:[{[/*$]|(?:VER|NAME|ROWS|OBJSENSE?|OBJNAME)\b)/i;

export interface Loaded {
  problem: StoredProblem;
  /** The model, where the problem was typed as algebra. */
  typed: Typed | null;
  /** What the file's reader had to say. */
  warnings: string[];
  /** The file that code would read it from: a known path, an upload's name, or one yet to be saved. */
  file: { origin: 'path' | 'upload' | 'none'; name: string; relax: boolean };
}

/** `path` is the file named on the command line. It is the only one that a request can reach. */
export async function loadSource(
  query: URLSearchParams,
  body: AsyncIterable<Buffer>,
  path: string | undefined,
): Promise<Loaded> {
  const kind = query.get('kind') ?? '';
  const name = query.get('name') ?? '';
  const relax = query.get('relax') === 'true';
  const unsaved = { origin: 'none', name: `${name}.json`, relax: false } as const;
  const read = async (
    source: Parameters<typeof readProblem>[0],
    file: Loaded['file'],
    calledAs: string,
  ): Promise<Loaded> => {
    const warnings: string[] = [];
    const problem = await readProblem(source, {
      relax,
      name: calledAs,
      onWarning: ({ message }) => warnings.push(message),
    });
    return { problem, typed: null, warnings, file };
  };
  if (kind === 'file' && path !== undefined)
    return read(path, { origin: 'path', name: path, relax }, path);
  if (kind === 'upload') return read(body, { origin: 'upload', name, relax }, name);
  if (kind === 'typed') {
    const rest = body[Symbol.asyncIterator]();
    const opening = await takeMoreThan(LONGEST_TEXT_BYTES, rest);
    const text = opening.toString();
    if (FILE_OPENING.test(FIRST_STATEMENT.exec(text)?.[1] ?? ''))
      return read(joined(opening, rest), unsaved, name);
    // While it is held, a request that is too long cannot be drained, and its connection hangs.
    await rest.return?.();
    const typed = readNotation(text, name);
    return {
      problem: { ...typed.model.toProblem(), options: {} },
      typed,
      warnings: [],
      file: unsaved,
    };
  }
  const example = MODELS.find((candidate) => kind === 'model' && candidate.name === name);
  if (example === undefined) {
    throw new ConeprogError(
      'ERR_CONEPROG_INPUT',
      `There is no problem ${JSON.stringify(name)} of the kind ${JSON.stringify(kind)}`,
    );
  }
  return {
    problem: { ...example.build().model.toProblem(), options: {} },
    typed: null,
    warnings: [],
    file: unsaved,
  };
}

/** That many bytes, or all that there are. */
async function takeMoreThan(length: number, source: AsyncIterator<Buffer>): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for (let size = 0; size <= length;) {
    const next = await source.next();
    if (next.done) break;
    chunks.push(next.value);
    size += next.value.length;
  }
  return Buffer.concat(chunks);
}

async function* joined(opening: Buffer, rest: AsyncIterator<Buffer>): AsyncGenerator<Buffer> {
  yield opening;
  yield* { [Symbol.asyncIterator]: () => rest };
}
