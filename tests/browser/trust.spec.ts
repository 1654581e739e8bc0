import { Console } from './support/console.ts';
import { CAFE } from './support/demo.ts';
import { expect, test } from './support/fixtures.ts';
import { expectAccessible } from './support/page.ts';

const PHONE = '+12025550111';
const STILL_YOURS = 'Is this still your number?';

/** The server's clock cannot be moved, so the member comes from an old list. */
async function importMemberFrom2020({ page }: Console) {
  const list = `Name,Phone,Joined\nAna Silva,${PHONE},2020-01-15`;
  const [imports, headers] = ['/api/v1/admin/imports', { 'X-Vendor': CAFE.slug }];
  const created = await page.request.post(imports, {
    headers,
    data: { file_name: 'old.csv', bytes: list.length },
  });
  const path = `${imports}/${((await created.json()) as { import_id: string }).import_id}`;
  await page.request.put(`${path}/parts/0`, { headers, data: Buffer.from(list) });
  const state = async () =>
    ((await (await page.request.get(path, { headers })).json()) as { state: string }).state;
  for (const [step, reached] of Object.entries({ preview: 'READY', start: 'DONE' })) {
    await page.request.post(`${path}/${step}`, { headers, data: {} });
    await expect.poll(state).toBe(reached);
  }
}

test('a long-unused number opens only the card until the owner confirms it', async ({
  member,
  elsewhere,
}) => {
  const owner = new Console(elsewhere.page);
  await owner.signInAsOwner(CAFE.slug, '/settings/unused-numbers');
  await expect(owner.field('Months without a sign-in or a visit')).toHaveValue('12');
  await owner.expectAccessiblePage('Settings');
  await importMemberFrom2020(owner);

  await member.join(CAFE.slug, PHONE, 'New Holder');
  await expect(member.page.getByText('Ana')).toHaveCount(0);
  for (const page of ['documents', 'portal', 'account']) {
    await member.page.goto(`/v/${CAFE.slug}/${page}`);
    await expect(member.page.getByRole('heading', { name: STILL_YOURS })).toBeVisible();
  }
  await expectAccessible(member.page);

  await owner.open('Members');
  await owner.page.getByRole('link', { name: 'Ana Silva' }).click();
  await owner.expectAccessiblePage('Ana Silva');
  await owner.press('Confirm number');
  await owner.confirm('Confirm number');
  await expect(owner.page.getByText('Is this still their number?')).toHaveCount(0);

  await member.press('Check again');
  await expect(member.page.getByLabel('Your name')).toHaveValue('Ana Silva');
});

test('the console shows each answer about offers, and cannot overrule the member', async ({
  member,
  elsewhere,
}) => {
  await member.join(CAFE.slug, PHONE, 'Ana Silva');
  for (const sms of [true, false]) {
    await member.page.request.patch('/api/v1/me/profile', {
      headers: { 'X-Vendor': CAFE.slug },
      data: { marketing: { sms } },
    });
  }
  const owner = new Console(elsewhere.page);
  await owner.signInAsOwner(CAFE.slug, '/members');
  await owner.page.getByRole('link', { name: 'Ana Silva' }).click();

  await expect(owner.row('By the member')).toHaveText([/No.*Still applies/, /Yes.*Answered again/]);
  await expect(owner.page.getByText(/Only they can turn them on/)).toBeVisible();
  await owner.expectAccessiblePage('Ana Silva');
});

test('a returning member who types the code from an email with a link is heard', async ({
  member,
  elsewhere,
}) => {
  await elsewhere.join(CAFE.slug, 'ana@example.com');
  await member.join(CAFE.slug, 'ana@example.com', 'Ana Silva');
  await member.page.goto(`/v/${CAFE.slug}/account`);
  await expect(member.page.getByLabel('Your name')).toHaveValue('Ana Silva');
});

test('an owner sees the devices that staff use, and forgets one', async ({ page, elsewhere }) => {
  await elsewhere.page.request.post(`/api/v1/vendors/${CAFE.slug}/staff/login`, {
    headers: { 'User-Agent': 'Mozilla/5.0 (iPad) Safari/605.1' },
    data: { pin: CAFE.pin },
  });
  const owner = new Console(page);
  await owner.signInAsOwner(CAFE.slug, '/staff');
  await expect(owner.row('Safari · iPad')).toContainText('Jordan');
  await owner.expectAccessiblePage('Staff');

  await owner.press('Forget: Safari · iPad');
  await owner.confirm('Forget');

  await expect(page.getByText(/No devices yet/)).toBeVisible();
  await owner.open('Audit log');
  await expect(owner.row('Staff device: revoked')).toBeVisible();
});
