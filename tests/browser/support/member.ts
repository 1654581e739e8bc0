import { expect, type Page } from '@playwright/test';

const LINK = /^http:\S+/m;

/** What a customer does and sees. */
export class Member {
  readonly qr;
  readonly codeField;
  readonly account;
  readonly history;
  readonly rewards;

  constructor(readonly page: Page) {
    this.qr = page.getByRole('img', { name: 'Your QR code' });
    this.codeField = page.getByLabel('6-digit code');
    this.account = page.getByRole('heading', { name: 'Your account', exact: true });
    this.history = page.locator('.history').getByRole('listitem');
    this.rewards = page.getByRole('region', { name: 'Your rewards' }).getByRole('listitem');
  }

  /** Fills in the join page and returns the code that was sent. `contact` is a number or an email address. */
  async askForCode(slug: string, contact: string, name = '') {
    await this.page.goto(`/v/${slug}`);
    const byEmail = contact.includes('@');
    if (byEmail) await this.page.getByRole('button', { name: 'Use email' }).click();
    await this.page.getByLabel(byEmail ? 'Email address' : 'Mobile number').fill(contact);
    await this.page.getByLabel('Your name').fill(name);
    await this.page.getByRole('button', { name: 'Send me a code' }).click();
    await expect(this.codeField).toBeFocused();
    return this.latestCode();
  }

  async join(slug: string, contact: string, name = '') {
    await this.page.keyboard.type(await this.askForCode(slug, contact, name));
    await expect(this.qr).toBeVisible();
  }

  /** The demo inbox, newest first. */
  async inbox() {
    const response = await this.page.request.get('/dev/messages');
    return (await response.json()) as { channel: string; to: string; text: string }[];
  }

  async latestCode() {
    const [message] = await this.inbox();
    const code = /\b\d{6}\b/.exec(message?.text.replace(LINK, '') ?? '')?.[0];
    if (!code) throw new Error('No code in the inbox');
    return code;
  }

  async latestLink() {
    const [message] = await this.inbox();
    const link = LINK.exec(message?.text ?? '')?.[0];
    if (!link) throw new Error('No link in the inbox');
    return link;
  }

  /** Presses a button and waits for its message, which the worker may send after the reply. */
  async pressForMessage(name: string | RegExp) {
    const before = (await this.inbox()).length;
    await this.press(name);
    await expect.poll(async () => (await this.inbox()).length).toBeGreaterThan(before);
  }

  /** Presses a button that sends a code, and types that code. */
  async pressAndTypeCode(name: string | RegExp = 'Send me a code') {
    await this.pressForMessage(name);
    await this.codeField.fill(await this.latestCode());
  }

  press(name: string | RegExp) {
    return this.page.getByRole('button', { name, exact: true }).click();
  }

  follow(name: string) {
    return this.page.getByRole('link', { name, exact: true }).click();
  }

  /** A fresh `qr_text`, as a scanner that types would read it. */
  async qrText(slug: string) {
    const response = await this.page.request.get('/api/v1/me/card', { headers: { 'X-Vendor': slug } });
    const { rotating_token } = (await response.json()) as { rotating_token: { qr_text: string } };
    return rotating_token.qr_text;
  }

  /** The pixels of the QR code, to tell when it changes. */
  qrPicture() {
    return this.qr.evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());
  }

  async expectStamps(count: number, total: number) {
    await expect(
      this.page.getByRole('img', { name: `${count} of ${total} stamps`, exact: true }),
    ).toBeVisible();
  }
}
