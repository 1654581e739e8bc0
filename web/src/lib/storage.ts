import { slug } from '../app/site.ts';

/**
 * One JSON value kept for this vendor. Storage may be blocked or full, so a value can always be missing.
 * Keys that begin with `member:` are removed at sign-out.
 */
export function remembered<T>(name: string, lifetime: 'device' | 'tab' = 'device', vendor = slug) {
  const key = `${vendor}:${name}`;
  const storage = () => (lifetime === 'tab' ? sessionStorage : localStorage);
  return {
    read: () => quietly(() => (JSON.parse(storage().getItem(key) ?? 'null') as T | null) ?? undefined),
    write: (value: T) => quietly(() => storage().setItem(key, JSON.stringify(value))),
    clear: () => quietly(() => storage().removeItem(key)),
  };
}

/** The slugs of the vendors for which this device remembers `name`. */
export function vendorsWith(name: string): string[] {
  const keys = quietly(() => Object.keys(localStorage)) ?? [];
  return keys.filter((key) => key.endsWith(`:${name}`)).map((key) => key.slice(0, -name.length - 1));
}

/** Removes all that this device holds about the vendor's member. Other vendors' cards stay. */
export function forgetMember() {
  quietly(() => {
    for (const storage of [localStorage, sessionStorage]) {
      for (const key of Object.keys(storage)) if (key.startsWith(`${slug}:member:`)) storage.removeItem(key);
    }
  });
}

function quietly<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
