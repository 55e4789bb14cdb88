// SeDuMi's form: minimise c'x with A x = b, and x in free, linear, quadratic and rotated cones.
import { guardList, guardSize } from '../../input/guard.js';
import { allocateDoubles, allocateOwnDoubles, copyOwnDoubles } from '../../input/memory.js';
import { sliceRows } from '../../input/triplets.js';
import { SparseMatrix } from '../../SparseMatrix.js';
import { ConicRows, type Group } from '../ConicRows.js';
import { identity } from '../identity.js';
import { MAX_CONES } from '../limits.js';
import type { Reading } from '../Reading.js';
import type { StoredProblem } from '../StoredProblem.js';
import { transpose } from '../transpose.js';
import type { MatArray } from './MatArray.js';
import { Values } from './Values.js';

export const SEDUMI_FIELDS = ['A', 'At', 'b', 'c', 'K'];

/** In the order of their variables. A semidefinite block of order 1 is a sign constraint. */
const KINDS = [
  ['f', 'F'],
  ['l', 'L+'],
  ['q', 'Q'],
  ['r', 'QR'],
  ['s', 'L+'],
] as const;

export function readSedumi(
  fields: Map<string, MatArray>,
  { name }: Reading,
): StoredProblem<Float64Array> {
  const values = new Values();
  const K = fields.get('K')!;
  const groups = readGroups(K, values);
  const n = groups.reduce((sum, { size }) => sum + size, 0);
  guardSize(n, K.path, 'variables');

  const source = fields.get('A') ?? fields.get('At')!;
  let A = values.matrix(source);
  if (!A.isFinite) source.fail('it has an infinite entry');
  if (source.size === 0 && !source.dimensions.includes(n))
    A = SparseMatrix.of(0, n, A.entries, true);
  if (n === 0 || (A.rows !== n && A.cols !== n))
    K.fail(`its cones hold ${n} variables, but ${source.path} is ${A.rows}×${A.cols}`);
  // SeDuMi takes either orientation under either name, so only a square one goes by its name.
  if (A.rows === n && (A.cols !== n || !fields.has('A')))
    A = sliceRows(transpose(A.toRows(), A.cols), 0, A.cols, n);

  const vector = (field: 'b' | 'c', length: number, counterpart: string): Float64Array => {
    const array = fields.get(field)!;
    const list = values.vector(array);
    if (!list.every(Number.isFinite)) array.fail('it has an infinite entry');
    if (list.length === length) return copyOwnDoubles(list);
    // A lone 0 stands for zeros.
    if (list.length > 1 || list[0])
      array.fail(`it has ${list.length} entries, but there are ${length} ${counterpart}`);
    return allocateOwnDoubles(length);
  };
  const [f, beq] = [vector('c', n, 'variables'), vector('b', A.rows, 'equalities')];
  const constraints = new ConicRows(n, name);
  constraints.addGroups(groups, identity(n), allocateDoubles(n));
  return { f, ...constraints.fields(), Aeq: A, beq, offset: 0, sense: 'min', options: {} };
}

/** In place, since a typed array's `filter` gathers what it keeps on the heap. */
function withoutZeros(list: Float64Array): Float64Array {
  let kept = 0;
  for (let k = 0; k < list.length; k++) if (list[k] !== 0) list[kept++] = list[k];
  return list.subarray(0, kept);
}

function readGroups(K: MatArray, values: Values): Group[] {
  if (K.kind !== 'struct' || K.size !== 1)
    K.fail(`it is a ${K.describe()}, but must be one structure`);
  const [fields] = K.records();
  const sizes = new Map(
    [...fields].map(([field, array]) => [field, withoutZeros(values.list(array))]),
  );
  for (const [field, array] of fields) {
    const list = sizes.get(field)!;
    if (field === 's' && list.some((order) => order > 1))
      array.fail('semidefinite cones are not supported');
    if (list.length > 0 && !KINDS.some(([known]) => known === field))
      array.fail(
        `${field.endsWith('complex') ? 'complex variables' : 'cones of this kind'} are not supported, only K.f, K.l, K.q and K.r`,
      );
    const least = field === 'r' ? 2 : 1;
    const bad = list.find((size) => !Number.isInteger(size) || size < least);
    if (bad !== undefined)
      array.fail(`it has the size ${bad}, but each must be an integer ≥ ${least}`);
    if (list.length > MAX_CONES) values.refuseSize(array, `${list.length} cones`, MAX_CONES);
  }
  const groups: Group[] = [];
  for (const [field, kind] of KINDS)
    for (const size of sizes.get(field) ?? []) guardList(groups.push({ kind, size, line: 0 }));
  return groups;
}
