// A table that holds one page of rows in the document, however many there are.
import type { Listing } from '../protocol.js';
import { numberElement } from './digits.js';
import { element, isAvailable, setAvailable } from './dom.js';

const PAGE_ROWS = 10;

export interface Table extends Omit<Listing, 'rows'> {
  count: number;
  row(index: number): Listing['rows'][number];
}

export function showTable(card: HTMLElement, table: Table | null): void {
  card.hidden = table === null;
  card.replaceChildren();
  if (table === null) return;
  card.append(element('h2', {}, table.title), element('p', { className: 'note' }, table.note));
  if (table.count === 0) return;

  const body = element('tbody', {});
  const head = element(
    'tr',
    {},
    ...table.columns.map((title) => element('th', { scope: 'col' }, title)),
  );
  card.append(element('table', { className: 'listing' }, element('thead', {}, head), body));
  const showRows = (indices: number[]): void =>
    body.replaceChildren(...indices.map((index) => tableRow(table.row(index))));
  if (table.count > PAGE_ROWS) card.append(pager(table, showRows));
  else showRows(allIndices(table));
}

function allIndices(table: Table): number[] {
  return Array.from({ length: table.count }, (_, index) => index);
}

function tableRow({ name, detail = '', value }: Listing['rows'][number]): HTMLElement {
  return element(
    'tr',
    {},
    element(
      'td',
      {},
      element('div', {}, element('span', {}, name), element('small', { title: detail }, detail)),
    ),
    numberElement('td', value),
  );
}

/** Find ignores letter case and spaces, and takes <= for the ≤ that is shown. */
function folded(text: string): string {
  return text.toLowerCase().replace(/\s/g, '').replaceAll('≤', '<=').replaceAll('≥', '>=');
}

function pager(table: Table, showRows: (indices: number[]) => void): HTMLElement {
  const find = element('input', {
    type: 'search',
    placeholder: 'Find',
    ariaLabel: `Find in ${table.title}`,
  });
  const place = element('span', { className: 'note' });
  const back = element('button', { type: 'button', ariaLabel: 'Previous page' }, '‹');
  const next = element('button', { type: 'button', ariaLabel: 'Next page' }, '›');
  const all = allIndices(table);
  let matches = all;
  let first = 0;

  const turnTo = (row: number): void => {
    first = row;
    const end = Math.min(first + PAGE_ROWS, matches.length);
    const [from, to, total] = [first + 1, end, matches.length].map((n) => n.toLocaleString('en'));
    place.textContent = matches.length === 0 ? 'No match' : `${from}–${to} of ${total}`;
    setAvailable(back, first > 0);
    setAvailable(next, end < matches.length);
    showRows(matches.slice(first, end));
  };
  back.onclick = () => isAvailable(back) && turnTo(first - PAGE_ROWS);
  next.onclick = () => isAvailable(next) && turnTo(first + PAGE_ROWS);
  find.oninput = () => {
    const sought = folded(find.value);
    matches = all.filter((index) => {
      const { name, detail = '' } = table.row(index);
      return folded(name).includes(sought) || folded(detail).includes(sought);
    });
    turnTo(0);
  };
  turnTo(0);
  return element('div', { className: 'pager' }, find, place, back, next);
}
