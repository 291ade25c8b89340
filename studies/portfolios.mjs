// Scores the portfolio models on real books and on a simulated hedge, and prints the tables of docs/portfolio-models.md.
import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Argument, Command } from 'commander';
import { formatDate } from '../dist/engine/market/dates.js';
import { Random } from '../dist/engine/numerics/random.js';
import { mean } from '../dist/engine/numerics/statistics.js';
import { loadPortfolio } from '../dist/library/index.js';
import { percent, signed, table } from './markdown.mjs';

const Z_99 = 2.3263478740408408;

/** Each book of the folder's `portfolios.json`, loaded with the prices that it needs. */
async function* realBooks(folder) {
  const readJson = (...path) => JSON.parse(readFileSync(join(folder, ...path), 'utf8'));
  const [intraday, daily] = [readJson('manifest.json'), readJson('daily', 'manifest.json')];
  const { design, portfolios } = readJson('portfolios.json');
  for (const { body, ...book } of portfolios) {
    // A symbol such as "us-ohlc:AAPL" is one of a daily file's.
    const file = daily.find((entry) => entry.file === `${body.positions[0].symbol.split(':')[0]}.csv.gz`);
    const positions = body.positions.map((position) => ({
      ...position,
      symbol: position.symbol.split(':').at(-1),
    }));
    const needed = [...positions, ...Object.values(body.rates ?? {})].map(({ symbol }) => symbol);
    const own = intraday.filter(({ symbol }) => needed.includes(symbol));
    const bySymbol = (read) => Object.fromEntries(own.map((entry) => [entry.symbol, read(entry)]));
    const [prices, options] = file
      ? [join(folder, 'daily', file.file), file.series]
      : [bySymbol((entry) => join(folder, entry.file)), { series: bySymbol(({ series }) => series) }];
    yield { ...book, design, portfolio: await loadPortfolio({ ...body, positions }, prices, options) };
  }
}

async function recordsOf({ portfolio, design, from, to }, request) {
  const { id } = await portfolio.backtest(
    { ...design, from, to, ...request },
    { threads: availableParallelism() },
  );
  const all = [];
  for (let cursor, more = true; more; more = Boolean(cursor)) {
    const page = await portfolio.records(id, { limit: 10_000, cursor });
    all.push(...page.records);
    cursor = page.nextCursor;
  }
  return all;
}

const isException = (record) => Number(record.return < -record.var);
const quantileLoss = (record) => (1 - record.confidence - isException(record)) * (record.return + record.var);

/** Patton, Ziegel and Chen (2019). */
function fz0(record) {
  const beyond =
    (isException(record) * -(record.var + record.return)) / ((1 - record.confidence) * record.es);
  return beyond + record.var / record.es + Math.log(record.es) - 1;
}

/** A row for each book, and a last one of their means. */
async function bookTable(folder, columns, score) {
  const rows = [];
  for await (const book of realBooks(folder)) rows.push([book.name, await score(book)]);
  const formats = Object.values(columns);
  rows.push(['Mean', formats.map((_, at) => mean(rows.map(([, figures]) => figures[at])))]);
  const lines = rows.map(([name, figures]) => [name, ...figures.map((figure, at) => formats[at](figure))]);
  return table(['Book', ...Object.keys(columns)], lines);
}

const ratio = (value) => value.toFixed(3);
const rate = (value) => percent(value, 2);

function oneDay(folder) {
  const columns = {
    'Loss ÷ DCC-t': ratio,
    '÷ filtered': ratio,
    '÷ historical': ratio,
    'FZ0 − DCC-t': (value) => signed(value, 3),
    Exceptions: rate,
  };
  return bookTable(folder, columns, async (book) => {
    const records = await recordsOf(book, { models: ['auto'], confidences: [0.99, 0.975] });
    const score = (confidence, loss) =>
      mean(records.filter((record) => record.confidence === confidence).map(loss));
    const { dcc, filtered, historical } = book.peers;
    return [
      ...[dcc, filtered, historical].map((peer) => score(0.99, quantileLoss) / peer.quantileLoss),
      score(0.975, fz0) - dcc.fz0,
      score(0.99, isException),
    ];
  });
}

function tenDay(folder) {
  const models = ['auto', 'dcc', 'historical'];
  const columns = {
    ...Object.fromEntries(models.map((model) => [`\`${model}\``, rate])),
    'Loss ÷ `dcc`': ratio,
  };
  return bookTable(folder, columns, async (book) => {
    const records = await recordsOf(book, { models, horizons: [10], confidences: [0.99], paths: 1000 });
    const score = (model, loss) => mean(records.filter((record) => record.model === model).map(loss));
    return [
      ...models.map((model) => score(model, isException)),
      score('auto', quantileLoss) / score('dcc', quantileLoss),
    ];
  });
}

/** Two normal series of 1% a day, held against each other, whose correlation falls from 0.95 to 0 for good. */
async function brokenHedge() {
  const [before, after, runs] = [750, [0, 1, 2, 5, 10, 20, 60], 40];
  const models = ['auto', 'dcc', 'ewma', 'filtered-historical', 'historical'];
  const sums = models.map(() => after.map(() => 0));
  for (let run = 0; run < runs; run++) {
    const random = new Random(run);
    const lines = { A: ['date,return'], B: ['date,return'] };
    for (let day = 1; day <= before + after.at(-1); day++) {
      const [correlation, common] = [day > before ? 0 : 0.95, random.normal()];
      const other = correlation * common + Math.sqrt(1 - correlation ** 2) * random.normal();
      lines.A.push(`${formatDate(day)},${common / 100}`);
      lines.B.push(`${formatDate(day)},${other / 100}`);
    }
    const prices = { A: Buffer.from(lines.A.join('\n')), B: Buffer.from(lines.B.join('\n')) };
    const positions = [
      { symbol: 'A', value: 1 },
      { symbol: 'B', value: -1 },
    ];
    const portfolio = await loadPortfolio({ positions }, prices, { calendar: '24x7' });
    for (const [row, model] of models.entries())
      for (const [column, days] of after.entries())
        sums[row][column] += (
          await portfolio.var({ model, asOf: formatDate(before + days) })
        ).results[0].varAmount;
  }
  const truth = (Z_99 * Math.SQRT2) / 100;
  const rows = models.map((model, row) => [
    `\`${model}\``,
    ...sums[row].map((sum) => percent(sum / runs / truth, 0)),
  ]);
  return table(['Days since the break', ...after], rows);
}

const PARTS = { 'one-day': oneDay, 'ten-day': tenDay, 'broken-hedge': brokenHedge };
const command = new Command('npm run portfolios --')
  .description("Prints the portfolio models' out-of-sample scores.")
  .addArgument(new Argument('[parts...]', 'all by default').choices(Object.keys(PARTS)))
  .option('--panel <folder>', 'holds portfolios.json, the manifests and the prices', '../shared/panel');
const { panel } = command.parse().opts();
for (const part of command.args.length > 0 ? command.args : Object.keys(PARTS)) {
  if (PARTS[part] !== brokenHedge && !existsSync(join(panel, 'portfolios.json')))
    command.error(`${panel} has no portfolios.json. Name the folder of real prices with --panel.`);
  console.log(`## ${part}\n\n${await PARTS[part](panel)}\n`);
}
