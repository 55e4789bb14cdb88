import type { Model, ModelProblem } from '../model.js';

/** A generated model, and its matrices. The model's variables come first in `x`, as declared. */
export interface Generated {
  model: Model;
  problem: ModelProblem;
}

/** Leaves out the names, which would only add to the memory and the traffic that benchmarks measure. */
export function generated(model: Model): Generated {
  const problem = model.toProblem();
  delete problem.names;
  return { model, problem };
}
