// Numbers that are rounded until "All digits" is ticked.
import { readable } from '../../support/readable.js';
import { byId, element } from './dom.js';

const choice = byId<HTMLInputElement>('all-digits');

/** The title holds every digit, and `data-rounded` the short form. */
function fill(number: HTMLElement): void {
  number.textContent = choice.checked ? number.title : (number.dataset.rounded ?? '');
}

choice.onchange = () => document.querySelectorAll<HTMLElement>('[data-rounded]').forEach(fill);

export function numberElement(
  tag: 'td' | 'dd',
  value: number | null,
  digits?: number,
): HTMLElement {
  const number = element(tag, { title: value === null ? readable(null) : String(value) });
  number.dataset.rounded = readable(value, digits);
  fill(number);
  return number;
}
