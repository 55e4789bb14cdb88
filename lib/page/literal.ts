// Values as JavaScript source. Text from the user enters generated code only through here.

export type Literal = string | number | boolean | null | ArrayLike<number> | Literal[];

/** JSON leaves U+2028 and U+2029 as they are, but in JavaScript they end a comment's line. */
function escaped(text: string): string {
  return JSON.stringify(text).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029');
}

export function literal(value: Literal): string {
  if (typeof value === 'string') return /^[\w ./-]*$/.test(value) ? `'${value}'` : escaped(value);
  if (typeof value !== 'object' || value === null) return String(value);
  return `[${Array.from(value as ArrayLike<Literal>, literal).join(', ')}]`;
}

export function record(fields: Record<string, Literal>): string {
  return `{ ${Object.entries(fields)
    .map(([name, value]) => `${name}: ${literal(value)}`)
    .join(', ')} }`;
}
