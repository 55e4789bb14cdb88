// A table that holds one page of rows in the document, however many there are.
import { readable } from '../../support/readable.js';
import type { Listing } from '../protocol.js';
import { element } from './dom.js';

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
    element('td', { title: String(value) }, readable(value)),
  );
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
    back.disabled = first === 0;
    next.disabled = end === matches.length;
    showRows(matches.slice(first, end));
  };
  back.onclick = () => turnTo(first - PAGE_ROWS);
  next.onclick = () => turnTo(first + PAGE_ROWS);
  find.oninput = () => {
    const sought = find.value.trim();
    matches = all.filter((index) => {
      const { name, detail } = table.row(index);
      return name.includes(sought) || detail?.includes(sought);
    });
    turnTo(0);
  };
  turnTo(0);
  return element('div', { className: 'pager' }, find, place, back, next);
}
