// Elements are built from text nodes, never from markup, so a user's text stays text.

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function svg(
  tag: string,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
): SVGElement {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** Long enough for any browser to have begun the download. */
const DOWNLOAD_GRACE_MS = 60_000;

export function download(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_GRACE_MS);
}

/** Unlike `disabled`, this leaves the focus on a button that has it. A press then does nothing. */
export function setAvailable(button: HTMLElement, isAvailable: boolean): void {
  button.ariaDisabled = String(!isAvailable);
}

export function isAvailable(button: HTMLElement): boolean {
  return button.ariaDisabled !== 'true';
}

export function showWarnings(container: HTMLElement, warnings: string[]): void {
  container.replaceChildren(
    ...warnings.map((warning) => element('p', { className: 'warning' }, `Warning: ${warning}`)),
  );
}
