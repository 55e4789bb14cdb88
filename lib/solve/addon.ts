// What native/addon/ exports, and the arguments in the form that it reads.
import { ConeprogError, type ConeprogErrorCode } from '../ConeprogError.js';
import { MAX_COUNT } from '../input/limits.js';
import { allocateDoubles } from '../input/memory.js';
import { LINEAR_SOLVERS } from '../input/options.js';
import type { Task } from '../input/problem.js';
import { loadAddon } from '../loader.js';

/** In the order of `readRequest` in native/addon/request.cpp. */
export type Request = readonly (Float64Array | Int32Array)[];

/** These must not throw. */
export interface Callbacks {
  readonly print: (line: string) => void;
  /** Takes the columns of the table, and returns whether to stop. */
  readonly report: ((...row: number[]) => boolean) | undefined;
}

/** The exit message, or why there is no result. */
export type Outcome = string | readonly [ConeprogErrorCode, string];

/** An analysis that is kept between solves. It serves one solve at a time. */
export interface NativeSolver {
  /** Tells the garbage collector how much it holds. */
  reportMemory(): void;
  dispose(): void;
}

/** A solve on the thread pool. It keeps the event loop alive until it has called `done`. */
export interface NativeJob {
  /** Ends the solve soon, or at once if it is still waiting. `done` is called all the same. */
  cancel(): void;
  /** Cancels, and blocks until the solve's thread has left it. */
  abandon(): void;
  /** Hands over the result, once `done` has been called. */
  collect(numbers: Float64Array): Outcome;
}

interface Addon {
  solve(
    request: Request,
    solver: NativeSolver | undefined,
    print: Callbacks['print'],
    report: Callbacks['report'],
    numbers: Float64Array,
  ): Outcome;
  Job: new (
    request: Request,
    solver: NativeSolver | undefined,
    print: Callbacks['print'],
    report: Callbacks['report'],
    done: () => void,
  ) => NativeJob;
  Solver: new () => NativeSolver;
}

export function addon(): Addon {
  return loadAddon() as Addon;
}

/** The values of the C++ enumeration. */
const DISPLAY_LEVELS = { off: 0, none: 0, final: 1, iter: 2 } as const;

export function toRequest({ problem, options }: Task): Request {
  const { f, H, cones, A, b, Aeq, beq, lb, ub, start } = problem;
  const lambda = start?.lambda;
  const scalars = [
    problem.offset,
    problem.sense === 'max' ? 1 : 0,
    options.ConstraintTolerance,
    options.OptimalityTolerance,
    Math.min(options.MaxIterations, MAX_COUNT),
    options.MaxTime,
    DISPLAY_LEVELS[options.Display],
    LINEAR_SOLVERS.indexOf(options.LinearSolver),
    Math.min(options.Threads ?? 0, MAX_COUNT),
    options.MaxMemory ?? 0,
  ];
  const settings = allocateDoubles(scalars.length);
  for (let k = 0; k < scalars.length; k++) settings[k] = scalars[k];
  // prettier-ignore
  return [
    settings,
    f,
    cones.sizes, cones.matrix.start, cones.matrix.column, cones.matrix.value, cones.constants,
    A.start, A.column, A.value, b,
    Aeq.start, Aeq.column, Aeq.value, beq,
    lb, ub,
    H.start, H.column, H.value,
    ...(start ? [start.x] : []),
    ...(lambda ? [lambda.lower, lambda.upper, lambda.ineqlin, lambda.eqlin, lambda.soc, lambda.socvec] : []),
  ];
}

/** The exit message of an outcome that has one. */
export function messageOf(outcome: Outcome): string {
  if (typeof outcome === 'string') return outcome;
  throw new ConeprogError(...outcome);
}
