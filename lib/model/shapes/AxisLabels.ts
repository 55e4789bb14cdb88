import { isNear, nearest } from '../../support/spelling.js';
import { modelError, show } from './errors.js';
import type { Label } from './shape.js';

/** As many labels as a message lists. */
const LABELS_SHOWN = 4;
/** Looking for a misspelling among more labels than this would hold up the message. */
const MOST_SEARCHED = 10_000;

/** A dimension's name and labels. Expressions line up by the name. */
export class AxisLabels<out Name extends string = string, out L extends Label = Label> {
  readonly name: Name;
  readonly labels: readonly L[];
  /** By each label's text, which is how a record has it. Null while each label is its own position. */
  readonly #positions: Map<string, number> | null = null;

  /** @internal It keeps the list. */
  constructor(name: Name, labels: L[]) {
    this.name = name;
    this.labels = Object.freeze(labels);
    if (labels.every((label, k) => label === k)) return;
    const positions = (this.#positions = new Map());
    labels.forEach((label, k) => {
      if (positions.set(String(label), k).size <= k)
        throw modelError(`The axis ${name} has the label ${show(label)} twice`);
    });
  }

  /** The number of labels. */
  get length(): number {
    return this.labels.length;
  }

  /** @internal The position of the label that is written so, or −1. */
  findText(text: string): number {
    if (this.#positions !== null) return this.#positions.get(text) ?? -1;
    const position = Number(text);
    return this.labels[position] === position && String(position) === text ? position + 0 : -1;
  }

  /** @internal The position of a label, or −1. */
  find(label: unknown): number {
    if (typeof label !== 'string' && typeof label !== 'number') return -1;
    const position = this.#positions === null ? (label as number) : this.findText(String(label));
    return this.labels[position] === label ? position + 0 : -1;
  }

  /** @internal The position of a label. `where` says in a message where it was met. */
  positionOf(label: unknown, where: () => string): number {
    const position = this.find(label);
    if (position >= 0) return position;
    throw this.unknown(label, where());
  }

  /** @internal */
  unknown(label: unknown, where: string): Error {
    const own = this.#meantBy(label);
    const advice =
      own === undefined ? `Its labels are ${this.listed()}` : `Did you mean ${show(own)}?`;
    return modelError(`The axis ${this.name} has no label ${show(label)}, in ${where}. ${advice}`);
  }

  /** @internal The same axis with only the labels at these positions. */
  part(positions: ArrayLike<number>): AxisLabels<Name, L> {
    return new AxisLabels(
      this.name,
      Array.from(positions, (position) => this.labels[position]),
    );
  }

  /** @internal */
  hasLabelsOf({ labels }: AxisLabels): boolean {
    const own = this.labels;
    return own === labels || (own.length === labels.length && own.every((l, k) => l === labels[k]));
  }

  /** @internal The first few labels. */
  listed(): string {
    const shown = this.labels.slice(0, LABELS_SHOWN).map(show).join(', ') || 'none';
    return this.length > LABELS_SHOWN ? `${shown}, … (${this.length} in all)` : shown;
  }

  /** Its name. */
  toString(): string {
    return this.name;
  }

  #meantBy(label: unknown): Label | undefined {
    if (typeof label !== 'string' && typeof label !== 'number') return undefined;
    const same = this.findText(String(label));
    if (same >= 0) return this.labels[same];
    if (typeof label !== 'string' || this.length > MOST_SEARCHED) return undefined;
    const words = this.labels.filter((own) => typeof own === 'string') as string[];
    if (words.length === 0) return undefined;
    const guess = nearest(label, words);
    return isNear(label, guess) ? guess : undefined;
  }
}
