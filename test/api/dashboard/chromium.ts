// One browser for a test file, and pages that record whatever they should never do.
import { chromium, type Browser, type Page } from 'playwright-core';
import { describeWithProgram, findProgram } from '../../support/optional.js';

export const describeWithChromium = describeWithProgram('chromium', '`apt-get install chromium`');

const QUIET = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map(
  (name) => `--disable-${name}`,
);

let browser: Browser | undefined;
afterAll(() => browser?.close());
afterEach(() => Promise.all(browser?.contexts().map((context) => context.close()) ?? []));

/** `faults` gathers console errors, exceptions, dialogs and requests to any other origin. */
export async function openPage(url: string, path = '', options = {}) {
  browser ??= await chromium.launch({ executablePath: findProgram('chromium'), args: QUIET });
  const page = await browser.newPage(options);
  page.setDefaultTimeout(45_000);
  const faults: string[] = [];
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('request', (request) => request.url().startsWith(url) || faults.push(request.url()));
  page.on('dialog', (dialog) => {
    if (dialog.type() === 'confirm') return dialog.accept();
    faults.push(`dialog: ${dialog.message()}`);
    return dialog.dismiss();
  });
  await page.goto(`${url}/#${path}`);
  return { page, faults };
}

export async function dropFiles(page: Page, files: Record<string, string>) {
  const dataTransfer = await page.evaluateHandle((files) => {
    const transfer = new DataTransfer();
    for (const [name, text] of Object.entries(files)) transfer.items.add(new File([text], name));
    return transfer;
  }, files);
  await page.dispatchEvent('main', 'drop', { dataTransfer });
}

export async function dropFile(page: Page, name: string, text: string) {
  await page.getByText('Drop a file of prices here').waitFor();
  await dropFiles(page, { [name]: text });
}

/** Holds back the requests that match, until the function that it gives is called. */
export async function holdRequests(page: Page, pattern: RegExp) {
  let release: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  await page.route(pattern, (route) => released.then(() => route.continue()).catch(() => undefined));
  return release;
}

export const shows = (page: Page, text: string | RegExp) => page.getByText(text).first().waitFor();

export async function settled(page: Page, charts: number) {
  await page
    .locator('.chart canvas')
    .nth(charts - 1)
    .waitFor();
  await page.locator('.spinner').first().waitFor({ state: 'detached' });
}
