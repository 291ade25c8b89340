import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { inCommandTerms, warningLines } from '../../src/cli/output/messages.js';
import { advise, setOption } from '../../src/engine/remedy.js';
import { share, wrap } from '../../src/cli/output/table.js';
import { loadSeries, Problem, simulate } from '../../src/library/index.js';
import { describeWithProgram } from '../support/optional.js';
import { Launched, scratchFolder } from '../support/processes.js';
import { csvOf, EXECUTABLE, Volcast } from '../support/volcast.js';

const prices = simulate({ days: 300, from: '2020-01-02', stepMinutes: 15 });
const folder = scratchFolder();
const fileOf = (name: string, content) => (writeFileSync(join(folder, name), content), join(folder, name));
const FILE = fileOf('SPY.csv', csvOf(prices));
const ON_FILE = [FILE, '--calendar', 'XNYS'];
const KEY = 'full-key-0123456789abcdef';
const AUTHORIZED = { authorization: `Bearer ${KEY}` };

async function volcast(args: string[], input: string | Buffer = '', env = {}) {
  const child = spawn(process.execPath, [EXECUTABLE, ...args], { env: { ...process.env, ...env } });
  child.stdin.on('error', () => {}).end(input);
  const [stdout, stderr, [code]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  return { stdout, stderr, code };
}

let api: Volcast;
let pushed;
beforeAll(async () => {
  api = await Volcast.start({ VOLCAST_API_KEYS: KEY });
  pushed = await volcast(['push', ...ON_FILE, '--url', api.url], '', { VOLCAST_KEY: KEY });
});
const served = (path: string, headers = {}) =>
  api.get(`/v1/series/SPY/${path}`, { ...AUTHORIZED, ...headers });
const servedJob = async (path: string, body) => {
  let job = await api.ok('POST', `/v1/series/SPY/${path}`, body, AUTHORIZED);
  while (!job.result && !job.error) job = await api.get(`/v1/jobs/${job.id}?wait=30`, AUTHORIZED);
  return api.get(job.result, AUTHORIZED);
};

test('push stores a file under its name, and says so', () => {
  expect(pushed).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(
      `SPY: stored ${prices.times.length.toLocaleString('en')} prices, 2020-01-02T14:30:00Z to`,
    ),
  });
});

test('statistics describes every day of a file, as the API does', async () => {
  const { stdout } = await volcast(['statistics', ...ON_FILE, '--json']);
  const { measures } = JSON.parse(stdout);
  expect(measures).toEqual((await served('statistics')).measures);
  expect(measures.find(({ measure }) => measure === 'rv').observations).toBe(300);
});

test('the command, the library and the API give one VaR, to the byte', async () => {
  const reply = await served('var?horizon=1,10&confidence=0.99,0.975&position=-1000');
  const flags = [
    '--horizon',
    '1,10',
    '--confidence',
    '0.99',
    '--confidence',
    '0.975',
    '--position',
    '-1000',
    '--json',
  ];
  expect((await volcast(['var', ...ON_FILE, ...flags])).stdout).toBe(`${JSON.stringify(reply)}\n`);
  for (const source of [FILE, prices, Buffer.from(csvOf(prices))]) {
    const series = await loadSeries(source, { calendar: 'XNYS', symbol: 'SPY' });
    expect(await series.var({ horizon: [1, 10], confidence: [0.99, 0.975], position: -1000 })).toEqual(reply);
  }
});

test('gzip on standard input gives the same forecast', async () => {
  const { stdout } = await volcast(
    [
      'forecast',
      '--calendar',
      'XNYS',
      '--symbol',
      'SPY',
      '--model',
      'garch',
      '--option',
      'errors=normal',
      '--json',
    ],
    gzipSync(csvOf(prices)),
  );
  expect(JSON.parse(stdout)).toEqual(await served('forecast?model=garch&options.errors=normal'));
});

test("--csv is the API's table, which reads back as daily rows", async () => {
  const { stdout } = await volcast(['realized', ...ON_FILE, '--csv']);
  expect(stdout).toBe(await served('realized', { accept: 'text/csv' }));
  const daily = await volcast([
    'var',
    fileOf('days.csv', stdout),
    '--calendar',
    'XNYS',
    '--model',
    'log-har',
    '--json',
  ]);
  expect(JSON.parse(daily.stdout).results).toEqual((await served('var?model=log-har')).results);
});

test("a fit and a backtest are the API's, on any number of threads", async () => {
  expect(JSON.parse((await volcast(['fit', ...ON_FILE, '--model', 'har', '--json'])).stdout)).toEqual(
    await servedJob('fits', { model: 'har' }),
  );
  const request = {
    models: ['ewma', { model: 'garch', options: { errors: 'normal' } }],
    horizons: [1, 2],
    paths: 200,
  };
  const report = {
    ...(await servedJob('backtests', request)),
    createdAt: expect.any(String),
    id: expect.any(String),
  };
  const { stdout } = await volcast([
    'backtest',
    ...ON_FILE,
    '--models',
    'ewma,garch:errors=normal',
    '--horizons',
    '1,2',
    '--paths',
    '200',
    '--json',
  ]);
  expect(JSON.parse(stdout)).toEqual(report);
  expect(await (await loadSeries(FILE, { calendar: 'XNYS', symbol: 'SPY' })).backtest(request)).toEqual(
    report,
  );
});

test('a table for people shows the VaR in percent and in money', async () => {
  const [result] = (await served('var?position=1000000')).results;
  const { stdout } = await volcast(['var', ...ON_FILE, '--position', '1e6']);
  const cells = stdout.trimEnd().split('\n').at(-1).trim().split(/ +/);
  expect(cells.slice(0, 3)).toEqual(['1', '99%', `${(100 * result.var).toFixed(2)}%`]);
  expect(cells[4]).toBe(Math.round(result.varAmount).toLocaleString('en'));
});

