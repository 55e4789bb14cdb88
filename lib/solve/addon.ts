// What native/addon/ exports, and the arguments in the form that it reads.
import { ConeprogError, type ConeprogErrorCode } from '../ConeprogError.js';
import type { FlatMatrix, FlatProblem } from '../input/FlatProblem.js';
import { MAX_COUNT } from '../input/limits.js';
import { allocateDoubles } from '../input/memory.js';
import { LINEAR_SOLVERS } from '../input/options.js';
import { loadAddon } from '../loader.js';
import type { Options } from '../types.js';

/** In the order of `readProblem` in native/addon/request.cpp. */
export type ProblemList = readonly (number | Float64Array | Int32Array)[];

/** What to solve: a problem, or the one that a solver holds. */
export type Source = ProblemList | NativeSolver;

/** These must not throw. */
export interface Callbacks {
  readonly print: (line: string) => void;
  /** Takes the columns of the table, and returns whether to stop. */
  readonly report: ((...row: number[]) => boolean) | undefined;
}

export type Failure = readonly [ConeprogErrorCode, string];

/** The exit message, or why there is no result. */
export type Outcome = string | Failure;

/** A problem and its analysis, kept between solves. It serves one solve at a time. */
export interface NativeSolver {
  /** Copies the listed parts over those that it holds. */
  load(problem: ProblemList): Failure | undefined;
  /** Tells the garbage collector how much it holds. */
  reportMemory(): void;
  dispose(): void;
}

/** A solve on the thread pool. It keeps the event loop alive until it has called `done`. */
export interface NativeJob {
  /** Ends the solve soon, or at once if it is still waiting. `done` is called all the same. */
  cancel(): void;
  /** Hands over the result, once `done` has been called. */
  collect(numbers: Float64Array): Outcome;
}

interface Addon {
  solve(
    source: Source,
    settings: Float64Array,
    print: Callbacks['print'],
    report: Callbacks['report'],
    numbers: Float64Array,
  ): Outcome;
  /** A variable along which H curves the wrong way, or null if none is found within `MaxTime`. */
  findWrongCurvature(problem: ProblemList, settings: Float64Array): number | null | Failure;
  /** False only if the pool has no thread yet, and the system will not start one. */
  canRunInBackground(): boolean;
  Job: new (
    source: Source,
    settings: Float64Array,
    print: Callbacks['print'],
    report: Callbacks['report'],
    done: () => void,
  ) => NativeJob;
  Solver: new () => NativeSolver;
  /** The names of the numbers that precede a result's vectors. */
  readonly resultSlots: readonly string[];
}

export function addon(): Addon {
  return loadAddon() as Addon;
}

/** The values of the C++ enumeration. */
const DISPLAY_LEVELS = { off: 0, none: 0, final: 1, iter: 2 } as const;

/** In the order of `Setting` in native/addon/request.cpp. */
export function toSettings(options: Options): Float64Array {
  const scalars = [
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
  return settings;
}

/**
 * The parts of `problem` that are not the very ones of `held`, in the order of native/api/parts.hpp.
 * The first number has a bit for each part, lowest first, that tells whether it is in the list.
 */
export function listProblem(problem: FlatProblem, held?: FlatProblem): ProblemList {
  const { f, cones, A, b, Aeq, beq, lb, ub, H, start } = problem;
  const list: (number | Float64Array | Int32Array)[] = [
    0,
    problem.offset,
    problem.sense === 'max' ? 1 : 0,
  ];
  let present = 0;
  let bit = 1;
  const add = (part: Float64Array | Int32Array | FlatMatrix | undefined, old?: unknown): void => {
    if (part !== undefined && part !== old) {
      present |= bit;
      if (ArrayBuffer.isView(part)) list.push(part);
      else list.push(part.start, part.column, part.value);
    }
    bit <<= 1;
  };
  add(f, held?.f);
  add(cones.constants, held?.cones.constants);
  add(b, held?.b);
  add(beq, held?.beq);
  add(lb, held?.lb);
  add(ub, held?.ub);
  add(cones.matrix, held?.cones.matrix);
  add(A, held?.A);
  add(Aeq, held?.Aeq);
  add(H, held?.H);
  add(cones.sizes, held?.cones.sizes);
  add(start?.x);
  if (start?.lambda) {
    const { lower, upper, ineqlin, eqlin, soc, socvec } = start.lambda;
    list.push(lower, upper, ineqlin, eqlin, soc, socvec);
    present |= bit;
  }
  list[0] = present;
  return list;
}

/** The exit message of an outcome that has one. */
export function messageOf(outcome: Outcome): string {
  if (typeof outcome === 'string') return outcome;
  throw new ConeprogError(...outcome);
}
