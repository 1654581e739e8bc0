import type { Page } from '@playwright/test';
import { ALMOST_THERE, CAR_WASH } from './support/demo.ts';
import { expect, test } from './support/fixtures.ts';
import { expectAccessible, setHidden } from './support/page.ts';

test('the card and the scanner are two apps that Chromium would install', async ({
  page,
  context,
  member,
}) => {
  const devtools = await context.newCDPSession(page);
  async function installableApp() {
    const { errors, manifest } = await devtools.send('Page.getAppManifest');
    const { installabilityErrors } = await devtools.send('Page.getInstallabilityErrors');
    expect(errors).toEqual([]);
    // A test's context is a private window.
    expect(installabilityErrors.filter(({ errorId }) => errorId !== 'in-incognito')).toEqual([]);
    return new URL(manifest.startUrl ?? '').pathname;
  }

  await member.join(CAR_WASH.slug, ALMOST_THERE);
  expect(await installableApp()).toBe(`/v/${CAR_WASH.slug}/card`);
  await page.goto(`/v/${CAR_WASH.slug}/staff`);
  await expect(page.getByLabel('Enter your PIN')).toBeVisible();
  expect(await installableApp()).toBe(`/v/${CAR_WASH.slug}/staff`);
});

test('a member loads nothing of the scanner, and nothing from another origin', async ({
  context,
  member,
  server,
}) => {
  const urls: string[] = [];
  context.on('request', (request) => urls.push(request.url()));
  await member.join(CAR_WASH.slug, ALMOST_THERE);
  expect(urls).toContainEqual(expect.stringContaining('/assets/CardPage'));
  expect(urls.filter((url) => /Staff|zxing/.test(url) || !url.startsWith(server.origin))).toEqual([]);
});

test('an unknown vendor or page says so', async ({ page }) => {
  for (const path of ['/v/no-such-shop', `/v/${CAR_WASH.slug}/no-such-page`, '/card']) {
    await page.goto(path);
    await expect(page.getByRole('heading', { name: 'Nothing here' })).toBeVisible();
  }
  await expectAccessible(page);
});

test.describe('a tab from before a deploy', () => {
  // The test stands between the tab and the server, where the service worker would otherwise be.
  test.use({ serviceWorkers: 'block' });

  const isOld = async (page: Page) => (await page.locator('script[src*=before-deploy]').count()) > 0;

  /** The next page load gets a shell whose entry script the server no longer names. */
  test.beforeEach(async ({ page, request }) => {
    const shell = await (await request.get('/')).text();
    const entry = /\/assets\/index-[\w-]+\.js/.exec(shell)?.[0] ?? '';
    const oldShell = shell.replace(entry, '/assets/before-deploy.js');
    await page.route('**/v/*', (route) => route.fulfill({ contentType: 'text/html', body: oldShell }), {
      times: 1,
    });
    await page.route('**/before-deploy.js', (route) =>
      route.fulfill({ contentType: 'text/javascript', body: `import '${entry}';` }),
    );
  });

  test('reloads by itself when a page’s code is gone', async ({ page, member }) => {
    // From the start and for every try, so that the old tab has no way to get the card's code.
    await page.route('**/CardPage-*.js', async (route) =>
      (await isOld(page)) ? route.fulfill({ status: 404 }) : route.continue(),
    );
    const code = await member.askForCode(CAR_WASH.slug, ALMOST_THERE);
    expect(await isOld(page)).toBe(true);
    await page.keyboard.type(code);
    await member.expectStamps(9, 10);
    expect(await isOld(page)).toBe(false);
  });

  test('reloads when it comes back on screen, but not over typed text', async ({ page }) => {
    const number = page.getByLabel('Mobile number');
    await page.goto(`/v/${CAR_WASH.slug}`);
    await number.fill('082');
    const check = page.waitForEvent('requestfinished', (request) => new URL(request.url()).pathname === '/');
    await setHidden(page, false);
    await check;
    await expect(number).toHaveValue('082');
    expect(await isOld(page)).toBe(true);

    await number.clear();
    await Promise.all([page.waitForEvent('load'), setHidden(page, false)]);
    expect(await isOld(page)).toBe(false);
  });
});
