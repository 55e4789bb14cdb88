// The solves of one search, under one deadline.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { solveInBackground } from '../solve/background.js';
import { buildResult } from '../solve/result.js';
import type { Multipliers, Options, Result } from '../types.js';
import type { System } from './System.js';
import { perConstraint, toProblem } from './translate.js';

/** A system that got flag -2. */
export interface Proof {
  readonly system: System;
  readonly certificate: Multipliers | null;
  /** The size of each constraint's multiplier; 1 for all if there is no certificate. */
  readonly weights: Float64Array;
}

/** About a frame of a screen: longer than this, others would notice that the event loop is held. */
const LONGEST_TURN_MS = 15;

export class Oracle {
  private readonly deadline: number;
  private turnBegan = performance.now();

  constructor(readonly options: Options) {
    this.deadline = this.turnBegan + 1000 * options.MaxTime;
  }

  get hasTime(): boolean {
    return performance.now() < this.deadline;
  }

  /** Lets the event loop turn if that is due, and rejects if the signal is aborted. */
  readonly pause = async (): Promise<void> => {
    if (performance.now() > this.turnBegan + LONGEST_TURN_MS) {
      await nextTurn();
      this.turnBegan = performance.now();
    }
    if (this.options.signal?.aborted) throw this.options.signal.reason;
  };

  /** Looks for a point of the system, or with `f` for the one of least f'x. */
  async solve(system: System, f?: Float64Array, changes?: Partial<Options>): Promise<Result> {
    const problem = await toProblem(system, this.pause);
    await this.pause();
    const MaxTime = Math.max(0, this.deadline - performance.now()) / 1000;
    const flat = await solveInBackground({
      problem: f ? { ...problem, f } : problem,
      options: { ...this.options, ...changes, MaxTime, Display: 'off', OutputFcn: null },
    });
    this.turnBegan = performance.now();
    return buildResult(flat) as Result;
  }

  /** A proof that the system has no point, or null if there is none, or no time for one. */
  async refute(system: System): Promise<Proof | null> {
    return system.size > 0 && this.hasTime ? proofIn(system, await this.solve(system)) : null;
  }
}

export function proofIn(system: System, { exitflag, certificate }: Result): Proof | null {
  if (exitflag !== -2) return null;
  if (certificate === null)
    return { system, certificate, weights: new Float64Array(system.size).fill(1) };
  const weights = perConstraint(system, certificate);
  for (let c = 0; c < weights.length; c++) weights[c] = Math.abs(weights[c]);
  return { system, certificate, weights };
}
