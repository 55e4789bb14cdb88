// The texts that the user has typed. A tab changes only the drafts that it made itself, and copies
// any other at the first edit, so that two tabs never write over each other.
import { markThisPort } from './ports.js';
import { askBeforeLosing, lasting, ofThisTab } from './storage.js';

export interface Draft {
  /** Its key in storage. */
  id: string;
  /** In milliseconds since 1970. */
  begun: number;
  text: string;
}

const ID = /^draft-(\d+)-/;
/**
 * The key of the ids that a page leaves to the next one in its tab. It is there only between the
 * two, because a duplicate of the tab would get a copy of it.
 */
const HANDED_ON = 'own-drafts';

export class Drafts {
  /** Those that this tab made. They stay here even if storage refuses them. */
  private readonly own = new Map<string, Draft>();
  /** By an own draft's id, the last of its texts that storage took. */
  private readonly written = new Map<string, string>();
  /** By a draft's id, its text as it is in a file. */
  private readonly saved = new Map<string, string>();

  constructor() {
    const isUnkept = (draft: Draft): boolean =>
      this.isRefused(draft) && this.saved.get(draft.id) !== draft.text;
    askBeforeLosing(() => [...this.own.values()].some(isUnkept));
    this.takeOver();
    addEventListener('pagehide', () => ofThisTab.set(HANDED_ON, [...this.own.keys()].join()));
    addEventListener('pageshow', () => ofThisTab.remove(HANDED_ON));
  }

  /** The newest first. */
  all(): Draft[] {
    this.releaseChanged();
    const stored = lasting.keys().flatMap((id) => {
      const begun = Number(ID.exec(id)?.[1]);
      if (Number.isNaN(begun) || this.own.has(id)) return [];
      return [{ id, begun, text: lasting.get(id) ?? '' }];
    });
    return [...this.own.values(), ...stored].sort((a, b) => b.begun - a.begun);
  }

  /** Keeps `text` as the next state of `earlier`, or as a new draft. */
  keep(text: string, earlier: Draft | null): Draft {
    this.releaseChanged();
    const begun = Date.now();
    const draft =
      earlier && this.own.has(earlier.id)
        ? { ...earlier, text }
        : { id: `draft-${begun}-${crypto.randomUUID()}`, begun, text };
    this.own.set(draft.id, draft);
    if (lasting.set(draft.id, text)) {
      this.written.set(draft.id, text);
      markThisPort(true);
    }
    return draft;
  }

  /** A draft with the same text, which is kept anew if another tab has deleted or changed it. */
  keepAgain(draft: Draft): Draft {
    if (lasting.get(draft.id) === draft.text) return draft;
    const twin = this.all().find(({ id }) => lasting.get(id) === draft.text);
    return twin && !this.own.has(draft.id) ? twin : this.keep(draft.text, draft);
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

  /** Makes the drafts from before a reload this page's own. */
  private takeOver(): void {
    const ids = new Set(ofThisTab.get(HANDED_ON)?.split(','));
    ofThisTab.remove(HANDED_ON);
    for (const draft of this.all().filter(({ id }) => ids.has(id))) {
      this.own.set(draft.id, draft);
      this.written.set(draft.id, draft.text);
    }
  }

  /** A tab that is duplicated while it shows another site hands its drafts to both. The first to edit one has it. */
  private releaseChanged(): void {
    for (const id of this.own.keys()) {
      const stored = lasting.get(id);
      if (stored !== null && stored !== this.written.get(id)) this.own.delete(id);
    }
  }
}
