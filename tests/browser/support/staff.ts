import { expect, type Page, type Request } from '@playwright/test';

/** What a staff member does and sees. */
export class Staff {
  readonly result;
  readonly aim;
  readonly lastAction;
  /** Every stamp request the page has made. */
  readonly stampRequests: Request[] = [];

  constructor(readonly page: Page) {
    this.result = page.getByRole('status', { name: 'Scan result' });
    this.aim = page.getByText('Point at the customer’s code');
    this.lastAction = page.getByRole('group', { name: 'Your last action' });
    page.on('request', (request) => {
      if (request.url().endsWith('/staff/stamp')) this.stampRequests.push(request);
    });
  }

  async enterPin(pin: string) {
    for (const digit of pin) await this.page.getByRole('button', { name: digit, exact: true }).click();
    await this.page.getByRole('button', { name: 'Sign in' }).click();
  }

  async signIn({ slug, pin }: { slug: string; pin: string }) {
    await this.page.goto(`/v/${slug}/staff`);
    await this.enterPin(pin);
    await expect(this.page.getByRole('button', { name: 'Sign out' })).toBeVisible();
  }

  button(name: string) {
    return this.page.getByRole('button', { name, exact: true });
  }

  press(name: string) {
    return this.button(name).click();
  }

  async undo() {
    await this.press('Undo');
    await this.press('Yes, undo');
  }

  /** In the open form, key by key like a person. */
  async lookUp(contact: string) {
    await this.page.getByLabel('Their whole phone number or email').clear();
    await this.page.keyboard.type(`${contact}\n`);
  }

  /** Like `scanByKeyboard` but in one step, for a test that makes many scans. */
  async scanAtOnce(text: string) {
    await this.page.evaluate(
      (keys) => keys.forEach((key) => dispatchEvent(new KeyboardEvent('keydown', { key }))),
      [...text.split(''), 'Enter'],
    );
  }

  /** Types a code and Enter, like a USB scanner. */
  async scanByKeyboard(text: string) {
    await this.page.keyboard.type(`${text}\n`);
  }
}
