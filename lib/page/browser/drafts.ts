// The texts that the user has typed. A page changes only the drafts that it made itself, and copies
// any other at the first edit, so that two tabs never write over each other.
import { markThisPort } from './ports.js';
import { askBeforeLosing, lasting } from './storage.js';

export interface Draft {
  /** Its key in storage. */
  id: string;
  /** In milliseconds since 1970. */
  begun: number;
  text: string;
}

const ID = /^draft-(\d+)-/;

export class Drafts {
  /** Those that this page made. They stay here even if storage refuses them. */
  private readonly own = new Map<string, Draft>();
  /** By a draft's id, its text as it is in a file. */
  private readonly saved = new Map<string, string>();

  constructor() {
    const isUnkept = (draft: Draft): boolean =>
      this.isRefused(draft) && this.saved.get(draft.id) !== draft.text;
    askBeforeLosing(() => [...this.own.values()].some(isUnkept));
  }

  /** The newest first. */
  all(): Draft[] {
    const stored = lasting.keys().flatMap((id) => {
      const begun = Number(ID.exec(id)?.[1]);
      if (Number.isNaN(begun) || this.own.has(id)) return [];
      return [{ id, begun, text: lasting.get(id) ?? '' }];
    });
    return [...this.own.values(), ...stored].sort((a, b) => b.begun - a.begun);
  }

  /** Keeps `text` as the next state of `earlier`, or as a new draft. */
  keep(text: string, earlier: Draft | null): Draft {
    const begun = Date.now();
    const draft =
      earlier && this.own.has(earlier.id)
        ? { ...earlier, text }
        : { id: `draft-${begun}-${crypto.randomUUID()}`, begun, text };
    this.own.set(draft.id, draft);
    if (lasting.set(draft.id, text)) markThisPort(true);
    return draft;
  }

  /** Whether it is one of this page's that storage does not hold as it is now. */
  isRefused({ id, text }: Draft): boolean {
    return this.own.has(id) && lasting.get(id) !== text;
  }

  noteSaved({ id, text }: Draft): void {
    this.saved.set(id, text);
  }

  remove({ id }: Draft): void {
    this.own.delete(id);
    lasting.remove(id);
    markThisPort(this.all().length > 0);
  }
}
