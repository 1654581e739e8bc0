import { AxeBuilder } from '@axe-core/playwright';
import { expect, type Page } from '@playwright/test';

/** No serious axe violation, and nothing wider than the phone. */
export async function expectAccessible(page: Page) {
  const { violations } = await new AxeBuilder({ page }).analyze();
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(serious.map(({ id, nodes }) => [id, ...nodes.map(({ html }) => html)])).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(page.viewportSize()?.width);
}

/** Sends the page to the background or brings it back. A headless page is otherwise always visible. */
export async function setHidden(page: Page, hidden: boolean) {
  await page.evaluate((value) => {
    Object.defineProperty(document, 'hidden', { value, configurable: true });
    document.dispatchEvent(new Event('visibilitychange'));
  }, hidden);
}

/** Waits until the service worker holds every script and style that the page has loaded. */
export async function waitUntilCached(page: Page) {
  const missing = () =>
    page.evaluate(async () => {
      const loaded = performance.getEntriesByType('resource').map(({ name }) => name);
      const needed = ['/', ...loaded.filter((url) => url.includes('/assets/'))];
      const kept = await Promise.all(needed.map((url) => caches.match(url, { ignoreVary: true })));
      return navigator.serviceWorker.controller ? needed.filter((_, index) => !kept[index]) : needed;
    });
  await expect.poll(missing).toEqual([]);
}

/** Counts the calls that the page's own scripts make to a browser method, such as `Navigator.vibrate`. */
export async function countCalls(page: Page, method: `${string}.${string}`) {
  let calls = 0;
  const report = `called_${method.replace('.', '_')}`;
  await page.exposeFunction(report, () => ++calls);
  await page.addInitScript(
    ([path, reporter]) => {
      const [type = '', name = ''] = path.split('.');
      const { prototype } = Reflect.get(window, type) as { prototype: Record<string, () => unknown> };
      prototype[name] = new Proxy(prototype[name] as () => unknown, {
        apply(original, self, args): unknown {
          (Reflect.get(window, reporter) as () => void)();
          return Reflect.apply(original, self, args);
        },
      });
    },
    [method, report] as const,
  );
  return () => calls;
}

/**
 * Returns a wait for every request that the page has begun, and for the reading of its reply. A test that moves a paused
 * clock needs it: a reply still on its way would time out, and the retry would wait for a clock that stands still.
 */
export async function watchRequests(page: Page) {
  await page.addInitScript(() => {
    const pending = new Set<Promise<unknown>>();
    const watch = (owner: object, name: string) => {
      const watched = new Proxy(Reflect.get(owner, name) as () => Promise<unknown>, {
        apply(original, self, args) {
          const result = Reflect.apply(original, self, args) as Promise<unknown>;
          pending.add(result);
          void Promise.allSettled([result]).then(() => pending.delete(result));
          return result;
        },
      });
      Reflect.set(owner, name, watched);
    };
    watch(window, 'fetch');
    watch(Response.prototype, 'json');
    watch(Response.prototype, 'text');
    Reflect.set(window, 'pendingRequests', pending);
  });
  const pending = () => page.evaluate(() => (Reflect.get(window, 'pendingRequests') as Set<unknown>).size);
  return () => expect.poll(pending, { intervals: [10] }).toBe(0);
}

/** Gives the server's answer to a session over ten minutes old, once: a test cannot set the server's clock. */
export function refuseAsStale(page: Page, url: string) {
  const error = { code: 'ROLE_FORBIDDEN', reason: 'recent_sign_in_required', message: '' };
  return page.route(url, (route) => route.fulfill({ status: 403, json: { error } }), { times: 1 });
}
