// The browser's storage, which may be forbidden or full. Nothing here throws.

/** Other programs may have used this port before. */
const PREFIX = 'coneprog:';

class Store {
  /** Even naming a forbidden storage throws, so it is looked up at each use. */
  constructor(private readonly storage: () => Storage) {}

  get(key: string): string | null {
    return this.attempt((storage) => storage.getItem(PREFIX + key)) ?? null;
  }

  /** Returns whether it was stored. */
  set(key: string, value: string): boolean {
    return this.attempt((storage) => (storage.setItem(PREFIX + key, value), true)) ?? false;
  }

  remove(key: string): void {
    this.attempt((storage) => storage.removeItem(PREFIX + key));
  }

  keys(): string[] {
    return (this.attempt((storage) => Object.keys(storage)) ?? [])
      .filter((key) => key.startsWith(PREFIX))
      .map((key) => key.slice(PREFIX.length));
  }

  private attempt<Result>(use: (storage: Storage) => Result): Result | undefined {
    try {
      return use(this.storage());
    } catch {
      return undefined;
    }
  }
}

/** Shared by the tabs on this port, and kept when they close. */
export const lasting = new Store(() => localStorage);
/** This tab's own, which outlasts a reload. */
export const ofThisTab = new Store(() => sessionStorage);

/** Has the browser ask before the page is left, whenever `isUnkept` says so. */
export function askBeforeLosing(isUnkept: () => boolean): void {
  addEventListener('beforeunload', (event) => {
    if (isUnkept()) event.preventDefault();
  });
}
