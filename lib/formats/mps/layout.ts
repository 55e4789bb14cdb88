// Gives a problem the rows, columns and names that it has in MPS.
import type { FlatMatrix, FlatProblem } from '../../input/FlatProblem.js';
import { guardList } from '../../input/guard.js';
import { allocateIndices } from '../../input/memory.js';
import { limitError } from '../errors.js';
import { checkSize, MAX_MPS_ITEMS } from '../limits.js';

/** Most solvers' limit. */
const LONGEST_NAME = 255;
/** A reader could take a row or column of such a name for a section or a marker. */
const RESERVED =
  /^(NAME|OBJSENSE|OBJNAME|MAX|MIN|ROWS|COLUMNS|RHS|RANGES|BOUNDS|BND|SOS|SETS|QUADOBJ|QMATRIX|QSECTION|QCMATRIX|CSECTION|INDICATORS|ENDATA|'?MARKER'?)$/i;

const NONE = -1;

/** Rows of one type, of which those with a name are written. */
interface Block {
  type: 'E' | 'L';
  matrix: FlatMatrix;
  rightSide: Float64Array;
  names: (string | null)[];
}

/** A variable that is added to equal one row of a cone. */
interface Member {
  name: string;
  row: string;
  isHead: boolean;
}

export interface Layout {
  objective: string;
  variables: string[];
  blocks: Block[];
  cones: { name: string; variables: string[] }[];
  added: Member[];
}

/** Refuses what the reader would refuse of the file, without making any name. */
export function checkCounts(problem: FlatProblem, file: string): void {
  const { f, H, cones, b, beq } = problem;
  const added = ownVariables(problem).reduce((count, j) => count + Number(j === NONE), 0);
  let terms = cones.constants.length;
  for (let j = 0; j + 1 < H.start.length; j++)
    for (let k = H.start[j]; k < H.start[j + 1]; k++) terms += Number(H.column[k] >= j);
  const counts = {
    // The objective is a row too.
    rows: 1 + b.length + beq.length + cones.sizes.length + added,
    variables: f.length + added,
    'quadratic terms': terms,
  };
  for (const [what, count] of Object.entries(counts)) {
    if (count > MAX_MPS_ITEMS)
      throw limitError(file, `in MPS it has ${count} ${what}, but the limit is ${MAX_MPS_ITEMS}`);
  }
  checkSize(file, cones.sizes.length, 'the problem', 'cones');
}

/** For each row of the cones, the problem's own variable that can stand for it, or `NONE`. */
function ownVariables({ f, cones, lb }: FlatProblem): Int32Array {
  const { start, column, value } = cones.matrix;
  const own = allocateIndices(cones.constants.length).fill(NONE);
  const lastCone = allocateIndices(f.length).fill(NONE);
  for (let cone = 0, row = 0; cone < cones.sizes.length; cone++) {
    for (let member = 0; member < cones.sizes[cone]; member++, row++) {
      const k = start[row];
      if (start[row + 1] !== k + 1 || value[k] !== 1 || cones.constants[row] !== 0) continue;
      const j = column[k];
      if (lastCone[j] === cone || (member === 0 && !(lb[j] >= 0))) continue;
      lastCone[j] = cone;
      own[row] = j;
    }
  }
  return own;
}

export function layOut(problem: FlatProblem): Layout {
  const { f, cones, A, b, Aeq, beq, names } = problem;
  const [rowName, columnName] = [uniqueNames(), uniqueNames()];
  const named = (
    given: readonly string[],
    count: number,
    prefix: string,
    unique = rowName,
  ): string[] => Array.from({ length: count }, (_, k) => unique(given[k] || `${prefix}${k}`));
  const variables = named(names.variables, f.length, 'x', columnName);
  const blocks: Block[] = [
    { type: 'L', matrix: A, rightSide: b, names: named(names.inequalities, b.length, 'ineq') },
    { type: 'E', matrix: Aeq, rightSide: beq, names: named(names.equalities, beq.length, 'eq') },
  ];
  const coneNames = named(names.cones, cones.sizes.length, 'cone');

  const own = ownVariables(problem);
  const definitions: (string | null)[] = [];
  const added: Member[] = [];
  const written = coneNames.map((name, cone) => {
    const members: string[] = [];
    for (let member = 0; member < cones.sizes[cone]; member++) {
      const j = own[definitions.length];
      if (j !== NONE) {
        members.push(variables[j]);
        definitions.push(null);
      } else {
        const variable = {
          name: columnName(`${name}.${member}`),
          row: rowName(`${name}.${member}`),
          isHead: member === 0,
        };
        members.push(variable.name);
        definitions.push(variable.row);
        added.push(variable);
      }
    }
    // A grown array keeps spare room, which adds up over a million cones.
    return { name, variables: members.slice() };
  });
  blocks.push({ type: 'E', matrix: cones.matrix, rightSide: cones.constants, names: definitions });
  return { objective: rowName('obj'), variables, blocks, cones: written, added };
}

/** Gives each name as it is where MPS allows, and otherwise the nearest one that is not taken. */
function uniqueNames(): (wanted: string) => string {
  // One Map holds only 2²⁴ keys, so the last character picks one of several.
  const tables: Map<string, number>[] = [];
  const tableOf = (name: string): Map<string, number> =>
    (tables[name.charCodeAt(name.length - 1)] ??= new Map<string, number>());
  let count = 0;
  return (wanted) => {
    guardList(++count);
    const safe = wanted
      .slice(0, LONGEST_NAME)
      .replace(/[\s\p{C}]|^[$*]/gu, '_')
      .replace(RESERVED, '$&_');
    let name = safe;
    let uses = tableOf(safe).get(safe) ?? 1;
    while (tableOf(name).has(name)) name = `${safe}_${++uses}`;
    tableOf(safe).set(safe, uses);
    if (name !== safe) tableOf(name).set(name, 1);
    return name;
  };
}
