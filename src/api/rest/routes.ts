import type { Pending } from '../../service/operation.js';
import type { OperationName, OPERATIONS } from '../../service/operations.js';

export interface Route {
  method: 'GET' | 'PUT' | 'POST' | 'DELETE';
  path: string;
  tag: string;
  /**
   * `fields` carries the input as JSON. `file` is an upload, and the input is then in the query. `fields-or-file` is the
   * first when the body is a JSON object, and otherwise the second.
   */
  body?: 'fields' | 'file' | 'fields-or-file';
  /** The most that a body of `fields` or `fields-or-file` may take; 1 by default. */
  megabytes?: number;
  /** The reply may be a job, when the result does not come within `wait`. */
  pending?: true;
  /** REST sends the reply's `html` as a page, in place of JSON. */
  page?: true;
  /** Of a reply that is not plain 200. */
  status?: 202 | 204;
}

/** The compiler asks for `pending` wherever an operation can give a Pending. */
type RouteOf<Name extends OperationName> =
  Pending extends Awaited<ReturnType<(typeof OPERATIONS)[Name]['run']>>
    ? object extends Awaited<ReturnType<(typeof OPERATIONS)[Name]['run']>>
      ? Route
      : Route & { pending: true }
    : Route;

const SERIES = '/v1/series/:symbol';
const PORTFOLIO = '/v1/portfolios/:name';
/** Room for 5,000 positions. */
const POSITIONS_MEGABYTES = 4;

