import { csvOf, Volcast } from '../../support/volcast.js';
import { simulatedPrices } from '../../support/histories.js';
import { describeWithChromium, dropFile, openPage, settled, shows } from './chromium.js';

const MARKUP = '<img src=x onerror=alert(1)>';
const percent = (fraction) => `${(100 * fraction).toFixed(2)}%`;
const prices = simulatedPrices({ days: 420, options: { samplingMinutes: 15 } });
const lastDay = prices.times.length - 27;

jest.setTimeout(120_000);

describeWithChromium('from an empty service to a backtest', () => {
  const series = `/v1/series/${encodeURIComponent(MARKUP)}`;
  const view = `/series/${encodeURIComponent(MARKUP)}`;
  let volcast: Volcast;
  beforeAll(async () => (volcast = await Volcast.start()));

  test('a dropped file gives a forecast and a backtest, and markup in a symbol stays text', async () => {
    const { page, faults } = await openPage(volcast.url);
    const expectSymbolAsText = async (holder) => {
      await page.locator(holder).getByText(MARKUP).waitFor();
      expect(await page.locator('main img').count()).toBe(0);
    };
    await dropFile(page, 'SIM_15min.csv', csvOf(prices, 0, lastDay));
    await shows(page, '100 on 2 Jan 2015, 14:30 UTC');
    expect(await page.getByLabel('Name of the series').inputValue()).toBe('SIM');
    expect(await page.getByLabel('Market').inputValue()).toBe('XNYS');
    expect((await volcast.get('/v1/series')).series).toEqual([]);
    await page.getByLabel('Name of the series').fill(MARKUP);
    await page.getByRole('button', { name: 'Store and forecast' }).click();

    await settled(page, 5);
    const [risk] = (await volcast.get(`${series}/var?wait=60`)).results;
    expect(await page.locator('.tile strong').first().textContent()).toBe(percent(risk.var));
    expect(await page.locator('.tile strong').nth(1).textContent()).toBe(percent(risk.es));
    await shows(page, 'This forecast is stale');
    await expectSymbolAsText('h1');
    expect(await page.title()).toBe(`${MARKUP} · volcast`);

    await page.getByRole('link', { name: 'Backtest it' }).click();
    await page.getByRole('button', { name: 'Run the backtest' }).click();
    await settled(page, 2);
    const [{ id }] = (await volcast.get(`${series}/backtests`)).backtests;
    const { verdicts, models } = await volcast.get(`${series}/backtests/${id}`);
    expect(page.url()).toContain(id);
    await shows(page, verdicts[0].text);
    await shows(page, `All days: ${models[0].horizons[0].risk[0].exceptions} exception`);
    expect(await page.getByRole('group', { name: 'The models ranked' }).locator('tbody tr').count()).toBe(
      models.length,
    );
    await expectSymbolAsText('h1');

    await page.getByRole('link', { name: 'Forecast', exact: true }).click();
    await page.getByRole('region', { name: 'Can you trust it?' }).getByText(verdicts[0].text).waitFor();
    await page.getByRole('link', { name: 'Add newer prices' }).click();
    await expectSymbolAsText('h1');
    await page.getByRole('link', { name: 'Overview' }).click();
    await expectSymbolAsText('tbody');
    await page.locator('td.var').getByText(percent(risk.var)).waitFor();
    expect(faults).toEqual([]);
  });

  test('the URL holds the controls, the page follows new prices, and charts are read by keyboard', async () => {
    const { page, faults } = await openPage(volcast.url, `${view}?model=garch&confidence=0.975`, {
      viewport: { width: 375, height: 700 },
      colorScheme: 'dark',
    });
    const expectAgreement = async () => {
      const query = 'model=garch&confidence=0.975&horizon=10&position=-2500000&wait=60';
      const [{ varAmount }] = (await volcast.get(`${series}/var?${query}`)).results;
      await shows(page, Math.round(varAmount).toLocaleString('en'));
      await shows(page, `${percent(varAmount / 2.5e6)} of the position's value`);
      return varAmount;
    };
    await page.getByLabel('Horizon').selectOption('10');
    await page.getByLabel('Position').fill('-2.5m');
    await page.keyboard.press('Enter');
    await shows(page, 'a short position of 2,500,000');
    await page.reload();
    const before = await expectAgreement();
    await volcast.ok('POST', `${series}/prices`, csvOf(prices, lastDay));
    expect(await expectAgreement()).not.toBe(before);

    const last = (await volcast.get(`${series}/realized`)).days.at(-1);
    await settled(page, 5);
    await page.getByLabel('Daily returns with their jumps').press('End');
    await page
      .locator('.readout')
      .getByText(percent(Math.abs(last.return)))
      .first()
      .waitFor();
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
    expect(await page.locator('html').getAttribute('data-theme')).toBe('dark');
    expect(faults).toEqual([]);
  });

  test('a forecast that is not ready is followed as a job', async () => {
    const { page, faults } = await openPage(volcast.url, '/add');
    const statuses = [];
    page.on('response', (response) => statuses.push(response.status()));
    await page.route(/\/forecast\?/, (route) => route.continue({ url: `${route.request().url()}&wait=0` }));
    await page.goto(`${volcast.url}/#${view}?model=gjr-garch`);
    await settled(page, 5);
    expect(statuses).toContain(202);
    expect(faults).toEqual([]);
  });

  test('a split is warned of, and can be declared', async () => {
    const { days } = await volcast.get(`${series}/realized`);
    const rows = days.map(({ date, close }, row) => ({ date, close: row < 400 ? 4 * close : close }));
    await volcast.ok('PUT', '/v1/series/SPLIT/realized?calendar=XNYS', { days: rows });
    const { page } = await openPage(volcast.url, '/series/SPLIT?model=ewma');
    await shows(page, 'multiplies earlier prices by 0.25');
    await page.getByRole('button', { name: 'Declare this split' }).first().click();
    await shows(page, 'No warnings on this forecast');
    expect((await volcast.get('/v1/series/SPLIT')).options.adjustments).toEqual([
      { date: days[400].date, factor: 0.25 },
    ]);
    await volcast.ok('DELETE', '/v1/series/SPLIT');
  });

  test('a VaR without the night says so', async () => {
    await volcast.ok('PUT', '/v1/series/DAY', {
      calendar: 'XNYS',
      samplingMinutes: 15,
      returns: 'open-to-close',
    });
    await volcast.ok('POST', '/v1/series/DAY/prices', csvOf(prices));
    const { page } = await openPage(volcast.url, '/series/DAY?model=ewma');
    await shows(page, 'Value at risk · 1-day, 99%, open to close');
    await volcast.ok('DELETE', '/v1/series/DAY');
  });

  test('returns without dates ask for the first date', async () => {
    const { page } = await openPage(volcast.url, '/add');
    await dropFile(page, 'returns.csv', 'return\n0.01\n-0.012\n0.004\n');
    await page.getByLabel('First date').fill('2020-02-03');
    await page.keyboard.press('Enter');
    await shows(page, '5 Feb 2020');
  });

  test('prices that fill little of the chosen market are doubted', async () => {
    const { page } = await openPage(volcast.url, '/add');
    await dropFile(page, 'SIM.csv', csvOf(prices, 0, 27 * 60));
    await page.getByLabel('Market').selectOption('FX');
    await shows(page, 'Most days would be left out');
  });

  test('an ambiguous file of daily rows asks one question', async () => {
    const { page } = await openPage(volcast.url, '/add');
    await dropFile(page, 'closes.csv', 'date,close\n03/02/2020,10\n04/02/2020,10.1\n05/02/2020,10.05\n');
    await shows(page, 'The file needs your answer');
    await page.getByRole('button', { name: 'Store and forecast' }).click();
    await shows(page, 'Not stored yet');
    expect(await page.getByRole('region', { name: 'How the file' }).locator('.field:visible').count()).toBe(
      1,
    );
    await page.getByLabel('Order of the dates').selectOption('dmy');
    await shows(page, '5 Feb 2020');
    await page.getByRole('button', { name: 'Store and forecast' }).click();
    await shows(page, 'Not enough days');
    await page.getByRole('link', { name: 'Data', exact: true }).click();
    await page.getByRole('button', { name: 'Delete the series' }).click();
    await page.getByRole('heading', { name: 'Overview' }).waitFor();
    expect((await volcast.send('GET', '/v1/series/closes')).status).toBe(404);
  });

  test('a wide file of daily closes fills a series for each column', async () => {
    const { page } = await openPage(volcast.url, '/add');
    await dropFile(
      page,
      'wide.csv',
      'date,WA,WB\n2024-03-14,10,70\n2024-03-15,10.1,oops\n2024-03-18,10.2,71\n',
    );
    await shows(page, 'choose “Leave them out” under “Bad rows”');
    await page.getByLabel('Bad rows').selectOption('skip');
    await shows(page, '18 Mar 2024');
    await page.getByRole('button', { name: 'Store and forecast' }).click();
    await page.getByRole('link', { name: 'WB' }).waitFor();
    for (const symbol of ['WA', 'WB'])
      expect((await volcast.send('DELETE', `/v1/series/${symbol}`)).status).toBe(204);
  });

  test('a market without a preset takes hours of its own', async () => {
    const { page } = await openPage(volcast.url, '/add');
    const options = { timezone: 'Europe/Paris', sessions: [{ open: '09:00', close: '17:30' }] };
    await dropFile(page, 'PARIS.csv', csvOf(simulatedPrices({ days: 2, options })));
    await page.getByLabel('Market').selectOption({ label: 'Another market…' });
    await page.getByLabel('Time zone of the market').fill('Europe/Paris');
    for (const [hours, outcome] of [
      ['all day', 'Write a zone and hours'],
      ['9:00-10:00', 'fall outside the trading sessions'],
    ]) {
      await page.getByLabel('Local hours').fill(hours);
      await page.keyboard.press('Enter');
      await shows(page, outcome);
    }
    expect((await volcast.send('GET', '/v1/series/PARIS')).status).toBe(404);
    // The click itself ends the typing.
    await page.getByLabel('Local hours').fill('09:00 - 17:30');
    await page.getByRole('button', { name: 'Store and forecast' }).click();
    await shows(page, 'Own hours · 5-minute returns · 2 days');
    expect((await volcast.get('/v1/series/PARIS')).options).toMatchObject(options);
    await volcast.ok('DELETE', '/v1/series/PARIS');
  });

  test('a file of many symbols fills the overview, with the market that its hours fit', async () => {
    const { page } = await openPage(volcast.url, '/add');
    const [, ...rows] = csvOf(simulatedPrices({ days: 3, options: { calendar: 'XTKS' } }))
      .trim()
      .split('\n');
    const book = ['AAA', 'BBB'].flatMap((symbol) => rows.map((row) => `${symbol},${row}\n`));
    await dropFile(page, 'export.csv', `symbol,time,price\n${book.join('')}`);
    await page.getByRole('button', { name: 'Store and forecast' }).click();
    await page.getByRole('link', { name: 'See the forecasts' }).click();
    await page.locator('.overview').getByRole('link', { name: 'AAA' }).waitFor();
    expect((await volcast.get('/v1/series/BBB')).options.calendar).toBe('XTKS');

    const listed = () => page.locator('tbody a').allTextContents();
    await page.getByRole('button', { name: 'Series' }).click();
    await page.getByRole('button', { name: 'Series' }).click();
    expect(await listed()).toEqual(['BBB', 'AAA', MARKUP]);
    await page.getByLabel('Search the series').fill('bb');
    expect(await listed()).toEqual(['BBB']);

    await volcast.process.kill();
    await shows(page, 'these numbers may be out of date');
    expect(await listed()).toEqual(['BBB']);
  });
});

