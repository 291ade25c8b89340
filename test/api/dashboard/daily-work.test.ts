// Corrections, backtests and outages in a browser: on Redis, and behind a proxy that serves it all under a prefix.
import { readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { simulatedHistory } from '../../support/histories.js';
import { describeWithRedis } from '../../support/optional.js';
import { startPrefixProxy } from '../../support/prefix-proxy.js';
import { scratchFolder } from '../../support/processes.js';
import { startRedis } from '../../support/redis.js';
import { Volcast } from '../../support/volcast.js';
import { formatDate } from '../../../src/engine/market/dates.js';
import {
  describeWithChromium,
  dropFile,
  dropFiles,
  holdRequests,
  openPage,
  settled,
  shows,
} from './chromium.js';

jest.setTimeout(240_000);

const { days } = simulatedHistory({ days: 400, options: { samplingMinutes: 65 } });
const ROWS = Array.from(days.date, (date: number, row) => ({
  date: formatDate(date),
  close: days.close[row],
}));
const scaled = (factorOf) => ROWS.map(({ date, close }, row) => ({ date, close: close * factorOf(row) }));
const csvOf = (rows) => [Object.keys(rows[0]), ...rows.map(Object.values)].join('\n');
const percent = (fraction) => `${(100 * fraction).toFixed(2)}%`;
const button = (page, name) => page.getByRole('button', { name }).first();
const tab = (page, name) => page.locator('.tabs').getByRole('link', { name }).click();

function suite() {
  let [volcast, redis, proxy] = [] as any[];
  const store = (symbol, rows) =>
    volcast.ok('PUT', `/v1/series/${symbol}/realized?calendar=XNYS`, { days: rows });
  const varOf = async (symbol, query = '') =>
    percent((await volcast.get(`/v1/series/${symbol}/var?model=ewma&wait=60&${query}`)).results[0].var);
  beforeAll(async () => {
    redis = await startRedis();
    volcast = await Volcast.start(redis.env);
    proxy = await startPrefixProxy(volcast.url, '/risk/volcast');
    await store('SIM', ROWS);
  });
  afterAll(() => proxy.close());

  test.each([1, 2, 3])(
    'at pixel ratio %d all text on a chart is 12 CSS pixels high',
    async (deviceScaleFactor) => {
      const { page, faults } = await openPage(proxy.url, '/add', {
        deviceScaleFactor,
        viewport: { width: 390, height: 700 },
        hasTouch: true,
      });
      const sizes = await page.evaluateHandle(() => {
        const [seen, { fillText }] = [new Set(), CanvasRenderingContext2D.prototype];
        CanvasRenderingContext2D.prototype.fillText = function (...args) {
          seen.add(Number(/([\d.]+)px/.exec(this.font)[1]) / devicePixelRatio);
          fillText.apply(this, args);
        };
        location.hash = '/series/SIM?model=ewma';
        return seen;
      });
      await settled(page, 4);
      expect(await sizes.evaluate((seen) => [...seen])).toEqual([12]);

      const chart = page.getByLabel('Daily returns with their jumps');
      await chart.scrollIntoViewIfNeeded();
      const { y, height } = await chart.boundingBox();
      const input = await page.context().newCDPSession(page);
      for (const [type, x] of [
        ['touchStart', 120],
        ['touchMove', 180],
        ['touchMove', 240],
        ['touchEnd'],
      ] as any)
        await input.send('Input.dispatchTouchEvent', {
          type,
          touchPoints: x ? [{ x, y: y + height / 2 }] : [],
        });
      await button(page, 'Zoom out').waitFor();
      expect(faults).toEqual([]);
    },
  );

  test('two splits declared at once are both stored, and each correction can be taken back', async () => {
    await store(
      'SPLIT',
      scaled((row) => (row < 380 ? 8 : row < 390 ? 2 : 1)),
    );
    const optionsOf = async () => (await volcast.get('/v1/series/SPLIT')).options;
    const { page, faults } = await openPage(proxy.url, '/series/SPLIT/data');
    await page.getByText('By date').click();
    await page
      .locator('.findings')
      .getByRole('button', { name: 'Declare this split' })
      .evaluateAll((buttons) => {
        for (const each of buttons) (each as HTMLElement).click();
      });
    await button(page, 'Take it back').waitFor();
    await page.getByRole('button', { name: 'Take it back' }).nth(1).waitFor();
    expect((await optionsOf()).adjustments.map(({ factor }) => factor).sort()).toEqual([0.25, 0.5]);

    await button(page, 'Take it back').click();
    await button(page, 'Acknowledge…').click();
    await page.getByLabel('What you found').fill('<b>real news</b>');
    await page.keyboard.press('Enter');
    await shows(page, 'Every finding has been acknowledged');
    expect((await volcast.get('/v1/series/SPLIT')).quality).toMatchObject([
      { acknowledged: true, note: '<b>real news</b>' },
    ]);

    await page.getByLabel('From', { exact: true }).fill(ROWS[395].date);
    await page.getByLabel('To', { exact: true }).fill(ROWS[399].date);
    await button(page, 'Delete these days').click();
    await shows(page, '395 days');
    await page.locator('li', { hasText: '5 deleted days' }).getByRole('button', { name: 'Undo' }).click();
    await shows(page, 'daily rows · 400 days');

    await page.getByLabel('Kind of news').fill('earnings');
    await page.getByLabel('Dates').fill('2016-02-01, 2016-05-02');
    await page.getByLabel('When it comes').selectOption('after-close');
    await page.getByLabel('Expected move').fill('4.1');
    await button(page, 'Add the dates').click();
    await button(page, 'Remove').click();
    await page.getByText('2 May 2016').waitFor({ state: 'detached' });
    await page.getByLabel('Early closes').fill('2016-07-01 13:00');
    await button(page, 'Save the settings').click();
    await shows(page, 'Early closes changed');
    expect(await optionsOf()).toMatchObject({
      calendar: 'XNYS',
      announcements: { earnings: [{ date: '2016-02-01', timing: 'after-close', expectedMove: 0.041 }] },
      earlyCloses: [{ date: '2016-07-01', close: '13:00' }],
    });
    expect(faults).toEqual([]);
  });

  test('a file of many symbols says what it replaces, before and after, and dropped files take turns', async () => {
    await store('HELD', ROWS);
    const before = await varOf('HELD');
    const other = scaled((row) => 3 + (row % 2) / 10).slice(-30);
    const book = ['NEW', 'HELD'].flatMap((symbol) => other.map((row) => ({ symbol, ...row })));
    const { page } = await openPage(proxy.url, '/add');
    await shows(page, 'Drop a file');
    await dropFiles(page, { 'book.csv': csvOf(book), 'SKIP.csv': csvOf(ROWS), 'LAST.csv': csvOf(ROWS) });
    await shows(page, '2 more files follow this one');
    const tallies = (name) =>
      page
        .getByRole('region', { name })
        .locator('tbody tr')
        .evaluateAll((rows) =>
          rows.map((row) =>
            [...row.children]
              .slice(0, 3)
              .map((cell) => cell.textContent.split(' ')[0])
              .join(' '),
          ),
        );
    await shows(page, 'This replaces 30 days of HELD');
    expect(await tallies('How the file')).toEqual(['HELD 0 30', 'NEW 30 0']);
    await button(page, 'Replace and store').click();
    await shows(page, 'It replaced 30 days of HELD');
    expect(await tallies('book.csv is stored')).toEqual(['HELD 0 30', 'NEW 30 0']);
    expect(await varOf('HELD')).not.toBe(before);
    await button(page, 'Undo for HELD').click();
    await shows(page, 'Undone.');
    expect(await varOf('HELD')).toBe(before);

    await button(page, 'Skip this file').click();
    await shows(page, 'LAST.csv · nothing is stored yet');
    await page.getByLabel('Name of the series').fill('NEW');
    await shows(page, 'This replaces 30 days of NEW');
    expect((await volcast.send('GET', '/v1/series/SKIP')).status).toBe(404);
  });

  test('a slow store leaves the reader with the next file, and a file that changes is no outage', async () => {
    const { page } = await openPage(proxy.url, '/add');
    const release = await holdRequests(page, /dryRun=false/);
    await dropFile(page, 'SLOW.csv', csvOf(ROWS));
    await shows(page, 'New days');
    await Promise.all([page.waitForRequest(/dryRun=false/), button(page, 'Store and forecast').click()]);
    await dropFiles(page, { 'NEXT.csv': `${csvOf(ROWS)}\n2017-01-03,oops` });
    await shows(page, 'The file needs your answer');
    release();
    await shows(page, 'SLOW.csv is stored');
    await button(page, 'Set “Bad rows” to “Leave them out”').click();
    await shows(page, '400 daily rows');
    expect(page.url()).toMatch(/#\/add$/);

    await page.unrouteAll();
    await button(page, 'Choose another file').click();
    const path = join(scratchFolder(), 'MOVED.csv');
    writeFileSync(path, csvOf(ROWS));
    await page.locator('input[type=file]').setInputFiles(path);
    await shows(page, '400 daily rows');
    writeFileSync(path, csvOf(ROWS.slice(1)));
    utimesSync(path, 1e9, 1e9);
    await button(page, 'Store and forecast').click();
    await shows(page, 'The file was changed or moved');
    expect(await page.locator('.outage').count()).toBe(0);
  });

  test("the last day's VaR goes as a new day comes, and settings and the scroll position last", async () => {
    await store('FEED', ROWS.slice(0, -1));
    const { page, faults } = await openPage(
      proxy.url,
      '/series/FEED?model=ewma&horizon=5&confidence=97.5&position=-2.5+million',
    );
    const query = 'horizon=5&confidence=0.975&position=-2500000';
    await page
      .locator('.tile')
      .getByText(await varOf('FEED', query))
      .first()
      .waitFor();
    await shows(page, '5-day, 97.5%');
    const release = await holdRequests(page, /\/forecast\?/);
    await store('FEED', ROWS.slice(-1));
    await shows(page, 'Forecasting from the new prices');
    expect(await page.locator('.tile').count()).toBe(0);
    release();
    await page
      .locator('.tile')
      .getByText(await varOf('FEED', query))
      .first()
      .waitFor();

    await tab(page, 'Backtests');
    await tab(page, 'Data');
    await tab(page, 'Forecast');
    await shows(page, 'a short position of 2,500,000');
    expect(page.url()).toContain('model=ewma&horizon=5');
    await settled(page, 4);
    await page.evaluate(() => {
      scrollTo(0, 900);
      location.hash = '/add';
    });
    await shows(page, 'Drop a file');
    await page.goBack();
    await page.waitForFunction(() => scrollY === 900);

    await page.getByLabel('Position').fill('-2,5m');
    await page.keyboard.press('Enter');
    await shows(page, 'The position was not understood');
    expect(await page.locator('.tile strong').first().textContent()).toBe('–');
    expect(faults).toEqual([]);
  });

  test('a warning about the mean return has a button that leaves it out', async () => {
    await store(
      'RISING',
      scaled((row) => Math.exp(0.004 * row)),
    );
    const { page } = await openPage(proxy.url, '/series/RISING?model=historical&horizon=10');
    await shows(page, 'It rests on the last 250 days');
    await button(page, 'Set “Mean return” to “Zero”').click();
    const { results } = await volcast.get(
      '/v1/series/RISING/var?model=historical&horizon=10&drift=zero&wait=60',
    );
    await page.locator('.tile').getByText(percent(results[0].var)).first().waitFor();
  });

  test('a backtest is found again, lists its exceptions, downloads, and is marked after a correction', async () => {
    const endless = { models: ['ewma'], horizons: [250], paths: 20_000, varianceDensities: false };
    const { page } = await openPage(proxy.url, '/series/SIM/backtests');
    await volcast.ok('POST', '/v1/series/SIM/backtests', endless);
    await page.getByRole('region', { name: 'Backtests under way' }).getByRole('link').click();
    await button(page, 'Cancel').click();
    await button(page, 'Back to the settings').click();

    await page.getByLabel('ewma', { exact: true }).check();
    await page.getByLabel('5 days', { exact: true }).check();
    await page.getByLabel('From').fill(ROWS[3].date);
    await page.reload();
    await button(page, 'Run the backtest').click();
    await button(page, 'Set “From”').click();
    expect(await page.getByLabel('From').inputValue()).toBe(ROWS[30].date);
    await button(page, 'Run the backtest').click();
    await page.getByText('Exceptions by date').first().waitFor({ timeout: 200_000 });
    const [{ id, settings }] = (await volcast.get('/v1/series/SIM/backtests')).backtests;
    expect(settings).toMatchObject({ models: [{ name: 'ewma' }], horizons: [1, 5] });
    const path = `/v1/series/SIM/backtests/${id}/records`;
    const { records } = await volcast.get(`${path}?horizon=1&confidence=0.99`);
    expect(
      await page.getByLabel('Exceptions by date').locator('tbody td:nth-child(2)').allTextContents(),
    ).toEqual(
      records
        .filter(({ exception }) => exception)
        .map((each) => percent(-each.return))
        .reverse(),
    );
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      button(page, 'Every forecast').click(),
    ]);
    expect(readFileSync(await download.path(), 'utf8')).toBe(await volcast.get(`${path}?format=csv`));
    const [report] = await Promise.all([
      page.waitForEvent('download'),
      button(page, 'Validation report').click(),
    ]);
    expect(readFileSync(await report.path(), 'utf8')).toContain('<title>Validation report: SIM</title>');

    await store('SIM', [{ ...ROWS[200], close: 1.01 * ROWS[200].close }]);
    await shows(page, 'Data changed');
    await tab(page, 'Backtests');
    await shows(page, 'Data changed since');
  });

  test('the form at /docs works under the prefix, and sends no limit of its own', async () => {
    const { page } = await openPage(proxy.url, '/add');
    await page.getByRole('link', { name: 'API' }).click();
    await page.locator('[id$="-listSeries"] .opblock-summary-control').click();
    await button(page, 'Try it out').click();
    const [reply] = await Promise.all([page.waitForResponse(/v1\/series/), button(page, 'Execute').click()]);
    expect([reply.url(), reply.status()]).toEqual([`${proxy.url}/v1/series`, 200]);
  });

  test('a hung service and a lost store are reported, and a slow reply is not', async () => {
    const { page } = await openPage(proxy.url, '/series/SIM/data');
    await shows(page, 'Data quality');
    volcast.process.child.kill('SIGSTOP');
    await page.getByText('The service does not answer').waitFor({ timeout: 25_000 });
    await holdRequests(page, /\/v1\//);
    volcast.process.child.kill('SIGCONT');
    await page.locator('.outage').waitFor({ state: 'detached' });
    await redis.kill();
    await shows(page, 'The service cannot reach its store');
  });
}

describeWithChromium('a day of work', () => describeWithRedis('on Redis, behind a prefix', suite));
