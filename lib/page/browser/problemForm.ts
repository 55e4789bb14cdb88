// The card where a problem is picked, opened or typed.
import type { Example, Source, Start } from '../protocol.js';
import type { Input } from './api.js';
import { byId, element } from './dom.js';

const TYPED = { kind: 'typed', name: 'problem' } as const;

export class ProblemForm {
  private readonly examples = byId<HTMLSelectElement>('examples');
  private readonly editor = byId<HTMLTextAreaElement>('editor');
  private readonly relax = byId<HTMLInputElement>('relax');
  private source: Omit<Source, 'relax'> = TYPED;
  private upload?: Blob;

  /** `onChange` hears whether the problem was replaced, or only edited. */
  constructor(
    private readonly onChange: (replaced: boolean) => void,
    private readonly onError: (error: unknown) => void,
  ) {
    const file = byId<HTMLInputElement>('file');
    byId('open').onclick = () => file.click();
    file.onchange = () => {
      this.open(file.files?.[0]);
      // Otherwise choosing the same file again, after editing it, would raise no event.
      file.value = '';
    };
    document.ondragover = (event) => event.preventDefault();
    document.ondrop = (event) => {
      if (!event.dataTransfer?.files.length) return;
      event.preventDefault();
      if (!byId<HTMLFieldSetElement>('problem').disabled) this.open(event.dataTransfer.files[0]);
    };
    byId('type').onclick = () => {
      this.choose(TYPED);
      this.editor.focus();
    };
    this.editor.oninput = () => {
      this.examples.value = '';
      byId('about').textContent = '';
      this.offerRelax();
      onChange(false);
    };
    this.relax.onchange = () => onChange(true);
  }

  start({ examples, file, relax }: Start): void {
    const group = (label: string, members: Example[]): HTMLElement =>
      element(
        'optgroup',
        { label },
        ...members.map(({ name, title }) => element('option', { value: name }, title)),
      );
    this.examples.append(
      group(
        'Small, to edit',
        examples.filter(({ text }) => text !== undefined),
      ),
      group(
        'Generated models',
        examples.filter(({ text }) => text === undefined),
      ),
    );
    this.examples.onchange = () =>
      this.pick(examples.find(({ name }) => name === this.examples.value) ?? examples[0]);
    this.editor.value = examples[0].text ?? '';
    this.relax.checked = relax;
    if (file) this.choose({ kind: 'file', name: file });
    else this.pick(examples[0]);
  }

  get input(): Input {
    const { kind, name } = this.source;
    return {
      source: { kind, name, relax: this.relax.checked },
      body: kind === 'typed' ? this.editor.value : this.upload,
    };
  }

  /** Selects a line of the typed text, counted from 1. */
  pointAt(line: number): void {
    if (this.source.kind !== 'typed') return;
    const lines = this.editor.value.split('\n');
    const start = lines.slice(0, line - 1).reduce((length, text) => length + text.length + 1, 0);
    this.editor.focus();
    this.editor.setSelectionRange(start, start + (lines.at(line - 1)?.length ?? 0));
  }

  private pick(example: Example): void {
    if (example.text !== undefined) this.editor.value = example.text;
    this.choose(
      example.text === undefined ? { kind: 'model', name: example.name } : TYPED,
      example,
    );
  }

  private open(file: File | undefined): void {
    // A copy, because a File cannot be read again once it has changed on disk.
    file
      ?.arrayBuffer()
      .then(
        (bytes) => this.choose({ kind: 'upload', name: file.name }, undefined, new Blob([bytes])),
        this.onError,
      );
  }

  private choose(source: Omit<Source, 'relax'>, example?: Example, upload?: Blob): void {
    this.source = source;
    this.upload = upload;
    this.examples.value = example?.name ?? '';
    byId('about').textContent = example?.about ?? '';
    byId('typed').hidden = source.kind !== 'typed';
    byId('loaded').hidden = source.kind === 'typed';
    byId('loaded-name').textContent = example?.title ?? source.name;
    this.offerRelax();
    this.onChange(true);
  }

  /** Only CBF and MPS have integers: in a file, or pasted in. */
  private offerRelax(): void {
    const { kind } = this.source;
    byId('relax-choice').hidden =
      kind === 'typed'
        ? !/^INT$|MARKER|^\s+(BV|LI|UI)\s/im.test(this.editor.value)
        : kind === 'model';
  }
}