describeWithChromium('a service with keys', () => {
  const [FULL, READ] = ['full-key-0123456789abcdef', 'read-key-0123456789abcdef'];

  test('the page asks for one, and is read-only under a read-only key', async () => {
    const volcast = await Volcast.start({ VOLCAST_API_KEYS: FULL, VOLCAST_READ_KEYS: READ });
    const days = Array.from({ length: 60 }, (_, row) => ({
      date: new Date(Date.UTC(2020, 0, 1 + row)).toISOString().slice(0, 10),
      close: (row < 50 ? 400 : 100) * (1 + Math.sin(row) / 100),
    }));
    await volcast.ok(
      'PUT',
      '/v1/series/SIM/realized?calendar=24x7',
      { days },
      { authorization: `Bearer ${FULL}` },
    );
    const { status, headers } = await volcast.send('GET', '/');
    expect(status).toBe(200);
    expect(headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'self';/);
    expect((await volcast.send('GET', '/', undefined, { 'if-none-match': headers.get('etag') })).status).toBe(
      304,
    );

    const { page } = await openPage(volcast.url, '/series/SIM/backtests');
    const enter = async (key) => {
      await page.getByLabel('API key').fill(key);
      await page.keyboard.press('Enter');
    };
    await enter('wrong');
    await shows(page, 'That key is not valid');
    await enter(READ);
    await shows(page, 'It cannot start a backtest');
    await page.getByRole('link', { name: 'Data', exact: true }).click();
    await shows(page, 'that is for whoever keeps the data');
    await shows(page, 'Daily rows added');
    expect(await page.locator('main').getByRole('button').allTextContents()).toEqual([]);
    expect(await page.getByRole('link', { name: /^Add/ }).count()).toBe(0);
    await page.goto(`${volcast.url}/#/add`);
    await shows(page, 'It cannot add prices');
    await page.getByRole('button', { name: 'Use another key' }).click();
    await enter(FULL);
    await shows(page, 'Drop a file of prices here');
  });
});
