/// <reference lib="esnext.disposable" preserve="true" />
import { inputError } from './input/messages.js';
import { readStructure, type Task } from './input/problem.js';
import { unlessAborted } from './solve/abort.js';
import { startInBackground } from './solve/background.js';
import { solveBlocking } from './solve/blocking.js';
import { buildResult, type FlatResult } from './solve/result.js';
import { RoundedHWarnings } from './solve/roundedH.js';
import { SolverHandle } from './solve/SolverHandle.js';
import type { Absent, FlatVector, Problem, Result, ShapeOf, Vector } from './types.js';

/**
 * Solves one problem many times with new numbers, ordering and analysing it only once.
 *
 * Only what changes is copied and checked. A nonzero in a new place, another pattern of H, or a
 * changed set of finite bounds, silently redoes the analysis.
 *
 * @example
 * const solver = new Solver(problem);
 * const results = targets.map((target) => solver.solve({ bineq: [target] }));
 * solver.dispose();
 */
export class Solver<F extends Vector = FlatVector> {
  /** `dispose`, for a `using` declaration. */
  declare [Symbol.dispose]: () => void;

  static {
    // Node has had the symbol since 20.4.
    if (typeof Symbol.dispose === 'symbol') {
      this.prototype[Symbol.dispose] = function (this: Solver): void {
        this.dispose();
      };
    }
  }

  #original: Task | null;
  readonly #handle: SolverHandle;
  #warnings: RoundedHWarnings | null;
  /** The solves that hold the native solver or wait for it. */
  #users = 0;
  /** Resolves when the last of the asynchronous ones has let go of it. */
  #lastTurn: Promise<void> = Promise.resolve();

  /** Checks and copies the problem. The first solve analyses it. */
  constructor(problem: Problem<F>) {
    this.#original = readStructure(problem);
    this.#handle = new SolverHandle();
    this.#warnings = new RoundedHWarnings(this.#original.problem.H);
  }

  /**
   * Solves the original problem with `changes`: its `options` merge, and its other fields replace.
   * Changes last for this solve only.
   */
  solve<G extends Vector = F>(changes?: Partial<Problem<G>> | Absent): Result<ShapeOf<G>> {
    const task = this.#apply(changes);
    const warn = this.#warningFor(task);
    // A blocking solve cannot wait for the others, so beside them it makes an analysis of its own.
    const handle = this.#users++ === 0 ? this.#handle : undefined;
    try {
      return buildResult(solveBlocking(task, handle), warn) as Result<ShapeOf<G>>;
    } finally {
      this.#leave();
    }
  }

  /** `solve` off the main thread. Overlapping calls run one after another, in order. */
  async solveAsync<G extends Vector = F>(
    changes?: Partial<Problem<G>> | Absent,
  ): Promise<Result<ShapeOf<G>>> {
    const task = this.#apply(changes);
    const warn = this.#warningFor(task);
    this.#users++;
    const started = this.#lastTurn.then(() => startInBackground(task, this.#handle));
    const leave = (): void => {
      this.#leave();
    };
    this.#lastTurn = started.then(({ ended }) => ended.then(leave), leave);
    const result = started.then((solve): Promise<FlatResult> => solve.result);
    const flat = await unlessAborted(result, task.options.signal);
    return buildResult(flat, warn) as Result<ShapeOf<G>>;
  }

  /** Frees the native memory, once the solves already asked for have ended. Later ones are errors. */
  dispose(): void {
    this.#original = this.#warnings = null;
    if (this.#users === 0) this.#handle.dispose();
  }

  #apply(changes: unknown): Task {
    if (this.#original === null) throw inputError('This Solver has been disposed of');
    if (changes === undefined || changes === null) return this.#original;
    return readStructure(changes, this.#original);
  }

  #warningFor({ problem: { H } }: Task): () => void {
    const warnings = this.#warnings;
    return () => warnings?.warnOnce(H);
  }

  #leave(): void {
    if (--this.#users > 0) return;
    if (this.#original === null) this.#handle.dispose();
    else this.#handle.native.reportMemory();
  }
}
