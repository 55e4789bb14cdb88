import { suggest } from '../support/spelling.js';
import { unknownField, wrongValue } from './messages.js';
import { findUnknownField, isRecord } from './objects.js';
import { isDefault } from './options.js';

/** An object with none but the given fields, or null if `value` is absent. */
export function readRecord(
  value: unknown,
  name: string,
  fields: readonly string[],
  expected: string,
): Record<string, unknown> | null {
  if (value === undefined || isDefault(value)) return null;
  if (!isRecord(value)) throw wrongValue(name, value, expected);
  const field = findUnknownField(value, fields);
  if (field === undefined) return value;
  throw unknownField(name, field, suggest(field, fields));
}
