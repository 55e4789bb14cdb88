import { type FlatNames, type FlatProblem, NO_NAMES } from './FlatProblem.js';
import { guardList } from './guard.js';
import { entries, fieldError, wrongValue } from './messages.js';
import { readRecord } from './record.js';

type Sizes = Pick<FlatProblem, 'f' | 'cones' | 'b' | 'beq'>;

const KINDS = ['variables', 'inequalities', 'equalities', 'cones'] as const;
const EXPECTED = `{ ${KINDS.join(', ')} }`;

/** Checks and copies the names. Each list is absent, or has one name for each of its kind. */
export function readNames(value: unknown, problem: Sizes): FlatNames {
  const names = readLists(value);
  if (names === null) return NO_NAMES;
  return forEachKind(problem, (kind, count) => readList(names[kind], `names.${kind}`, count));
}

/** Checks and copies names of any number, where there is no problem to hold them to. */
export function readAnyNames(value: unknown): FlatNames | null {
  const names = readLists(value);
  if (names === null) return null;
  const [variables, inequalities, equalities, cones] = KINDS.map((kind) =>
    readList(names[kind], `names.${kind}`),
  );
  return { variables, inequalities, equalities, cones };
}

/** Those lists, read for another problem, that have the sizes of this one. */
export function keepFittingNames(names: FlatNames, problem: Sizes): FlatNames {
  if (names === NO_NAMES) return names;
  return forEachKind(problem, (kind, count) => (names[kind].length === count ? names[kind] : []));
}

export function hasNames(names: FlatNames): boolean {
  return KINDS.some((kind) => names[kind].length > 0);
}

function forEachKind(
  { f, b, beq, cones }: Sizes,
  listOf: (kind: keyof FlatNames, count: number) => readonly string[],
): FlatNames {
  return {
    variables: listOf('variables', f.length),
    inequalities: listOf('inequalities', b.length),
    equalities: listOf('equalities', beq.length),
    cones: listOf('cones', cones.sizes.length),
  };
}

function readLists(value: unknown): Record<string, unknown> | null {
  return readRecord(value, 'names', KINDS, EXPECTED);
}

function readList(value: unknown, name: string, count?: number): string[] {
  if (value === undefined || value === null) return [];
  if (!Array.isArray(value)) throw wrongValue(name, value, 'an array of strings');
  if (count !== undefined && value.length !== 0 && value.length !== count) {
    throw fieldError(name, `has ${entries(value.length)}, but this problem needs ${count}`);
  }
  return Array.from(value, (item: unknown, k) => {
    if (typeof item !== 'string') throw wrongValue(`${name}[${k}]`, item, 'a string');
    guardList(k);
    return item;
  });
}
