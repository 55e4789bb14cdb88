import { allocateDoubles } from '../../input/memory.js';
import { ConicRows } from '../ConicRows.js';
import { identity } from '../identity.js';
import type { Reading } from '../Reading.js';
import type { StoredProblem } from '../StoredProblem.js';
import { readSections } from './sections.js';

export function readCbf(text: string, reading: Reading): StoredProblem<Float64Array> {
  const file = readSections(text, reading);
  const n = file.cost.length;
  const constraints = new ConicRows(n, reading.name);
  constraints.addGroups(file.variableGroups, identity(n), allocateDoubles(n));
  constraints.addGroups(file.rowGroups, file.rows, file.constants);
  return {
    f: file.cost,
    ...constraints.fields(),
    offset: file.offset,
    sense: file.sense,
    options: {},
  };
}