test.each([
  ['var', /a long position\. Percentages are log returns\.\nStale: /],
  ['var --position -250000', /a short position of 250,000\./],
  ['var --horizon 10 --cumulative false', /that day alone[^]*Simulation error of VaR\n.*±0\.\d+%/],
  ['forecast --returns open-to-close', /moves overnight are left out/],
  ['density --quantiles 0.01', /of the log return[^]* 1% +-\d\.\d\d%\n/],
  ['density --quantiles 0.5 --target variance', /of realized variance[^]* 50% +\S+ \(\d\.\d\d%\)\n/],
  ['backtest --models ewma --side short --horizons 2 --paths 100', /for a short position.*\n.*overlap/],
  ['realized --from 2030-01-01', /^No day lies in that range/],
])('the table of %s says what its figures are', async (words, expected) => {
  expect((await volcast([...words.split(' '), ...ON_FILE])).stdout).toMatch(expected);
});

test('a dry run shows how the file is read', async () => {
  const { stdout } = await volcast(['push', ...ON_FILE, '--url', api.url, '--dry-run'], '', {
    VOLCAST_KEY: KEY,
  });
  expect(stdout).toMatch(
    /would store.*\n {2}\d+ days? added, \d+ replaced\n {2}Times: time.*\n {2}Prices: price, first 100, .*\n.*hours: 0 rows\n$/,
  );
});

test('a share is never rounded to nothing or to all', () => {
  expect([0, 0.004, 0.5, 0.996, 1].map((part) => share(part))).toEqual(['0%', '<1%', '50%', '>99%', '100%']);
});

test('a long line hangs under its column on a terminal', () => {
  const words = 'word '.repeat(8).trim();
  expect(wrap(`ok  ${words}`, 4, 34)).toBe('ok  word word word word word word\n    word word');
});

test.each([
  [['var', ...ON_FILE, '--confidence', '99'], /: --confidence holds 99/],
  [['var', ...ON_FILE, '--option', 'x'], /--option is "x"/],
  [['var', ...ON_FILE, '--adjust', '2020-06-01=4:1'], /factor of --adjust.* 0.25 for a 4-for-1/],
  [['var', FILE, '--calendar', 'NYSE'], /Set --calendar to one of .* --series '\{"timezone.*\}'\./],
  [['var', '--calendar', 'XNYS'], /Name a file of prices/],
  [['var', fileOf('undated.csv', 'return\n0.01\n-0.02\n'), '--calendar', 'FX'], /give --first-date\./],
  [['var', 'missing.csv', '--calendar', 'XNYS'], /"missing.csv": there is no such file/],
  [['var', FILE], /--calendar and one of XNYS/],
  [['var', ...ON_FILE, '--horizn', '5'], /--horizon/],
  [['var', ...ON_FILE, '--as-of', '2020-01-10'], /\b7\b.*\b30\b|\b30\b.*\b7\b/],
  [
    [
      'var',
      fileOf('bad.csv', 'time,price\n2024-03-15T14:00Z,5\n2024-03-15T14:05Z,-1\n'),
      '--calendar',
      'XNYS',
    ],
    /Line 3.*--on-error skip/,
  ],
  [['push', ...ON_FILE, '--url', 'nowhere'], /--url/],
  [['simulate', '--days', 'many'], /whole number/],
])('%j fails with one line', async (args, message) => {
  const { code, stdout, stderr } = await volcast(args);
  expect([code, stdout, stderr]).toEqual([1, '', expect.stringMatching(/^volcast: .*\n$/)]);
  expect(stderr).toMatch(message);
});

test('messages name flags, and leave quoted values and the terminal alone', () => {
  expect(
    inCommandTerms(
      advise`"barMinutes=1" \x1b[2J: ${setOption('barMinutes')}, or ${setOption('dateOrder', 'dmy')}.`,
    ),
  ).toBe('"barMinutes=1" \\u001b[2J: give --bar-minutes, or give --date-order dmy.');
});

test('a warning is given once, and its remedy suits a file', () => {
  const spike = advise`If it is a bad price, ${{ action: 'delete-prices', from: 'a', to: 'b' }}.`;
  const warnings = [spike, advise`${spike} Also (spike): 2020-01-02.`].map((message) => ({
    code: 'price_spike',
    ...message,
  }));
  expect(warningLines(warnings)).toEqual([
    'warning: If it is a bad price, correct or remove its row. Also (spike): 2020-01-02.',
  ]);
});

test('the library refuses bad input as the API does', async () => {
  const refusal = await loadSeries(FILE, { calender: 'XNYS' } as any).catch((error) => error);
  expect([refusal instanceof Problem, refusal.code]).toEqual([true, 'unknown_field']);
});

test('the demo prints a VaR, says that its prices are simulated, and stops', async () => {
  expect(await volcast(['demo'])).toMatchObject({
    code: 0,
    stderr: '',
    stdout: expect.stringMatching(/simulated[^]*99% VaR +\d\.\d\d%/),
  });
});

describeWithProgram('script', '`apt-get install bsdutils`')('on a terminal', () => {
  test('a backtest shows its progress', async () => {
    const command = `'${process.execPath}' '${EXECUTABLE}' backtest '${FILE}' --calendar XNYS --models har-cjn --horizons 22`;
    const terminal = new Launched(
      'script',
      process.platform === 'linux'
        ? ['-qec', command, '/dev/null']
        : ['-q', '/dev/null', 'sh', '-c', command],
    );
    expect(await terminal.exit).toBe(0);
    expect(terminal.output).toMatch(/\rBacktesting [█░]{30} \d+%[^]*Exceptions/);
  });
});
