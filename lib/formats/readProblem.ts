import { chunksOf, readPath } from './path.js';
import { readChunks } from './read.js';
import type { FileWarning, Reading } from './Reading.js';
import type { StoredProblem } from './StoredProblem.js';
import { isDetached } from '../support/detached.js';
import { emitWarning } from '../support/warning.js';
import { wrongValue } from '../input/messages.js';
import { findUnknownField, isRecord } from '../input/objects.js';
import { badOption, optionError } from '../input/options.js';
import { nearest } from '../support/spelling.js';
import { quote } from '../support/text.js';

const OPTION_NAMES = ['relax', 'name', 'onWarning'];

/** The body of the public `readProblem`. */
export async function readProblem(source: unknown, options?: unknown): Promise<StoredProblem> {
  if (isDetached(source)) throw wrongValue('source', source, 'the bytes of a file');
  if (
    ArrayBuffer.isView(source) ||
    (typeof source === 'object' && source && Symbol.asyncIterator in source)
  ) {
    const chunks = ArrayBuffer.isView(source)
      ? [source as Uint8Array]
      : (source as AsyncIterable<Uint8Array>);
    return readChunks(chunks, readSettings(options ?? {}, 'the input'));
  }
  const path = readPath(source);
  const reading = readSettings(options ?? {}, path);
  return readChunks(chunksOf(path), reading);
}

function readSettings(options: unknown, defaultName: string): Reading {
  if (!isRecord(options)) throw badOption('options', options, 'an object');
  const unknown = findUnknownField(options, OPTION_NAMES);
  if (unknown !== undefined)
    throw optionError(
      `Unknown option ${quote(unknown)}. Did you mean '${nearest(unknown, OPTION_NAMES)}'?`,
    );
  const [relax, name, onWarning] = [
    options.relax ?? false,
    options.name ?? defaultName,
    options.onWarning ?? null,
  ];
  if (typeof relax !== 'boolean') throw badOption('relax', relax, 'true or false');
  if (typeof name !== 'string') throw badOption('name', name, 'a string');
  if (onWarning === null) return { name, relax, warn: emitWarning };
  if (typeof onWarning !== 'function') throw badOption('onWarning', onWarning, 'a function');
  return {
    name,
    relax,
    warn: (code, message) => (onWarning as (warning: FileWarning) => void)({ code, message }),
  };
}
