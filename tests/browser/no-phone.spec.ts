import { Console, readQrCode } from './support/console.ts';
import { CAFE } from './support/demo.ts';
import { expect, test } from './support/fixtures.ts';
import { expectAccessible } from './support/page.ts';

test('a printed card is enrolled and stamped through the camera, replaced, and moved to a phone', async ({
  member,
  elsewhere,
  staff,
  camera,
}) => {
  const { page } = elsewhere;
  const owner = new Console(page);
  await owner.signInAsOwner(CAFE.slug, '/setup/poster');
  await owner.field('Offer printed cards').check();
  await owner.press('Use these choices');
  await owner.follow('Print cards');
  await owner.fill({ 'Sheets of 10 cards': '2' });
  await owner.press('Make new cards');
  const cards = page.locator('.paper-card');
  await expect(cards).toHaveCount(20);
  await owner.expectAccessiblePage('Printed cards');

  await page.emulateMedia({ media: 'print' });
  for (const format of ['A4', 'Letter']) {
    expect((await page.pdf({ format })).toString('latin1').match(/\/Type \/Page\b/g)).toHaveLength(2);
  }
  await page.setViewportSize({ width: 800, height: 780 });
  const [first, second] = [cards.nth(0), cards.nth(1)];
  const picture = await first.screenshot();
  const [lost, found] = [await readQrCode(first), await readQrCode(second)];
  const code = await second.locator('code').innerText();
  await page.setViewportSize({ width: 390, height: 780 });
  await page.emulateMedia({ media: null });

  await staff.signIn(CAFE);
  camera.show(picture);
  await staff.page.getByLabel('Their name (optional)').fill('Rosa Parks');
  await expectAccessible(staff.page);
  await staff.press('Enrol and stamp');
  await expect(staff.result).toHaveText('StampedRosa Parks1/3');
  camera.showNothing();

  await owner.open('Members');
  await expect(owner.row('Rosa Parks')).toContainText('Printed card');
  await owner.follow('Rosa Parks');
  await owner.press('Replace a lost card');
  await owner.fill({ 'Code on a blank card': lost });
  await owner.confirm('Save');
  await owner.expectProblem('Code on a blank card', /isn’t one of your blank cards/);
  await owner.fill({ 'Code on a blank card': code });
  await owner.confirm('Save');
  await expect(owner.dialog).toBeHidden();

  await staff.scanByKeyboard(lost);
  await expect(staff.result).toContainText('isn’t one of this shop’s cards');
  await staff.scanByKeyboard(found);
  await expect(staff.result).toHaveText('StampedRosa Parks2/3');
  await staff.scanByKeyboard(found);
  await expect(staff.result).toContainText('needs an admin');
  await expect(staff.button('Redeem')).toBeHidden();

  await member.page.goto(`/v/${CAFE.slug}/printed`);
  await member.page.getByLabel('Mobile number').fill('(202) 555-0143');
  await member.pressAndTypeCode();
  const field = member.page.getByLabel('Code on your card');
  await field.fill(found);
  await member.press('Move my stamps');
  await expect(member.page.getByRole('alert')).toContainText('No card has that code');
  await expectAccessible(member.page);
  await field.fill(code);
  await member.press('Move my stamps');
  await expect(member.rewards).toHaveText([/A free coffee/]);
});
