import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dailyRows, tradingDays } from '../support/books.js';
import { grpcClient } from '../support/grpc-client.js';
import { scratchFolder } from '../support/processes.js';
import { EXECUTABLE, Volcast } from '../support/volcast.js';

jest.setTimeout(60_000);

// Quiet days swing by less and less, so none sets a record. Two falls and one rise are planted among them.
const dates = tradingDays('XNYS', '2021-01-04', 403);
const planted = { 320: -0.05, 350: 0.06, 380: -0.08, 402: -0.09 };
const days = dailyRows(
  dates,
  dates.map((_, day) => planted[day] ?? (day % 2 ? 1 : -1) * (0.01 - day * 1e-5)),
);
const SYMBOL = '<img src=x>&"';
const SERIES = `/v1/series/${encodeURIComponent(SYMBOL)}`;
const request = { models: [{ model: 'historical', name: '<script>' }, 'ewma'], from: dates[300] };

const textOf = (html: string) =>
  html
    .replace(/<[^>]+>/g, ' ')
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
    .replace(/\s+/g, ' ');
const sectionOf = (html: string, title: string) => html.split('<h2>').find((each) => each.startsWith(title));
/** The date and the loss of each row. */
const exceptionsIn = (html: string, title = 'Exceptions') =>
  [...sectionOf(html, title).matchAll(/<tr><td>.*/g)].map(([row]) => textOf(row).trim().split(' ', 2));

let volcast: Volcast;
let path: string;
const backtest = async (subject: string, body: object) =>
  `${await volcast.finish(await volcast.ok('POST', `${subject}/backtests`, body))}/report`;

beforeAll(async () => {
  volcast = await Volcast.start();
  await volcast.ok('PUT', `${SERIES}/realized?calendar=XNYS`, { days: days.slice(0, 401) });
  path = await backtest(SERIES, request);
});

test('it dates the planted losses, of either side, and marks them in the chart', async () => {
  const html = await volcast.get(path);
  expect(exceptionsIn(html)).toEqual([
    [dates[380], '8.00%'],
    [dates[320], '5.00%'],
  ]);
  expect(textOf(html)).toContain('2 exceptions in 100 forecasts, 1.0 expected: zone green');
  expect(sectionOf(html, 'Verdicts')).not.toContain('ewma');
  expect(sectionOf(html, 'Benchmarks')).toContain('ewma, 1-day 99% VaR');
  const [earlier, later, ...others] = [...html.matchAll(/<circle cx="(.+?)" cy="(.+?)"/g)];
  expect([+later[1] > +earlier[1], +later[2] < +earlier[2], others]).toEqual([true, true, []]);
  expect(html).not.toMatch(/NaN|undefined|class="alert"/);

  const short = await volcast.get(await backtest(SERIES, { ...request, side: 'short' }));
  expect(exceptionsIn(short)).toEqual([[dates[350], '6.00%']]);
});

test("users' text stays text, and the policy admits the file's own style alone", async () => {
  const reply = await fetch(`${volcast.url}${path}`);
  const html = await reply.text();
  expect(textOf(html)).toContain(`Validation report: ${SYMBOL}`);
  expect(html).not.toMatch(/<script|<img|<link|href=|url\(|@import| style=/);
  const hash = createHash('sha256')
    .update(/<style>(.*)<\/style>/s.exec(html)[1])
    .digest('base64');
  expect(reply.headers.get('content-type')).toBe('text/html; charset=utf-8');
  expect(reply.headers.get('content-security-policy')).toContain(
    `default-src 'none'; style-src 'sha256-${hash}';`,
  );
});

test('another model can be reviewed, on gRPC too, and one that was not tested is refused', async () => {
  const asked = { symbol: SYMBOL, id: path.split('/').at(-2), model: 'ewma', confidence: 0.975 };
  const { html } = await grpcClient(volcast.grpcPort).call('getValidationReport', asked);
  expect(textOf(html)).toContain('Under review ewma: 1-day 97.5% VaR');
  const { status, body } = await volcast.send('GET', `${path}?horizon=10`);
  expect([status, body.detail]).toEqual([400, 'This backtest has no horizon 10. Choose from 1.']);
});

test("a portfolio's is in money, and says when the positions have changed", async () => {
  const put = (value: number) =>
    volcast.ok('PUT', '/v1/portfolios/book', { positions: [{ symbol: SYMBOL, value, group: '<i>' }] });
  await put(1e6);
  const own = await backtest('/v1/portfolios/book', request);
  const html = await volcast.get(own);
  // 1,000,000 × (1 − exp(−0.08)) and 1,000,000 × (1 − exp(−0.05)).
  expect(exceptionsIn(html)).toEqual([
    [dates[380], '76,884'],
    [dates[320], '48,771'],
  ]);
  expect(html).not.toMatch(/<i>|<img|NaN|undefined|class="alert"/);
  await put(2e6);
  expect(textOf(await volcast.get(own))).toContain('those of version 1, and it is now at version 2');
});

test('new days fill the journal, and only a correction marks the report', async () => {
  for (const day of days.slice(401)) {
    await volcast.get(`${SERIES}/journal?wait=30`);
    await volcast.ok('PUT', `${SERIES}/realized`, { days: [day] });
  }
  await volcast.get(`${SERIES}/journal?wait=30`);
  const html = await volcast.get(path);
  expect(textOf(html)).toContain(`1 exception in 2 days from ${dates[401]} to ${dates[402]}`);
  expect(exceptionsIn(html, 'The journal')).toEqual([[dates[402], '9.00%']]);
  expect(html).not.toContain('has changed since');

  await volcast.ok('PUT', `${SERIES}/realized`, { days: [{ ...days[320], return: -0.005 }] });
  expect(await volcast.get(path)).toContain('The data has changed since this backtest.');
});

test("a finding is given with its note, and without the API's advice", async () => {
  const split = dailyRows(
    dates,
    days.map((day, at) => (at === 310 ? Math.log(0.25) : day.return)),
  );
  await volcast.ok('PUT', '/v1/series/SPLIT/realized?calendar=XNYS', { days: split });
  await volcast.ok('POST', '/v1/series/SPLIT/acknowledgements', { date: dates[310], note: '<u>Real</u>' });
  const html = await volcast.get(await backtest('/v1/series/SPLIT', request));
  expect(textOf(sectionOf(html, 'The data'))).toContain(
    `into ${dates[310]}, which looks like a 4-for-1 split. Yes: <u>Real</u>`,
  );
});

test('the command writes it, and never over a file of prices', () => {
  const folder = scratchFolder();
  const [prices, report] = [join(folder, 'A.csv'), join(folder, 'A.html')];
  writeFileSync(prices, `date,close\n${days.map(({ date, close }) => `${date},${close}\n`).join('')}`);
  const command = [EXECUTABLE, 'backtest', prices, '--calendar', 'XNYS', '--models', 'historical'];
  execFileSync(process.execPath, [...command, '--from', dates[390], '--report', report], { stdio: 'pipe' });
  expect(exceptionsIn(readFileSync(report, 'utf8'))).toEqual([[dates[402], '9.00%']]);
  expect(String(spawnSync(process.execPath, [...command, '--report', prices]).stderr)).toContain(
    'must end in .html',
  );
});
