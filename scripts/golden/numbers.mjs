// The golden numbers: what each model forecasts from fixed simulated input. The test and the recorder share this file.
import { existsSync, readFileSync } from 'node:fs';

export const FOLDER = 'test/fixtures/golden';
/** Holds the last version for which every model's file was confirmed. A file's own version may be older. */
export const CONFIRMED = `${FOLDER}/confirmed-version.txt`;

/** Relative. It lets arithmetic be rearranged, and little else. */
const TOLERANCE = 1e-7;
const SIMULATION = { horizon: [1, 10], paths: 500, seed: 3 };
const BACKTEST = { from: '2021-04-26', to: '2021-05-03', refitEvery: 3, horizons: [1, 5], paths: 200 };

export const fileOf = (model) => `${FOLDER}/${model}.json`;
export const recordOf = (model) =>
  existsSync(fileOf(model)) ? JSON.parse(readFileSync(fileOf(model), 'utf8')) : undefined;
export const confirmedVersion = () => readFileSync(CONFIRMED, 'utf8').trim();

/** One market in three forms: five-minute prices, daily closes with realized variance, and closes alone. */
export async function loadInputs({ loadSeries, simulate }) {
  const load = (source) => loadSeries(source, { calendar: 'XNYS' });
  const intraday = await load(simulate({ from: '2019-01-02', days: 600, seed: 7 }));
  const { days } = await intraday.realized();
  return {
    intraday,
    dailyRv: await load(days.map(({ date, close, rv }) => ({ date, close, rv }))),
    dailyCloses: await load(days.map(({ date, close }) => ({ date, close }))),
  };
}

async function forecastsOf(series, model) {
  const asked = { model, ...SIMULATION };
  const column = (rows, field) => rows.map((row) => row[field]);
  const quantiles = async (target) => {
    const { results } = await series.density({ ...asked, target, quantiles: [0.01, 0.5, 0.95], points: 2 });
    return results.flatMap((result) => column(result.quantiles, 'value'));
  };
  const risk = await series.var({ ...asked, confidence: [0.975, 0.99] });
  const report = await series.backtest({ models: [model], confidences: [0.99], ...BACKTEST });
  const { records } = await series.records(report.id);
  return {
    variance: column((await series.forecast(asked)).results, 'variance'),
    var: column(risk.results, 'var'),
    es: column(risk.results, 'es'),
    returnQuantiles: await quantiles('return'),
    varianceQuantiles: await quantiles('variance'),
    backtestVariance: column(records, 'variance'),
    backtestVar: column(records, 'var'),
    backtestEs: column(records, 'es'),
    backtestPit: column(records, 'pit'),
  };
}

/** Lists of numbers under names such as `intraday.var`. An input that the model refuses gives the refusal's code. */
export async function numbersOf(inputs, model) {
  const numbers = {};
  for (const [input, series] of Object.entries(inputs)) {
    const lists = await forecastsOf(series, model).catch((error) => {
      if (error.kind !== 'unprocessable') throw error;
      return { refusal: [error.code] };
    });
    for (const [name, list] of Object.entries(lists)) numbers[`${input}.${name}`] = list;
  }
  return numbers;
}

const agree = (a, b) =>
  a === b || (Number.isFinite(a) && Number.isFinite(b) && Math.abs(a - b) <= TOLERANCE * Math.abs(a));

/** One line for each list that differs, with its first difference. */
export function differences(recorded, numbers) {
  return Object.keys({ ...recorded, ...numbers }).flatMap((name) => {
    const [was, is] = [recorded[name] ?? [], numbers[name] ?? []];
    const at = (was.length > is.length ? was : is).findIndex((_, i) => !agree(was[i], is[i]));
    return at < 0 ? [] : [`${name}[${at}] was ${was[at]} and is ${is[at]}`];
  });
}

/** Changed numbers may be recorded only under a version later than the last confirmed one. */
export const isRaised = (version, confirmed) => version.localeCompare(confirmed, 'en', { numeric: true }) > 0;
