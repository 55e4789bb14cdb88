// The text area, with the numbers of the lines in view beside it.
import { byId, element } from './dom.js';

/** The gutter keeps its width up to 99 lines. */
const FEWEST_DIGITS = 2;

export class Editor {
  private readonly area = byId<HTMLTextAreaElement>('editor');
  private readonly numbers = byId('line-numbers');
  private lines = 1;
  private faultyLine = 0;

  /** `onEdit` hears whether the edit took the place of the whole text. */
  constructor(onEdit: (replacesAll: boolean) => void) {
    const { area } = this;
    let replacesAll = false;
    area.onbeforeinput = () => {
      replacesAll = area.selectionEnd - area.selectionStart === area.value.length;
    };
    area.oninput = () => {
      this.changed();
      onEdit(replacesAll);
      replacesAll = false;
    };
    area.onscroll = () => this.number();
    new ResizeObserver(() => this.number()).observe(area);
  }

  get text(): string {
    return this.area.value;
  }

  set text(text: string) {
    this.area.value = text;
    this.area.scrollTo(0, 0);
    this.changed();
  }

  focus(): void {
    this.area.focus();
  }

  /** Marks a line, counted from 1, and brings it into view. */
  mark(line: number): void {
    const { area } = this;
    this.faultyLine = Math.min(line, this.lines);
    area.ariaInvalid = 'true';
    area.scrollTo(0, this.faultyLine * this.lineHeight - area.clientHeight / 2);
    this.number();
  }

  /** Puts the caret on a line. A selection there would be erased by the next key. */
  goTo(line: number): void {
    const before = this.text.split('\n', line - 1);
    const start = before.reduce((length, text) => length + text.length + 1, 0);
    this.area.setSelectionRange(start, start);
    this.area.focus({ preventScroll: true });
    this.area.scrollIntoView({ block: 'nearest' });
  }

  private get lineHeight(): number {
    return parseFloat(getComputedStyle(this.area).lineHeight);
  }

  private changed(): void {
    this.lines = this.text.split('\n').length;
    this.faultyLine = 0;
    this.area.ariaInvalid = null;
    const digits = Math.max(FEWEST_DIGITS, String(this.lines).length);
    this.numbers.parentElement?.style.setProperty('--digits', String(digits));
    this.number();
  }

  /** Only the lines in view get a number, since a pasted file may have a million. */
  private number(): void {
    const { area, lineHeight } = this;
    const above = Math.max(0, Math.floor(area.scrollTop / lineHeight) - 1);
    const last = Math.min(this.lines, Math.ceil((area.scrollTop + area.clientHeight) / lineHeight));
    const shown = Array.from({ length: last - above }, (_, index) => above + index + 1);
    this.numbers.replaceChildren(
      ...shown.map((line) =>
        element('div', { className: line === this.faultyLine ? 'faulty' : '' }, String(line)),
      ),
    );
    this.numbers.style.translate = `0 ${above * lineHeight - area.scrollTop}px`;
  }
}