export const ROUTES: { [Name in OperationName]: RouteOf<Name> } = {
  listSeries: { method: 'GET', path: '/v1/series', tag: 'Series' },
  putSeries: { method: 'PUT', path: SERIES, tag: 'Series', body: 'fields' },
  getSeries: { method: 'GET', path: SERIES, tag: 'Series' },
  deleteSeries: { method: 'DELETE', path: SERIES, tag: 'Series', status: 204 },
  addPrices: { method: 'POST', path: `${SERIES}/prices`, tag: 'Prices', body: 'file' },
  addPriceBook: { method: 'POST', path: '/v1/prices', tag: 'Prices', body: 'file' },
  deletePrices: { method: 'DELETE', path: `${SERIES}/prices`, tag: 'Prices' },
  listPrices: { method: 'GET', path: `${SERIES}/prices`, tag: 'Prices' },
  listChanges: { method: 'GET', path: `${SERIES}/changes`, tag: 'Series' },
  undoChange: { method: 'POST', path: `${SERIES}/changes/:id/undo`, tag: 'Series' },
  addAdjustment: { method: 'POST', path: `${SERIES}/adjustments`, tag: 'Series', body: 'fields' },
  deleteAdjustment: { method: 'DELETE', path: `${SERIES}/adjustments/:date`, tag: 'Series' },
  acknowledgeFinding: { method: 'POST', path: `${SERIES}/acknowledgements`, tag: 'Series', body: 'fields' },
  reopenFinding: { method: 'DELETE', path: `${SERIES}/acknowledgements/:date`, tag: 'Series' },
  listRealized: { method: 'GET', path: `${SERIES}/realized`, tag: 'Daily measures' },
  putRealized: { method: 'PUT', path: `${SERIES}/realized`, tag: 'Daily measures', body: 'file' },
  addDailyBook: { method: 'POST', path: '/v1/daily', tag: 'Daily measures', body: 'file' },
  deleteRealized: { method: 'DELETE', path: `${SERIES}/realized`, tag: 'Daily measures' },
  listJumps: { method: 'GET', path: `${SERIES}/jumps`, tag: 'Daily measures' },
  getStatistics: { method: 'GET', path: `${SERIES}/statistics`, tag: 'Daily measures' },
  getPeriodicity: { method: 'GET', path: `${SERIES}/periodicity`, tag: 'Daily measures' },
  getVar: { method: 'GET', path: `${SERIES}/var`, tag: 'Forecasts', pending: true },
  getForecast: { method: 'GET', path: `${SERIES}/forecast`, tag: 'Forecasts', pending: true },
  getDensity: { method: 'GET', path: `${SERIES}/density`, tag: 'Forecasts', pending: true },
  getLive: { method: 'GET', path: `${SERIES}/live`, tag: 'Forecasts', pending: true },
  getBookVar: { method: 'GET', path: '/v1/var', tag: 'Forecasts' },
  getOverview: { method: 'GET', path: '/v1/overview', tag: 'Forecasts' },
  listModels: { method: 'GET', path: '/v1/models', tag: 'Models and fits' },
  createFit: { method: 'POST', path: `${SERIES}/fits`, tag: 'Models and fits', body: 'fields', status: 202 },
  listFits: { method: 'GET', path: `${SERIES}/fits`, tag: 'Models and fits' },
  getFit: { method: 'GET', path: `${SERIES}/fits/:id`, tag: 'Models and fits' },
  createBacktest: {
    method: 'POST',
    path: `${SERIES}/backtests`,
    tag: 'Backtests',
    body: 'fields',
    status: 202,
  },
  listBacktests: { method: 'GET', path: `${SERIES}/backtests`, tag: 'Backtests' },
  getBacktest: { method: 'GET', path: `${SERIES}/backtests/:id`, tag: 'Backtests' },
  listBacktestRecords: { method: 'GET', path: `${SERIES}/backtests/:id/records`, tag: 'Backtests' },
  getValidationReport: {
    method: 'GET',
    path: `${SERIES}/backtests/:id/report`,
    tag: 'Backtests',
    page: true,
  },
  listPortfolios: { method: 'GET', path: '/v1/portfolios', tag: 'Portfolios' },
  putPortfolio: {
    method: 'PUT',
    path: PORTFOLIO,
    tag: 'Portfolios',
    body: 'fields-or-file',
    megabytes: POSITIONS_MEGABYTES,
  },
  putLimits: { method: 'PUT', path: `${PORTFOLIO}/limits`, tag: 'Portfolios', body: 'fields' },
  getPortfolio: { method: 'GET', path: PORTFOLIO, tag: 'Portfolios' },
  deletePortfolio: { method: 'DELETE', path: PORTFOLIO, tag: 'Portfolios', status: 204 },
  getPortfolioVar: { method: 'GET', path: `${PORTFOLIO}/var`, tag: 'Portfolios', pending: true },
  getPortfolioDensity: { method: 'GET', path: `${PORTFOLIO}/density`, tag: 'Portfolios', pending: true },
  getPortfolioLive: { method: 'GET', path: `${PORTFOLIO}/live`, tag: 'Portfolios', pending: true },
  getPortfolioFit: { method: 'GET', path: `${PORTFOLIO}/fit`, tag: 'Portfolios', pending: true },
  whatIf: {
    method: 'POST',
    path: '/v1/what-if',
    tag: 'Portfolios',
    body: 'fields',
    megabytes: POSITIONS_MEGABYTES,
    pending: true,
  },
  getPortfolioStress: { method: 'GET', path: `${PORTFOLIO}/stress`, tag: 'Portfolios', pending: true },
  shockPortfolio: {
    method: 'POST',
    path: `${PORTFOLIO}/stress`,
    tag: 'Portfolios',
    body: 'fields',
    pending: true,
  },
  getCovariance: { method: 'GET', path: '/v1/covariance', tag: 'Portfolios', pending: true },
  createPortfolioBacktest: {
    method: 'POST',
    path: `${PORTFOLIO}/backtests`,
    tag: 'Portfolios',
    body: 'fields',
    status: 202,
  },
  listPortfolioBacktests: { method: 'GET', path: `${PORTFOLIO}/backtests`, tag: 'Portfolios' },
  getPortfolioBacktest: { method: 'GET', path: `${PORTFOLIO}/backtests/:id`, tag: 'Portfolios' },
  listPortfolioBacktestRecords: {
    method: 'GET',
    path: `${PORTFOLIO}/backtests/:id/records`,
    tag: 'Portfolios',
  },
  getPortfolioValidationReport: {
    method: 'GET',
    path: `${PORTFOLIO}/backtests/:id/report`,
    tag: 'Portfolios',
    page: true,
  },
  getJournal: { method: 'GET', path: `${SERIES}/journal`, tag: 'Journal' },
  getPortfolioJournal: { method: 'GET', path: `${PORTFOLIO}/journal`, tag: 'Journal' },
  explainVar: { method: 'GET', path: `${SERIES}/explain`, tag: 'Journal', pending: true },
  explainPortfolioVar: { method: 'GET', path: `${PORTFOLIO}/explain`, tag: 'Journal', pending: true },
  listJobs: { method: 'GET', path: '/v1/jobs', tag: 'Jobs' },
  getJob: { method: 'GET', path: '/v1/jobs/:id', tag: 'Jobs' },
  cancelJob: { method: 'DELETE', path: '/v1/jobs/:id', tag: 'Jobs' },
};

export function pathParameters({ path }: Route): string[] {
  return [...path.matchAll(/:(\w+)/g)].map((match) => match[1]);
}

/** The path as OpenAPI and people write it. */
export function pathTemplate({ path }: Route): string {
  return path.replace(/:(\w+)/g, '{$1}');
}
