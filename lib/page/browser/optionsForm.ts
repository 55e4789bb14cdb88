import { readable } from '../../support/readable.js';
import type { OptionValues } from '../protocol.js';
import { byId } from './dom.js';

/** Every digit of a double. */
const ALL_DIGITS = 17;

const fields = [
  ...byId('options').querySelectorAll<HTMLInputElement | HTMLSelectElement>('[name]'),
];

/** Shows each default in the empty field that stands for it. */
export function showDefaults(defaults: OptionValues): void {
  for (const field of fields) {
    const value = defaults[field.name];
    if (field instanceof HTMLInputElement && typeof value === 'number')
      field.placeholder = readable(value);
  }
}

export function showOptions(options: OptionValues): void {
  for (const field of fields) {
    const value =
      options[field.name] ?? (field instanceof HTMLSelectElement ? field.options[0].value : '');
    field.value = typeof value === 'number' ? readable(value, ALL_DIGITS) : value;
  }
}

/** Text that is no number is sent as it is, so that the solver's own check explains it. */
export function readOptions(): OptionValues {
  const filled = fields.filter((field) => field.value.trim() !== '');
  return Object.fromEntries(
    filled.map(({ name, value }) => [
      name,
      Number.isFinite(Number(value)) ? Number(value) : value.trim(),
    ]),
  );
}
