// Loads the problem that a request names or carries. Nothing is kept between requests.
import { textFormatOf } from '../formats/sniff.js';
import { decode, readBytes } from '../formats/text.js';
import { ConeprogError, readProblem, type StoredProblem } from '../index.js';
import { MODELS } from './examples.js';
import { readNotation, type Typed } from './notation/read.js';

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
    const bytes = await readBytes(body, name);
    const text = decode(bytes);
    if (textFormatOf(text) !== null) return read(bytes, unsaved, name);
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
