import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { PNG } from 'pngjs';
import { expect } from 'vitest';

export const PASSPHRASE = 'correct horsé battery';

/** Puts a picture before Chromium's fake camera, which reads its file each time that it is turned on. */
export function film(path: string, picture: Buffer) {
  const { width, height, data } = PNG.sync.read(picture);
  const [wide, high] = [1280, 720];
  const frame = Buffer.alloc(wide * high * 1.5, 128).fill(235, 0, wide * high);
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++) frame[(y + 40) * wide + x + 300] = data[(y * width + x) * 4] ? 235 : 16;
  writeFileSync(
    path,
    Buffer.concat([Buffer.from(`YUV4MPEG2 W${wide} H${high} F10:1 Ip A1:1 C420jpeg\nFRAME\n`), frame]),
  );
}

/** A phone with a profile of its own. `WALLET_SHOTS` names a folder for a screenshot of each screen. */
export async function phone(browser: Browser, url: string, locale = 'en-GB') {
  const permissions = ['camera', 'clipboard-read', 'clipboard-write'];
  const context = await browser.newContext({ viewport: { width: 360, height: 640 }, locale, permissions });
  context.setDefaultTimeout(20_000);
  const page: Page = await context.newPage();
  const [requests, faults] = [[] as string[], [] as string[]];
  context.on('request', (request) => requests.push(`${request.method()} ${request.url().split('#')[0]}`));
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (line) => /Content.Security.Policy/.test(line.text()) && faults.push(line.text()));
  await page.goto(url);

  const idle = () => page.locator('main[aria-busy=false]').waitFor();
  const problem = () => page.getByRole('alert').innerText();
  const fill = (label: string, text: string) => page.getByLabel(label).fill(text);
  const choose = (name: string, mimeType: string, buffer: Buffer) =>
    page.locator('input[type=file]').setInputFiles({ name, mimeType, buffer });

  /** By keyboard. */
  async function press(name: string | RegExp) {
    await idle();
    await page.getByRole('button', { name, exact: true }).press('Enter');
    await idle();
  }

  /** Waits for a screen, and checks that it fits and that every control has a name. */
  async function at(heading: string, shot?: string) {
    await page
      .getByRole('heading', { name: heading, level: 1, exact: true })
      .waitFor()
      .catch(async () => {
        throw new Error(`Not at "${heading}": ${await page.locator('body').innerText()} ${faults}`);
      });
    await idle();
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(360);
    expect(await page.locator('main').ariaSnapshot()).not.toMatch(/- (button|textbox|radio|checkbox)(?! ")/);
    const folder = process.env.WALLET_SHOTS;
    if (shot && folder) await page.screenshot({ path: join(folder, `${shot}.png`), fullPage: true });
    return page.locator('main').innerText();
  }

  async function paste(text: string) {
    await press('Scan or add');
    await fill('Or paste', text);
    await press('Continue');
  }

  async function newPassphrase(text = PASSPHRASE) {
    await fill('New passphrase', text);
    await fill('Once more', text);
    await press('Continue');
  }

  return { context, page, requests, faults, problem, fill, choose, press, at, paste, newPassphrase };
}
