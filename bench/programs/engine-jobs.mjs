// Each job prepares its input, and returns the work to be timed.
import { fitModel } from '../../dist/engine/forecast/estimate.js';
import { forecastRisk } from '../../dist/engine/forecast/risk.js';
import { forecastVariance } from '../../dist/engine/forecast/variance.js';
import { createCalendar } from '../../dist/engine/market/calendars/create.js';
import { DEFAULT_SERIES_OPTIONS } from '../../dist/engine/market/series-options.js';
import { fitArma } from '../../dist/engine/models/arma/fit-arma.js';
import { Estimator } from '../../dist/engine/models/estimator.js';
import { fitMarkovSwitching } from '../../dist/engine/models/markov/fit-markov.js';
import { fitGarch } from '../../dist/engine/models/parts/garch/fit-garch.js';
import { harColumns, MONTH, ones } from '../../dist/engine/models/parts/har/har-terms.js';
import { fitLogRegression } from '../../dist/engine/models/parts/har/log-regression.js';
import { chooseModel, findModel } from '../../dist/engine/models/registry.js';
import { valueHoldings } from '../../dist/engine/portfolio/holdings.js';
import { weightedScenarios } from '../../dist/engine/portfolio/models/model.js';
import { BookRisk } from '../../dist/engine/portfolio/risk.js';
import { blankDay, tabulateDays } from '../../dist/engine/realized/day.js';

/** The peers' fits compute no standard errors either. */
const NO_INFERENCE = { inference: false };
const MONTH_AHEAD = { horizons: [22], cumulative: true, seed: 0, paths: 10_000 };

function estimating(fit) {
  return () => {
    const estimator = new Estimator(NO_INFERENCE);
    fit(estimator);
    const [{ logLikelihood, converged }] = estimator.parts;
    return { logLikelihood, converged };
  };
}

export const garch = ({ series }) =>
  estimating((estimator) =>
    fitGarch(estimator, 'garch', {
      outcomes: series,
      recursion: 'garch11',
      errors: 't',
    }),
  );

/** The whole fit of a model of daily returns, from a history. */
export function family({ series, model, errors }) {
  const options = { ...DEFAULT_SERIES_OPTIONS, calendar: '24x7' };
  const days = tabulateDays(
    Array.from(series, (percent, day) => ({ ...blankDay(day), return: percent / 100 })),
  );
  const history = { options, calendar: createCalendar(options), days };
  return estimating((estimator) => findModel(model).fit(history, estimator, { errors }));
}

export const logHar = ({ series }) =>
  estimating((estimator) => {
    const columns = { constant: ones(series.length - MONTH), ...harColumns(series) };
    fitLogRegression(estimator, 'log-har', columns, series.subarray(MONTH), 'garch11');
  });

export const arma = ({ series }) => estimating((estimator) => fitArma(estimator, 'arma', series));

export const markov = ({ series }) =>
  estimating((estimator) => fitMarkovSwitching(estimator, 'markov', series));

/** The whole forecast as it is served: the state is filtered through the window, and the paths are averaged. */
export function paths({ series }) {
  const options = { ...DEFAULT_SERIES_OPTIONS, calendar: '24x7' };
  const days = tabulateDays(
    Array.from(series, (log, day) => ({ ...blankDay(day), rv: Math.exp(log) / 1e4 })),
  );
  const history = { options, calendar: createCalendar(options), days };
  const fit = fitModel(chooseModel('log-har', { errors: 'garch-t' }), history, days.length, NO_INFERENCE);
  return () => ({ variance: 1e4 * forecastVariance(fit, history, MONTH_AHEAD).results[0].variance });
}

/** A fit with its standard errors, then the 22-day VaR. */
export function model({ id, history: plain, paths = MONTH_AHEAD.paths }) {
  const history = { ...plain, calendar: createCalendar(plain.options) };
  const request = { ...MONTH_AHEAD, paths, confidences: [0.99], side: 'long', drift: 'fitted' };
  return () => {
    // A copy, since some of a fit's work is remembered by the history it was done for.
    const unseen = { ...history, days: { ...history.days }, intradayReturns: [...history.intradayReturns] };
    const started = performance.now();
    const fit = fitModel(chooseModel(id), unseen, history.days.length);
    const fitted = performance.now();
    forecastRisk(fit, unseen, request);
    return { converged: fit.converged, fitShare: (fitted - started) / (performance.now() - started) };
  };
}

/** VaR and ES with every position's standalone, component and incremental risk, from scenarios that are there. */
export function whatIf({ series, values }) {
  const days = series[0].length;
  const marginals = series.map(() => ({ mean: 0, scale: 0.014, tailWeight: 0.15, skew: -0.05 }));
  const weighted = weightedScenarios(series, new Float64Array(days).fill(1 / days), marginals);
  const scenarios = { ...weighted, volatilityGaps: Float64Array.from(series, (_, at) => Math.sin(at) / 10) };
  const symbols = series.map((_, at) => `S${at}`);
  const positions = symbols.map((symbol, at) => ({ symbol, value: values[at] }));
  return () => {
    const holdings = valueHoldings({ baseCurrency: 'USD', positions, cash: [], rates: {} }, symbols, []);
    return { varAmount: new BookRisk(scenarios, holdings).allocate(0.99).varAmount };
  };
}
