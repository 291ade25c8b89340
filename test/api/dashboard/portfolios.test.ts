// A risk manager's day with a portfolio, in one browser and on one service.
import { PORTFOLIO_CATALOGUE } from '../../../src/api/dashboard/browser/portfolio/models.js';
import { marketAsCsv } from '../../../src/cli/simulated-prices.js';
import { PORTFOLIO_MODELS } from '../../../src/engine/portfolio/models/registry.js';
import { Volcast } from '../../support/volcast.js';
import { describeWithChromium, dropFiles, openPage, shows } from './chromium.js';

jest.setTimeout(120_000);

const BOOK = '/v1/portfolios/book';
const POSITIONS =
  'Ticker,Market value,Desk\nACME,"1,000,000",shares\nBOLT,500000,shares\nINDEX,(800000),hedge\n';
const money = (value) => Math.round(value).toLocaleString('en').replace('-', '−');
const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
const tab = (page, name) => page.locator('.tabs').getByRole('link', { name }).click();
const figure = (page, label) =>
  page.getByRole('group', { name: label }).locator('strong').first().innerText();

test('the page offers the portfolio models that the engine has', () => {
  expect(PORTFOLIO_CATALOGUE.models.map(({ id }) => id)).toEqual(PORTFOLIO_MODELS.map(({ id }) => id));
});

