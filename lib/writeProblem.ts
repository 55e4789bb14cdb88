import { writeCbf } from './formats/cbf/write.js';
import { Census } from './formats/json/Census.js';
import { writeJson } from './formats/json/write.js';
import { byteCounter } from './formats/limits.js';
import { writeMat } from './formats/mat/write.js';
import { writeMps } from './formats/mps/write.js';
import { readPath } from './formats/path.js';
import { save } from './formats/save.js';
import { checkStored } from './formats/StoredProblem.js';
import { inputError } from './input/messages.js';
import { emitWarning } from './support/warning.js';
import { readStructure } from './input/problem.js';
import type { Problem, Vector } from './types.js';

/**
 * Writes a problem in the format that the name ends in: `.json`, `.cbf`, `.mps`, `.qps` or `.mat`,
 * perhaps with `.gz` after it.
 *
 * JSON and MAT keep the whole problem with its options. CBF and MPS keep the objective and the
 * feasible set, and warn if that takes more variables. What `readProblem` would refuse is not
 * written, and a failed write leaves an existing file whole.
 */
export async function writeProblem(path: string | URL, problem: Problem<Vector>): Promise<void> {
  const name = readPath(path);
  const format = /\.(cbf|json|mps|qps|mat)(\.gz)?$/.exec(name.toLowerCase())?.[1];
  if (format === undefined) {
    throw inputError(
      `path is ${name}, but must end in .json, .cbf, .mps, .qps or .mat, perhaps with .gz after it`,
    );
  }
  const task = readStructure(problem);
  const checkBytes = byteCounter(name);
  if (format === 'json' || format === 'mat') checkStored(task, name);
  if (format === 'mat') return save(name, await writeMat(task, name), checkBytes);
  if (format === 'json') {
    const census = new Census(name);
    return save(name, writeJson(task), (batch) => {
      checkBytes(batch);
      census.add(String(batch));
    });
  }
  if (task.problem.start !== null)
    emitWarning(
      'CONEPROG_NOT_WRITTEN',
      `${name}: this format has no place for start, so it is left out`,
    );
  return save(name, (format === 'cbf' ? writeCbf : writeMps)(task.problem, name), checkBytes);
}
