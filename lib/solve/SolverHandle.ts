import { ConeprogError } from '../ConeprogError.js';
import type { FlatProblem } from '../input/FlatProblem.js';
import { addon, listProblem, type Source } from './addon.js';

/** A native solver, and the problem that it holds, so that only what differs is sent to it. */
export class SolverHandle {
  readonly native = new (addon().Solver)();
  #held: FlatProblem | undefined;

  /** Makes the solver hold `problem`. No solve may be using it. */
  load(problem: FlatProblem): Source {
    const held = this.#held;
    if (problem === held) return [this.native];
    // A failure leaves it with parts of each problem.
    this.#held = undefined;
    // The solver may have padded a matrix with zeros, in columns that a new size no longer has.
    const isSameSize = held?.f.length === problem.f.length;
    const failure = this.native.load(...listProblem(problem, isSameSize ? held : undefined));
    if (failure) throw new ConeprogError(...failure);
    this.#held = problem;
    return [this.native];
  }

  dispose(): void {
    this.#held = undefined;
    this.native.dispose();
  }
}
