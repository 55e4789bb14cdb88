// Dolan and Moré's performance profile: how often each solver is within a factor of the fastest.
import { readFileSync } from 'node:fs';
import { COLOURS, Chart } from '../examples/pictures/drawing.js';
import type { Point } from '../examples/pictures/drawing.js';

/** Added to every time before two are divided, so that the clock's noise decides no ratio. */
export const SHIFT_SECONDS = 0.01;
export const RESULTS_VERSION = 1;
/** The axis ends at 2⁶ times the fastest. A solver slower than that is as good as stuck. */
const DOUBLINGS = 6;

/** Seconds, or null where a solver gave no verdict. */
export interface RaceRow {
  name: string;
  ours: number | null;
  theirs: (number | null)[];
}

export interface Race {
  peers: string[];
  rows: RaceRow[];
}

/** Reads what `--json` saved, or a bare array of rows whose columns are `peers`. */
export function readRace(path: string, peers: string[]): Race {
  const saved = JSON.parse(readFileSync(path, 'utf8')) as RaceRow[] | (Race & { version?: number });
  if (!Array.isArray(saved) && saved.version !== RESULTS_VERSION) {
    throw new Error(`${path} is not an array of rows, nor results of version ${RESULTS_VERSION}.`);
  }
  const race = Array.isArray(saved) ? { peers, rows: saved } : saved;
  if (race.rows.length === 0) throw new Error(`${path} has no rows.`);
  const isTime = (time: unknown): boolean =>
    time === null || (typeof time === 'number' && time >= 0);
  race.rows.forEach(({ ours, theirs }, i) => {
    if (theirs?.length === race.peers.length && [ours, ...theirs].every(isTime)) return;
    const wanted = `seconds or null for ours and, in theirs, for ${race.peers.join(', ')}`;
    throw new Error(`Row ${i} of ${path} must have ${wanted}.`);
  });
  return race;
}

/** For each solver, ours first, its time over the fastest on each problem that it solved, in order. */
export function slowdowns({ peers, rows }: Race): number[][] {
  const shifted = rows.map(({ ours, theirs }) =>
    [ours, ...theirs].map((seconds) => (seconds ?? Infinity) + SHIFT_SECONDS),
  );
  return Array.from({ length: 1 + peers.length }, (_, solver) =>
    shifted
      .map((times) => times[solver] / Math.min(...times))
      .filter(Number.isFinite)
      .sort((a, b) => a - b),
  );
}

export function drawProfile(race: Race, path: string): void {
  const count = race.rows.length;
  const chart = new Chart(
    `Performance profile on ${count} problems`,
    {
      label: `Within this factor of the fastest solver (each time + ${1000 * SHIFT_SECONDS} ms)`,
      from: 0,
      to: DOUBLINGS,
      step: 1,
      format: (doublings) => `${2 ** doublings}×`,
    },
    { label: 'Share of the problems', from: 0, to: 100, step: 20, format: (share) => `${share}%` },
  );
  const names = ['coneprog', ...race.peers];
  const colours = [COLOURS.blue, COLOURS.red, COLOURS.orange, COLOURS.green, COLOURS.purple];

  slowdowns(race).forEach((ratios, solver) => {
    const steps = ratios.map(Math.log2).filter((doublings) => doublings <= DOUBLINGS);
    const stairs = [0, ...steps].flatMap((from, solved): Point[] => [
      [from, (100 * solved) / count],
      [steps[solved] ?? DOUBLINGS, (100 * solved) / count],
    ]);
    const colour = colours[solver % colours.length];
    const style = { 'stroke-width': solver === 0 ? 3 : 1.5 };
    chart.line(stairs, colour, style);

    const height = 5 * (names.length - solver);
    chart.line(
      [
        [DOUBLINGS - 2, height],
        [DOUBLINGS - 1.75, height],
      ],
      colour,
      style,
    );
    chart.label([DOUBLINGS - 1.75, height], `${names[solver]}: ${ratios.length} solved`, [8, 4]);
  });
  chart.save(path);
  console.log(`Drew ${path}`);
}
