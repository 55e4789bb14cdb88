// The options. What the user typed is kept, and a problem's own options fill the other fields.
import { readable } from '../../support/readable.js';
import type { OptionValues } from '../protocol.js';
import { byId } from './dom.js';
import { askBeforeLosing, lasting, ofThisTab } from './storage.js';

type Field = HTMLInputElement | HTMLSelectElement;

/** In the short form, unless that would drop digits. */
const asText = (value: string | number): string =>
  typeof value === 'number' && Number(readable(value)) === value ? readable(value) : String(value);
const emptyOf = (field: Field): string =>
  field instanceof HTMLSelectElement ? field.options[0].value : '';
const keyOf = ({ name }: Field): string => `option-${name}`;

export class OptionsForm {
  private readonly fields = [...byId('options').querySelectorAll<Field>('[name]')];
  private readonly typed = new Map<Field, string>();
  private readonly unkept = new Set<Field>();
  private ofProblem: OptionValues = {};

  constructor() {
    for (const field of this.fields) {
      const kept = ofThisTab.get(keyOf(field)) ?? lasting.get(keyOf(field)) ?? '';
      // The user may have been quicker than this script.
      if (field.value === emptyOf(field)) field.value = kept || emptyOf(field);
      if (field.value !== emptyOf(field)) this.typed.set(field, field.value);
      ofThisTab.set(keyOf(field), this.typed.get(field) ?? '');
      field.oninput = () => this.edited(field);
    }
    askBeforeLosing(() => this.unkept.size > 0);
  }

  /** Shows each default in the empty field that stands for it. */
  showDefaults(defaults: OptionValues): void {
    for (const field of this.fields) {
      const value = defaults[field.name];
      if (field instanceof HTMLInputElement && typeof value === 'number')
        field.placeholder = readable(value);
    }
  }

  showProblemOptions(options: OptionValues): void {
    for (const field of this.fields) {
      const value = options[field.name];
      // A field that the user has emptied stays so, until the problem has a new value for it.
      if (!this.typed.has(field) && value !== this.ofProblem[field.name])
        field.value = value === undefined ? emptyOf(field) : asText(value);
    }
    this.ofProblem = options;
    this.noteOverruled();
  }

  /** Text that is no finite number is sent as it is, so that the solver's own check explains it. */
  read(): OptionValues {
    const filled = this.fields.filter((field) => field.value.trim() !== '');
    return Object.fromEntries(
      filled.map(({ name, value }) => [
        name,
        Number.isFinite(Number(value)) ? Number(value) : value.trim(),
      ]),
    );
  }

  private edited(field: Field): void {
    const value = field.value.trim() === emptyOf(field) ? '' : field.value;
    if (value === '') this.typed.delete(field);
    else this.typed.set(field, value);
    ofThisTab.set(keyOf(field), value);
    if (lasting.set(keyOf(field), value) || value === '') this.unkept.delete(field);
    else this.unkept.add(field);
    this.noteOverruled();
  }

  private noteOverruled(): void {
    const used = this.read();
    const overruled = Object.entries(this.ofProblem)
      .filter(([name, value]) => used[name] !== value)
      .map(([name, value]) => `${name} ${asText(value)}`);
    byId('overruled').textContent =
      overruled.length > 0
        ? `The form takes the place of the problem’s own ${overruled.join(', ')}.`
        : '';
  }
}
