import { type Options, type Problem, type Result, Solver, type Start } from '../index.js';
import { REWORD } from '../support/reword.js';
import type { Compiled, ModelProblem } from './lowering/Compiled.js';
import { Compiler } from './lowering/Compiler.js';
import type { ParameterValues, Statement } from './lowering/Statement.js';
import { Sequence, type Steps } from './lowering/steps.js';
import { rewording } from './solutions/rewording.js';

/** A model as it was at one call. */
export interface Snapshot {
  readonly statement: Statement;
  readonly parameters: ParameterValues;
}

export interface Request extends Snapshot {
  readonly options: Problem['options'];
  readonly startFor: (compiled: Compiled) => Start | null;
}

export interface Outcome {
  readonly compiled: Compiled;
  readonly result: Result;
}

/** What a model keeps between solves: its compiled form, and the solver's analysis. */
export class Workspace {
  readonly #sequence = new Sequence();
  #compiler: Compiler | null = null;
  /** The solver, and the problem that it was made from. */
  #kept: { solver: Solver; compiled: Compiled } | null = null;

  compile(snapshot: Snapshot): Compiled {
    return this.#sequence.now(this.#compile(snapshot));
  }

  compileAsync(snapshot: Snapshot, { signal }: Options): Promise<Compiled> {
    return this.#sequence.later(this.#compile(snapshot), signal);
  }

  solve(request: Request): Outcome {
    const { solver, changes, compiled } = this.#sequence.now(this.#prepare(request));
    return { compiled, result: solver.solve(changes) };
  }

  async solveAsync(request: Request & { options: Options }): Promise<Outcome> {
    const { compiled, result } = await this.#sequence.later(
      this.#launch(request),
      request.options.signal,
    );
    return { compiled, result: await result };
  }

  /** Once the solves that were asked for have begun. */
  dispose(): void {
    void this.#sequence.later(this.#release());
  }

  // eslint-disable-next-line require-yield -- it is a job only to wait its turn
  *#release(): Steps {
    this.#kept?.solver.dispose();
    this.#kept = this.#compiler = null;
  }

  *#compile({ statement, parameters }: Snapshot): Steps<Compiled> {
    const compiler = this.#compiler?.compiled.statement === statement ? this.#compiler : null;
    if (compiler !== null && areSame(parameters, compiler.compiled.parameters))
      return compiler.compiled;
    // A refill that throws or is aborted leaves its rows half written.
    this.#compiler = null;
    const isRefilled = compiler !== null && (yield* compiler.refill(parameters));
    this.#compiler = isRefilled ? compiler : yield* Compiler.of(statement, parameters);
    return this.#compiler.compiled;
  }

  *#prepare(
    request: Request,
  ): Steps<{ solver: Solver; changes: Partial<Problem>; compiled: Compiled }> {
    const compiled = yield* this.#compile(request);
    if (this.#kept?.compiled.form !== compiled.form) {
      yield;
      const solver = new Solver(compiled.problem);
      this.#kept?.solver.dispose();
      this.#kept = { solver, compiled };
      yield;
    }
    const { solver, compiled: original } = this.#kept;
    const changed = Object.entries(compiled.problem).filter(
      ([field, value]) => value !== original.problem[field as keyof ModelProblem],
    );
    const changes = {
      ...Object.fromEntries(changed),
      options: request.options,
      start: request.startFor(compiled),
      [REWORD]: rewording(compiled),
    };
    return { solver, changes, compiled };
  }

  /** The solve begins within the job, before a later one can replace its solver. */
  *#launch(request: Request): Steps<{ compiled: Compiled; result: Promise<Result> }> {
    const { solver, changes, compiled } = yield* this.#prepare(request);
    return { compiled, result: solver.solveAsync(changes) };
  }
}

function areSame(a: ParameterValues, b: ParameterValues): boolean {
  for (const [parameter, data] of a) if (b.get(parameter) !== data) return false;
  return true;
}
