import { writeCbf } from './formats/cbf/write.js';
import { writeJson } from './formats/json/write.js';
import { readPath } from './formats/path.js';
import { save } from './formats/save.js';
import { inputError } from './input/messages.js';
import { readStructure } from './input/problem.js';
import type { Problem, Vector } from './types.js';

/**
 * Writes a problem in the format that the name ends in: `.json`, `.cbf`, `.json.gz` or `.cbf.gz`.
 *
 * JSON keeps the whole problem with its options. CBF keeps the variables, the objective and the
 * feasible set. If the write fails, an existing file is left as it was.
 */
export async function writeProblem(path: string | URL, problem: Problem<Vector>): Promise<void> {
  const name = readPath(path);
  const format = /\.(cbf|json)(\.gz)?$/.exec(name.toLowerCase())?.[1];
  if (format === undefined) {
    throw inputError(`path is ${name}, but must end in .json, .cbf, .json.gz or .cbf.gz`);
  }
  const task = readStructure(problem);
  if (task.problem.H.value.length > 0) throw inputError('H cannot be written to a file');
  await save(name, format === 'cbf' ? writeCbf(task.problem) : writeJson(task));
}
