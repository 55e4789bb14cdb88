// Deno throws, or stops to ask the user, where a program does what it was not allowed to.
interface Permission {
  name: 'env' | 'read' | 'sys';
  variable?: string;
  path?: string;
  kind?: string;
}

interface Runtime {
  Deno?: { permissions: { querySync(permission: Permission): { state: string } } };
}

export function asksForPermissions(): boolean {
  return (globalThis as Runtime).Deno !== undefined;
}

/** What `look` finds, or `undefined` if it fails or is not allowed. */
export function ifPermitted<Value>(permission: Permission, look: () => Value): Value | undefined {
  try {
    const state = (globalThis as Runtime).Deno?.permissions.querySync(permission).state;
    return state === undefined || state === 'granted' ? look() : undefined;
  } catch {
    return undefined;
  }
}
