// The list of problems to pick from: the user's own texts, and the examples.
import type { Example } from '../protocol.js';
import { byId, element } from './dom.js';
import type { Draft } from './drafts.js';

/** As much of a draft's opening as the list shows. */
const TITLE_LENGTH = 32;
const WHEN = new Intl.DateTimeFormat(undefined, {
  month: 'short',
  day: 'numeric',
  hour: 'numeric',
  minute: '2-digit',
});

function titleOf({ text, begun }: Draft): string {
  const [line] = text
    .trimStart()
    .slice(0, TITLE_LENGTH + 1)
    .split('\n');
  return `${line.length > TITLE_LENGTH ? `${line.slice(0, TITLE_LENGTH)}…` : line} (${WHEN.format(begun)})`;
}

/** Drafts with one title are numbered from the oldest, so that a new one renames none. */
function titlesOf(newestFirst: Draft[]): string[] {
  const counts = new Map<string, number>();
  const numbered = (title: string): string => {
    const count = (counts.get(title) ?? 0) + 1;
    counts.set(title, count);
    return count === 1 ? title : `${title}, no. ${count}`;
  };
  return newestFirst.map(titleOf).reverse().map(numbered).reverse();
}

export class ProblemList {
  private readonly select = byId<HTMLSelectElement>('examples');
  private readonly own = element('optgroup', { label: 'Typed by you' });

  /** `onPick` gets an example's name or a draft's id. */
  constructor(examples: Example[], onPick: (key: string) => void) {
    const group = (label: string, isText: boolean): HTMLElement =>
      element(
        'optgroup',
        { label },
        ...examples
          .filter(({ text }) => (text !== undefined) === isText)
          .map(({ name, title }) => element('option', { value: name }, title)),
      );
    this.select.append(this.own, group('Small, to edit', true), group('Generated models', false));
    this.select.onchange = () => onPick(this.select.value);
  }

  show(drafts: Draft[], picked: string): void {
    const titles = titlesOf(drafts);
    this.own.hidden = drafts.length === 0;
    this.own.replaceChildren(
      ...drafts.map(({ id }, index) => element('option', { value: id }, titles[index])),
    );
    this.select.value = picked;
  }
}
