import { test as base, type BrowserContext, expect } from '@playwright/test';
import { FakeCamera } from './camera.ts';
import { chromiumWith } from './chromium.ts';
import { Member } from './member.ts';
import { type Server, type ServerOptions, startServer } from './server.ts';
import { Staff } from './staff.ts';

export { expect };

interface Fixtures {
  serverOptions: ServerOptions;
  server: Server;
  /** A customer's phone: the test's own `page` and `context`. */
  member: Member;
  /** Another browser, which shares nothing with the first. */
  elsewhere: Member;
  /** The shop's device, in a context of its own, with the camera allowed. */
  staff: Staff;
}

export const test = base.extend<Fixtures, { camera: FakeCamera }>({
  camera: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const camera = new FakeCamera();
      await use(camera);
      camera.remove();
    },
    { scope: 'worker' },
  ],
  launchOptions: ({ camera }, use) => use(chromiumWith(...camera.flags)),

  serverOptions: [{}, { option: true }],
  server: async ({ serverOptions }, use) => {
    const server = await startServer(serverOptions);
    await use(server);
    await server.stop();
  },
  baseURL: ({ server }, use) => use(server.origin),

  context: ({ context }, use) => watched(context, () => use(context)),
  member: ({ page }, use) => use(new Member(page)),
  elsewhere: async ({ browser, server }, use) => {
    const context = await browser.newContext({ baseURL: server.origin });
    await watched(context, async () => use(new Member(await context.newPage())));
    await context.close();
  },
  staff: async ({ browser, camera, server }, use) => {
    camera.showNothing();
    const context = await browser.newContext({ baseURL: server.origin, permissions: ['camera'] });
    await watched(context, async () => use(new Staff(await context.newPage())));
    await context.close();
  },
});

/** Fails any test in which a page throws, or breaks the Content-Security-Policy. */
async function watched(context: BrowserContext, run: () => Promise<void>) {
  const problems: string[] = [];
  context.on('weberror', (failure) => problems.push(failure.error().message));
  context.on('console', (message) => {
    if (/Content.Security.Policy/.test(message.text())) problems.push(message.text());
  });
  await run();
  expect(problems).toEqual([]);
}