describeWithChromium('portfolios in a browser', () => {
  const market = marketAsCsv(['ACME', 'BOLT', 'INDEX'], { from: '2022-01-03', days: 420, stepMinutes: 30 });
  const [header, ...rows] = [...market].join('').trim().split('\n');
  const dateOf = (row) => row.split(',')[1].slice(0, 10);
  const dates = [...new Set(rows.map(dateOf))];
  let volcast;
  const addDays = (wanted) =>
    volcast.ok(
      'POST',
      '/v1/prices?calendar=XNYS',
      [header, ...rows.filter((row) => wanted.includes(dateOf(row)))].join('\n'),
    );
  const open = (path) => openPage(volcast.url, path);
  beforeAll(async () => {
    volcast = await Volcast.start();
    await addDays(dates.slice(0, -5));
  });

  test('a position file is reviewed, stored, limited, traded on and stressed', async () => {
    const { page, faults } = await open('/');
    await page.getByRole('link', { name: 'New portfolio' }).click();
    await shows(page, 'Drop a position file here');
    await dropFiles(page, { 'book.csv': POSITIONS });
    await shows(page, '3 positions in USD would make the new portfolio book');
    expect((await volcast.get('/v1/portfolios')).portfolios).toEqual([]);
    await press(page, 'Create the portfolio');

    const shown = await figure(page, 'Value at risk');
    const [risk] = (await volcast.get(`${BOOK}/var?wait=60`)).results;
    expect(shown).toBe(money(risk.varAmount));
    await press(page, 'By group');
    await shows(page, money(risk.groups[0].componentVar));
    const { correlation } = await volcast.get('/v1/covariance?symbols=ACME,BOLT,INDEX&wait=60');
    await page.getByLabel('Correlation matrix').getByText(correlation[0][1].toFixed(2)).first().waitFor();

    await tab(page, 'Positions');
    await page.getByLabel('Amount, USD').fill(String(Math.round(risk.varAmount / 2)));
    await press(page, 'Set the limit');
    await shows(page, 'Saved.');
    await page.getByRole('link', { name: 'Overview' }).click();
    await shows(page, 'Breached: 200% used');
    await page.getByRole('link', { name: 'book' }).click();

    // Selling half of everything halves the VaR.
    await tab(page, 'What if');
    for (const [at, [symbol, size]] of [
      ['ACME', '-500k'],
      ['BOLT', '-250,000'],
      ['INDEX', '0.4m'],
    ].entries()) {
      await page.getByLabel('Symbol').nth(at).fill(symbol);
      await page.getByLabel('Size').nth(at).fill(size);
      await press(page, 'Add a row');
    }
    await press(page, 'Show the risk');
    expect(await figure(page, 'VaR after the trades')).toBe(money(risk.varAmount / 2));

    await tab(page, 'Stress');
    await page.getByLabel('Series', { exact: true }).fill('ACME');
    await page.getByLabel('Move, %').fill('-10');
    await page.getByLabel('The other series').selectOption('fixed');
    await press(page, 'Show the profit');
    expect(await figure(page, 'Profit')).toBe('−100,000');
    const { worstDays } = await volcast.get(`${BOOK}/stress?wait=60`);
    await page.getByLabel('Worst days').getByRole('button').first().click();
    expect(await figure(page.getByLabel('Past days'), 'Profit')).toBe(money(worstDays[0].profit));

    await tab(page, 'Backtests');
    await page.getByLabel('ewma').check();
    await press(page, 'Run the backtest');
    await shows(page, 'Traffic light');
    expect(faults).toEqual([]);
  });

  test('the journal, the reasons and the day follow the prices', async () => {
    let journal = await volcast.get(`${BOOK}/journal?wait=60`);
    for (const date of dates.slice(-5, -1)) {
      await addDays([date]);
      journal = await volcast.get(`${BOOK}/journal?wait=60`);
    }
    const { page, faults } = await open('/portfolios/book/journal');
    await shows(page, /Basel zone: \d exceptions? in 4/);
    await page.getByLabel('Served VaR against outcomes. The arrow').waitFor();
    expect(await page.getByLabel('Entries').innerText()).toContain(money(journal.entries[0].profit));
    await shows(page, `to ${money(journal.entries[4].results[0].varAmount)} at that of`);

    const at = `${dates.at(-1)}T17:00:00Z`;
    await page.goto(`${volcast.url}/#/portfolios/book/today?at=${at}`);
    expect(await figure(page, 'Profit so far')).toBe('0');
    await addDays(dates.slice(-1));
    await shows(page, 'The last price is of');
    const live = await volcast.get(`${BOOK}/live?at=${at}&wait=60`);
    await page.getByRole('group', { name: 'Profit so far' }).getByText(money(live.profitSoFar)).waitFor();

    const { returnSoFar } = await volcast.get(`/v1/series/ACME/live?at=${at}&wait=60`);
    await page.goto(`${volcast.url}/#/series/ACME/today?at=${at}&position=-1m`);
    await shows(page, `A ${returnSoFar > 0 ? 'loss' : 'gain'} of ${Math.abs(100 * returnSoFar).toFixed(2)}`);
    await tab(page, 'Journal');
    await page.getByLabel('Causes').waitFor();
    await page.getByLabel('Entries').waitFor();
    expect(faults).toEqual([]);
  });

  test('a portfolio is typed by hand, and of 5,000 positions only a few are drawn', async () => {
    const { page, faults } = await open('/new-portfolio');
    await page.getByLabel('Name').fill('typed');
    await press(page, 'By hand');
    await page.getByLabel('Symbol').fill('ACME');
    await page.getByLabel('Size').fill('1,5');
    await press(page, 'Review');
    await shows(page, 'The size in row 1 was not understood');
    await page.getByLabel('Size').fill('-2.5 million');
    await press(page, 'Review');
    await press(page, 'Create the portfolio');
    expect(await figure(page, 'Gross exposure')).toBe('2,500,000');

    // While the service answers with a job, the last VaR must not pass for current.
    await page.route(/jobs.slow/, () => undefined);
    await page.route(
      /typed.var/,
      (route) => route.fulfill({ status: 202, json: { id: 'slow', state: 'running' } }),
      { times: 1 },
    );
    await page.locator('[aria-busy=true] .tiles').waitFor();

    const positions = Array.from({ length: 5000 }, (_, at) => ({
      symbol: at % 2 ? 'ACME' : 'BOLT',
      value: 1000,
    }));
    await volcast.ok('PUT', '/v1/portfolios/typed', { positions });
    await shows(page, 'These are 15 of 5,000.');
    expect(await figure(page, 'Gross exposure')).toBe('5,000,000');
    expect(await page.locator('tr').count()).toBeLessThan(30);

    expect(faults).toEqual([]);
  });
});
