// Files that the user opens or drops.
import { TEXT_FILE } from '../protocol.js';
import { byId } from './dom.js';

/** A text file goes into the editor, and any other to the server as it is. */
export type Opened = { text: string } | { name: string; content: Blob };

/** More than the longest algebra. A larger file would make the editor slow. */
const LARGEST_TEXT_BYTES = 1e6;

async function read(file: File): Promise<Opened> {
  const bytes = await file.arrayBuffer();
  if (TEXT_FILE.test(file.name) && file.size <= LARGEST_TEXT_BYTES) {
    const text = new TextDecoder().decode(bytes);
    // A zero byte marks a gzipped or a MAT file.
    if (!text.includes('\0')) return { text };
  }
  // A copy, because a File cannot be read again once it has changed on disk.
  return { name: file.name, content: new Blob([bytes]) };
}

export function listenForFiles(
  onOpen: (opened: Opened) => void,
  onError: (error: unknown) => void,
): void {
  const input = byId<HTMLInputElement>('file');
  const button = byId('open');
  const open = (file: File | undefined): void => void (file && read(file).then(onOpen, onError));
  button.onclick = () => input.click();
  input.onchange = () => {
    open(input.files?.[0]);
    // Otherwise choosing the same file again, after editing it, would raise no event.
    input.value = '';
  };
  document.ondragover = (event) => event.preventDefault();
  document.ondrop = (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    if (!button.matches(':disabled')) open(event.dataTransfer.files[0]);
  };
}
