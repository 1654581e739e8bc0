import type { APIRequestContext, APIResponse, Page } from '@playwright/test';
import { JwtVerifier } from 'aws-jwt-verify';
import { SimpleJwksCache } from 'aws-jwt-verify/jwk';
import { Authenticator } from './support/authenticator.ts';
import { Console, DEMO_PASSWORD } from './support/console.ts';
import { CAFE, CAR_WASH } from './support/demo.ts';
import { addressApartFrom, startOpenIdExample } from './support/example-app.ts';
import { test as base, expect } from './support/fixtures.ts';
import { Member } from './support/member.ts';
import { expectAccessible, setHidden, waitUntilCached } from './support/page.ts';
import { vendorWith } from './support/vendors.ts';

const ANA = 'ana@example.com';

interface Example {
  url: string;
  start: (issuer: string, id: string, secret: string) => Promise<void>;
}

const test = base.extend<{ example: Example }>({
  example: async ({ server }, use) => {
    const url = await addressApartFrom(server.origin);
    let stop: (() => Promise<void>) | undefined;
    await use({
      url,
      async start(ISSUER, CLIENT_ID, CLIENT_SECRET) {
        stop = await startOpenIdExample({ ISSUER, CLIENT_ID, CLIENT_SECRET, APP_URL: url });
      },
    });
    await stop?.();
  },
});

/** Registers an app with one of the demo's vendors, through the API. */
async function register(request: APIRequestContext, slug: string, url: string, more = {}) {
  const login = { email: `owner@${slug}.example`, password: DEMO_PASSWORD };
  const owner = await request.post('/api/v1/owners/password/login', { data: login });
  return registerAs(owner, request, slug, url, more);
}

async function registerAs(
  owner: APIResponse,
  request: APIRequestContext,
  slug: string,
  url: string,
  more = {},
) {
  const headers = { Authorization: `Bearer ${((await owner.json()) as { token: string }).token}` };
  const data = {
    name: 'Bookings',
    redirect_uris: [`${url}/callback`],
    post_logout_redirect_uris: [`${url}/`],
  };
  const made = await request.post('/api/v1/admin/apps', { headers, data: { ...data, ...more } });
  const { client_id, secret } = (await made.json()) as { client_id: string; secret: string };
  const { issuer } = (await (await request.get('/api/v1/admin/apps', { headers })).json()) as {
    issuer: string;
  };
  const authorize = (asked: Record<string, string> = {}) => {
    const usual = { client_id, redirect_uri: `${url}/callback`, response_type: 'code', scope: 'openid' };
    return `/api/v1/vendors/${slug}/openid/authorize?${new URLSearchParams({ ...usual, ...asked })}`;
  };
  return { issuer, client_id, secret, authorize };
}

/** Stands in for an app that only receives the browser, and returns a wait for what it is told. */
async function callbacks(page: Page, url: string) {
  await page
    .context()
    .route(`${url}/**`, (route) => route.fulfill({ contentType: 'text/html', body: 'The app' }));
  return async () => {
    await page.waitForURL(`${url}/**`);
    return Object.fromEntries(new URL(page.url()).searchParams);
  };
}

