import { writeCbf } from './formats/cbf/write.js';
import { Census } from './formats/json/Census.js';
import { mayBeTooMany, writeJson } from './formats/json/write.js';
import { writeMat } from './formats/mat/write.js';
import { writeMps } from './formats/mps/write.js';
import { readPath } from './formats/path.js';
import { partWatcher, warnIfNotConvex, warnIfRefused } from './formats/readBack.js';
import { save } from './formats/save.js';
import { checkProblemSizes } from './formats/StoredProblem.js';
import { inputError } from './input/messages.js';
import { emitWarning } from './support/warning.js';
import { readStructure } from './input/problem.js';
import type { Problem, Vector } from './types.js';

/**
 * Writes a problem in the format that the name ends in: `.json`, `.cbf`, `.mps`, `.qps` or `.mat`,
 * perhaps with `.gz` after it.
 *
 * JSON and MAT keep the whole problem with its options. CBF and MPS keep the objective and the
 * feasible set, and warn if that takes more variables. What `readProblem` would refuse is
 * written with a warning. A failed write leaves an existing file whole.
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
  if (format === 'json' || format === 'mat') {
    warnIfRefused(name, () => checkProblemSizes(task.problem, name));
    warnIfNotConvex(name, task.problem);
  }
  if (format === 'mat') return save(name, await writeMat(task, name), partWatcher(name));
  if (format === 'json') {
    const census = mayBeTooMany(task.problem) ? new Census(name) : null;
    return save(
      name,
      writeJson(task),
      partWatcher(name, (text) => census?.add(text)),
    );
  }
  if (task.problem.start !== null)
    emitWarning(
      'CONEPROG_NOT_WRITTEN',
      `${name}: this format has no place for start, so it is left out`,
    );
  return save(
    name,
    (format === 'cbf' ? writeCbf : writeMps)(task.problem, name),
    partWatcher(name),
  );
}
