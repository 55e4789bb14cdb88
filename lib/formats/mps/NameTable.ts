// The names of rows or columns, as ranges of the text. A Map would need a string for each look-up.
import { randomInt } from 'node:crypto';
import { withRoom } from '../RowList.js';
import { allocateIndices } from '../../input/memory.js';
import { guardHeap } from '../limits.js';
import type { Lines } from './Lines.js';

export const MISSING = -1;

const FIRST_SLOTS = 256;
/** Odd and with well-mixed bits: 2³² divided by the golden ratio. */
const MULTIPLIER = 0x9e3779b1;
const NAMES_PER_BATCH = 4096;

/** A hash table with linear probing. Names are numbered in the order in which they were added. */
export class NameTable {
  size = 0;
  /** Pairs of a name's start and end. */
  private ranges = allocateIndices(0);
  /** Pairs of a hash and a name's number plus 1, or zeros. At most half are taken. */
  private slots = allocateIndices(2 * FIRST_SLOTS);
  /** Unknown to a file's author, who could otherwise make all names collide. */
  private readonly seed = randomInt(2 ** 31);

  constructor(private readonly lines: Lines) {}

  /** The number of the name in a field of the present line, or `MISSING`. */
  find(field: number): number {
    return this.slots[this.slotOf(field, this.hash(field)) + 1] - 1;
  }

  /** Gives the name in a field the next number. False if it had one, which it then loses. */
  add(field: number): boolean {
    const hash = this.hash(field);
    const slot = this.slotOf(field, hash);
    const isNew = this.slots[slot + 1] === 0;
    this.ranges = withRoom(this.ranges, 2 * this.size + 2, allocateIndices);
    this.ranges[2 * this.size] = this.lines.starts[field];
    this.ranges[2 * this.size + 1] = this.lines.ends[field];
    this.slots[slot] = hash;
    this.slots[slot + 1] = ++this.size;
    if (4 * this.size > this.slots.length) this.grow();
    return isNew;
  }

  matches(index: number, field: number): boolean {
    const { text, starts, ends } = this.lines;
    const start = this.ranges[2 * index];
    const other = starts[field];
    const length = ends[field] - other;
    if (this.ranges[2 * index + 1] - start !== length) return false;
    for (let k = length - 1; k >= 0; k--)
      if (text.charCodeAt(start + k) !== text.charCodeAt(other + k)) return false;
    return true;
  }

  nameOf(index: number): string {
    return this.lines.text.slice(this.ranges[2 * index], this.ranges[2 * index + 1]);
  }

  /** Copies, since a slice of the text would keep the whole file in memory. */
  all(file: string): string[] {
    const names: string[] = [];
    while (names.length < this.size) {
      const batch = [''];
      const end = Math.min(this.size, names.length + NAMES_PER_BATCH);
      for (let index = names.length; index < end; index++) batch.push(this.nameOf(index));
      for (const name of batch.join('\n').split('\n').slice(1)) guardHeap(file, names.push(name));
    }
    return names;
  }

  private hash(field: number): number {
    const { text, starts, ends } = this.lines;
    let hash = this.seed;
    for (let at = starts[field], end = ends[field]; at < end; at++) {
      hash = Math.imul(hash ^ text.charCodeAt(at), MULTIPLIER);
      hash ^= hash >>> 15;
    }
    return hash;
  }

  private slotOf(field: number, hash: number): number {
    const { slots } = this;
    const mask = slots.length - 2;
    let slot = hash & mask;
    while (
      slots[slot + 1] !== 0 &&
      !(slots[slot] === hash && this.matches(slots[slot + 1] - 1, field))
    )
      slot = (slot + 2) & mask;
    return slot;
  }

  private grow(): void {
    const old = this.slots;
    const slots = allocateIndices(2 * old.length);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let to = old[from] & mask;
      while (slots[to + 1] !== 0) to = (to + 2) & mask;
      slots[to] = old[from];
      slots[to + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}