test('a new shop registers the example app, and a customer signs in to it, refreshes and signs out', async ({
  page,
  elsewhere: customer,
  example,
}) => {
  const owner = new Console(page);
  await page.goto('/owner/signup');
  await owner.fill({
    'Business name': 'Bakery',
    'Email address': 'zoe@bakery.example',
    Password: 'rye and caraway',
  });
  await owner.pressAndTypeCode('Create my account');
  await owner.expectPage('What are you setting up?');
  await page.goto('/v/bakery/admin/connections');
  await owner.press('Add an app');
  await owner.fill({ Name: 'Orders <b>', 'Redirect addresses': 'https://*.example.com/callback' });
  await owner.confirm('Save');
  await owner.expectProblem('Redirect addresses', /without \* or #/);
  await expectAccessible(page);
  await owner.fill({
    'Redirect addresses': `${example.url}/callback\n`,
    'Addresses after signing out': `${example.url}/`,
  });
  await owner.confirm('Save');
  await expect(owner.dialog.locator('code')).toHaveCount(3);
  const [issuer = '', id = '', first] = await owner.dialog.locator('code').allTextContents();
  await owner.confirm('Done');
  await owner.press('Replace secret: Orders <b>');
  await owner.confirm('Replace secret');
  const secret = await owner.dialog.locator('code').nth(2).innerText();
  expect(secret).not.toBe(first);
  await expectAccessible(page);
  await owner.confirm('Done');
  await owner.expectAccessiblePage('Connections');
  await example.start(issuer, id, secret);

  const phone = customer.page;
  await phone.goto(example.url);
  await customer.follow('Sign in');
  await expect(phone.getByText('Sign in to Orders <b>')).toBeVisible();
  await expect(phone.getByRole('heading', { name: 'Bakery' })).toBeVisible();
  await expectAccessible(phone);
  // From here on the service worker sees every visit.
  await waitUntilCached(phone);
  await customer.press('Use email');
  await phone.getByLabel('Email address').fill(ANA);
  await customer.pressAndTypeCode();
  await expect(phone.getByText(`Signed in as ${ANA}`)).toBeVisible();
  const refreshed = phone.waitForEvent('load');
  await customer.press('Refresh the tokens');
  await refreshed;
  await expect(phone.getByText(`Signed in as ${ANA}`)).toBeVisible();

  await phone.goto(`${example.url}/login`);
  await expect(phone.getByText(`You will continue as ${ANA}`)).toBeVisible();
  await expectAccessible(phone);
  await customer.press('Continue');
  await customer.press('Sign out');
  await expect(phone.getByText('You are not signed in.')).toBeVisible();
  await customer.follow('Sign in');
  await expect(phone.getByLabel('Mobile number')).toBeVisible();
  await customer.press('Cancel');
  await expect(phone.getByText('That failed: access_denied')).toBeVisible();

  await owner.press('Edit: Orders <b>');
  await owner.fill({ Name: 'Orders' });
  await owner.confirm('Save');
  await owner.press('Delete: Orders');
  await owner.confirm('Delete');
  await expect(owner.row('Orders')).toHaveCount(0);
  await customer.follow('Sign in');
  await expect(phone.getByText(/The client_id is missing, or is not that of an app/)).toBeVisible();
});

test('aws-jwt-verify accepts an access token, and refuses an ID token and another vendor’s', async ({
  page,
  member,
  request,
  example: { url },
}) => {
  const told = await callbacks(page, url);
  // RFC 7636's pair.
  const pkce = {
    code_challenge: 'E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM',
    code_challenge_method: 'S256',
  };
  const code_verifier = 'dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk';

  /** As a public app does it, with no secret. */
  async function signIn(slug: string) {
    const { issuer, client_id, authorize } = await register(request, slug, url, { public: true });
    await page.goto(authorize({ ...pkce, login_hint: ANA }));
    await expect(page.getByLabel('Email address')).toHaveValue(ANA);
    await member.pressAndTypeCode();
    const { code = '' } = await told();
    const form = {
      grant_type: 'authorization_code',
      client_id,
      code,
      code_verifier,
      redirect_uri: `${url}/callback`,
    };
    const discovery = await request.get(`${issuer}/.well-known/openid-configuration`);
    const { token_endpoint } = (await discovery.json()) as { token_endpoint: string };
    const tokens = (await (await request.post(token_endpoint, { form })).json()) as Record<string, string>;
    return { issuer, client_id, access: tokens.access_token ?? '', id: tokens.id_token ?? '' };
  }
  const [ours, theirs] = [await signIn(CAR_WASH.slug), await signIn(CAFE.slug)];

  // The library's own fetcher speaks only HTTPS. It still chooses the address.
  const fetcher = { fetch: async (address: string) => (await fetch(address)).arrayBuffer() };
  const verifier = JwtVerifier.create(
    { issuer: ours.issuer, audience: ours.client_id, scope: 'openid' },
    { jwksCache: new SimpleJwksCache({ fetcher }) },
  );
  expect(await verifier.verify(ours.access)).toMatchObject({
    token_use: 'access',
    client_id: ours.client_id,
  });
  await expect(verifier.verify(ours.id)).rejects.toThrow(/scope/i);
  await expect(verifier.verify(theirs.access)).rejects.toThrow(/issuer|kid/i);
  const [header, , signature] = ours.access.split('.');
  await expect(verifier.verify([header, theirs.access.split('.')[1], signature].join('.'))).rejects.toThrow(
    /issuer|signature/i,
  );
});

test('an invited client with a strict cookie signs in by link, here or in another browser', async ({
  page,
  context,
  member,
  elsewhere,
  request,
  server,
  example,
}) => {
  const { issuer, client_id, secret, authorize } = await register(request, 'north-studio', example.url);
  await example.start(issuer, client_id, secret);
  const askForLink = async () => {
    await page.getByLabel('Mobile number').fill('07400 123456');
    await member.pressForMessage(/^Send me a/);
    return member.latestLink();
  };
  await page.goto(`${example.url}/login`);
  await elsewhere.page.goto(await askForLink());
  await elsewhere.press('Sign in');
  await expect(
    elsewhere.page.getByRole('heading', { name: 'Bookings is waiting in another browser' }),
  ).toBeVisible();
  await expect(elsewhere.page.getByRole('link', { name: 'Open Bookings' })).toHaveAttribute(
    'href',
    example.url,
  );
  await expectAccessible(elsewhere.page);
  await member.codeField.fill(await member.latestCode());
  await expect(page.getByText('Signed in as +447400123456')).toBeVisible();

  // The visit comes from the app's site, so the cookie is not sent with it.
  const silently = page.waitForRequest(`${example.url}/callback?*`);
  await page.evaluate((to) => location.assign(to), server.origin + authorize({ prompt: 'none' }));
  expect(new URL((await silently).url()).searchParams.has('code')).toBe(true);
  await page.waitForURL(`${example.url}/callback?*`);

  await page.goto(`${example.url}/login`);
  await member.press('Use another account');
  const link = await askForLink();
  await setHidden(page, true);
  const tab = new Member(await context.newPage());
  await tab.page.goto(link);
  await expect(tab.page.getByText('Signed in as +447400123456')).toBeVisible();
  await member.press('Cancel');
  await setHidden(page, false);
  await expect(page.getByRole('heading', { name: 'This sign-in is over' })).toBeVisible();
});

test('an app can ask for a password again, in its language, and a stray link signs nobody out', async ({
  page,
  member,
  request,
  example: { url },
}) => {
  const told = await callbacks(page, url);
  const { client_id, authorize } = await register(request, 'atlas-app', url);
  await page.goto(authorize({ state: 'first', login_hint: ANA }));
  await page.getByRole('link', { name: /password/ }).click();
  await page.getByRole('button', { name: /^Create/ }).click();
  await page.getByLabel('Email address').fill(ANA);
  await page.locator('[type=password]').fill('correct horse battery');
  await member.pressAndTypeCode();
  expect(await told()).toMatchObject({ state: 'first', code: expect.any(String) });

  await page.goto(authorize({ state: 'second', prompt: 'login', login_hint: ANA }));
  await page.getByRole('link', { name: /password/ }).click();
  await expect(page.getByText('Sign in to Bookings')).toBeVisible();
  await page.locator('[type=password]').fill('correct horse battery');
  await member.press('Sign in');
  expect(await told()).toMatchObject({ state: 'second', code: expect.any(String) });

  await page.goto(authorize({ redirect_uri: `${url}/callback/` }));
  await expect(page.locator('code')).toHaveText(`${url}/callback/`);
  await expectAccessible(page);

  const signOut = (to: string, ui_locales = '') =>
    `/api/v1/vendors/atlas-app/openid/logout?${new URLSearchParams({ client_id, post_logout_redirect_uri: to, ui_locales })}`;
  await page.goto(signOut(`${url}/`));
  await member.press('Stay signed in');
  await told();
  await page.goto(signOut(`${url}/unregistered`, 'nl de-AT'));
  await expect(page.getByRole('heading', { name: /^Auch bei .* abmelden\?$/ })).toBeVisible();
  await expectAccessible(page);
  await member.press('Abmelden');
  await expect(page.getByRole('heading', { name: 'Du bist abgemeldet' })).toBeVisible();
  await expect(page.locator('code')).toHaveText(`${url}/unregistered`);
  expect((await page.request.get('/api/v1/me', { headers: { 'X-Vendor': 'atlas-app' } })).status()).toBe(401);
});

test.describe('on a vendor’s own domain', () => {
  const owner = { name: 'Ida', email: 'owner@harbour-club.example' };
  const club = vendorWith('harbour-club', { preset: 'app' }, { domain: 'club.localhost', owner });
  test.use({ serverOptions: { vendors: [club] } });

  test('the member signs in there, under the same issuer', async ({
    page,
    member,
    request,
    server,
    example,
  }) => {
    const told = await callbacks(page, example.url);
    const asked = await request.post('/api/v1/owners/otp/request', { data: owner });
    await expect.poll(() => member.inbox()).toHaveLength(1);
    const proof = { ...((await asked.json()) as object), otp_code: await member.latestCode() };
    const signedIn = await request.post('/api/v1/owners/otp/verify', { data: proof });
    const { issuer, authorize } = await registerAs(signedIn, request, club.slug, example.url);

    const domain = Object.assign(new URL(server.origin), { hostname: 'club.localhost' }).origin;
    await page.goto(domain + authorize({ login_hint: ANA }));
    await expect(page.getByText('Sign in to Bookings')).toBeVisible();
    expect(page.url()).toContain(`${domain}/login?`);
    await member.pressAndTypeCode();
    expect(await told()).toEqual({ iss: issuer, code: expect.any(String) });
  });
});

test('in the demo, a sign-in to an app moves to localhost and ends with a passkey', async ({
  page,
  member,
  request,
  server,
  example,
}) => {
  await Authenticator.of(page);
  await page.goto(`${server.origin.replace('127.0.0.1', 'localhost')}/v/${CAFE.slug}`);
  await member.press('Use email');
  await page.getByLabel('Email address').fill(ANA);
  await member.press('Send me a code');
  await expect(member.codeField).toBeFocused();
  await page.keyboard.type(await member.latestCode());
  await member.press('Create a passkey');
  await expect(page.getByText('Your passkey is saved.')).toBeVisible();
  await page.goto('about:blank');
  await page.context().clearCookies();

  const app = await register(request, CAFE.slug, example.url);
  const told = await callbacks(page, example.url);
  await page.goto(app.authorize({ state: 'kept' }));
  await member.follow('Open on localhost for passkeys');
  expect(await told()).toMatchObject({ code: expect.any(String), state: 'kept', iss: app.issuer });
});
