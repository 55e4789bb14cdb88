// An interior point's certificate gives weight to nearly everything, but most of it to a few rows.
import type { Oracle, Proof } from './Oracle.js';
import { firstEntry, isSingleton, restrict, scaleOf, type System } from './System.js';

/** Each trial has this many times the rows of the last, so that all cost little more than the last. */
const GROWTH = 4;
/** Weights are ranked by halvings from the largest. After this many, doubles hold only noise. */
const RANKS = 64;

/** A proof from as few of the heaviest rows as will do, with the bounds of their variables, if half do. */
export async function fromHeaviestRows(
  system: System,
  weights: Float64Array,
  oracle: Oracle,
): Promise<Proof | null> {
  const { ranks, counts } = await rankRows(system, weights, oracle);
  const total = counts.reduce((sum, count) => sum + count);
  for (let rank = 0, rows = 0, tried = 0; rank < RANKS && oracle.hasTime; rank++) {
    rows += counts[rank];
    if (rows === 0 || rows < GROWTH * tried) continue;
    if (2 * rows > total) break;
    tried = rows;
    await oracle.pause();
    const smaller = await oracle.refute(withBounds(system, (c) => ranks[c] <= rank));
    if (smaller) return smaller;
  }
  return null;
}

/** Bounds get the rank `RANKS`, as rows of no weight do, but are not counted. */
async function rankRows(
  system: System,
  weights: Float64Array,
  oracle: Oracle,
): Promise<{ ranks: Uint8Array; counts: Int32Array }> {
  const sizes = new Float64Array(system.size).fill(-1);
  let largest = Number.MIN_VALUE;
  await oracle.inSlices(system.size, (from, to) => {
    for (let c = from; c < to; c++) {
      if (!isSingleton(system, c)) sizes[c] = weights[c] * scaleOf(system, c);
      largest = Math.max(largest, sizes[c]);
    }
  });
  const ranks = new Uint8Array(system.size).fill(RANKS);
  const counts = new Int32Array(RANKS + 1);
  await oracle.inSlices(system.size, (from, to) => {
    for (let c = from; c < to; c++) {
      if (sizes[c] < 0) continue;
      ranks[c] = Math.min(RANKS, Math.log2(largest / sizes[c]));
      counts[ranks[c]]++;
    }
  });
  return { ranks, counts };
}

function withBounds(system: System, isPicked: (c: number) => boolean): System {
  const { column } = system.matrix;
  const isUsed = new Uint8Array(system.variable.length);
  for (let c = 0; c < system.size; c++) {
    if (!isPicked(c)) continue;
    for (let k = firstEntry(system, c); k < firstEntry(system, c + 1); k++) isUsed[column[k]] = 1;
  }
  return restrict(
    system,
    (c) => isPicked(c) || (isSingleton(system, c) && isUsed[column[firstEntry(system, c)]] === 1),
  );
}
