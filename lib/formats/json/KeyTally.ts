// Holds the keys of a JSON file's objects to the limits, and announces the memory that they take.
import { guardList, reserveHeap } from '../../input/guard.js';
import { limitError } from '../errors.js';
import { MAX_JSON_KEYS, MAX_JSON_NAMES } from '../limits.js';

/** A typed array is written as an object with such keys. */
const INDEX = /^(?:0|[1-9]\d{0,8})$/;
/** More than any part of a problem has. Later keys are as slow as new ones, so each counts. */
const USUAL_KEYS = 32;
/** An object's table grows as this many lists would. */
const LISTS_PER_TABLE = 3;
/** Given an index as a key, V8 may make places for the thousand before it, and half as many more. */
const GAP_BYTES = 2 ** 14;
/** A loop over an object's keys first makes a string of each, and a list of them. */
const LISTED_KEY_BYTES = 44;

export class KeyTally {
  private readonly names = new Set<string>();
  private surplus = 0;
  private mostKeys = 0;

  /** `file` is what an error calls the file. */
  constructor(private readonly file: string) {}

  /** `keys` counts those of its object, with this one. */
  add(key: string, keys: number): void {
    if (keys > MAX_JSON_KEYS) this.refuse(MAX_JSON_KEYS, 'keys in one object');
    this.mostKeys = Math.max(this.mostKeys, keys);
    guardList(keys, LISTS_PER_TABLE);
    if (keys <= USUAL_KEYS && this.names.has(key)) return;
    if (INDEX.test(key)) {
      if (Number(key) >= keys) reserveHeap(GAP_BYTES);
      return;
    }
    if (keys > USUAL_KEYS) this.surplus++;
    else this.names.add(key);
    if (this.names.size + this.surplus > MAX_JSON_NAMES) this.refuse(MAX_JSON_NAMES, 'named keys');
  }

  /** Call before the objects are checked, which lists their keys. */
  reserveListing(): void {
    reserveHeap(this.mostKeys * LISTED_KEY_BYTES);
  }

  private refuse(most: number, what: string): never {
    throw limitError(this.file, `the file has more than the limit of ${most} ${what}`);
  }
}
