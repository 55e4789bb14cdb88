/** What a message calls a value for which `isDetached` holds. */
export const DETACHED = 'a typed array whose buffer was transferred or has shrunk';

/** Whether `value` is a view that has lost its bytes, and so only looks empty. */
export function isDetached(value: unknown): boolean {
  if (!ArrayBuffer.isView(value)) return false;
  // Node 20 has no `detached`. But such a view's methods throw, as does a DataView's `byteLength`.
  try {
    if (value.byteLength === 0 && 'length' in value) Uint8Array.prototype.at.call(value, 0);
    return false;
  } catch {
    return true;
  }
}
