// What a portfolio model says apart from any positions.
import { Type } from 'typebox';
import { membersOf } from '../../engine/portfolio/portfolio.js';
import { Problem } from '../../engine/problem.js';
import { quote } from '../../engine/wording.js';
import { queryOf } from '../../jobs/reference.js';
import { closed, symbol } from '../fields.js';
import { fitPart } from '../fits.js';
import { simulationFields } from '../forecasts/schemas.js';
import { defineOperation, Pending } from '../operation.js';
import { requirePortfolio } from './portfolios.js';
import { evaluate } from './evaluate.js';
import { resultOf } from './risk.js';
import { obtainScenarios } from './scenarios.js';
import { modelEnvelope, modelFields, name, version } from './schemas.js';

const MOST_SYMBOLS = 500;
const matrix = Type.Array(Type.Array(Type.Number()));

export const getCovariance = defineOperation({
  summary: "The forecast covariance of some series' log returns, which is positive semi-definite",
  access: 'read',
  input: closed({
    symbols: Type.Array(Type.String(), {
      minItems: 1,
      maxItems: MOST_SYMBOLS,
      description: 'The series, such as SPY,TLT.',
    }),
    horizon: Type.Optional(
      Type.Integer({
        minimum: 1,
        maximum: 250,
        default: 1,
        description: 'Portfolio days ahead, from 1 to 250.',
      }),
    ),
    ...modelFields,
    ...simulationFields,
  }),
  output: closed({
    symbols: Type.Array(Type.String()),
    horizon: Type.Integer(),
    ...modelEnvelope,
    volatility: Type.Array(Type.Number(), { description: 'Over the horizon, not annualized.' }),
    correlation: matrix,
    covariance: matrix,
  }),
  run: async (service, input, call) => {
    const { symbols, horizon = 1, wait: _wait, ...fields } = input;
    const twice = symbols.find((each, at) => symbols.indexOf(each) !== at);
    if (twice !== undefined)
      throw new Problem('invalid', 'invalid_value', `symbols holds ${quote(twice)} twice. Remove one.`);
    const members = membersOf({
      baseCurrency: '',
      positions: symbols.map((each) => ({ symbol: each })),
      cash: [],
      rates: {},
    });
    const result = { resource: 'covariance', query: queryOf({ ...fields, ...{ symbols, horizon } }) };
    const obtained = await obtainScenarios(service, members, { ...input, horizon: [horizon] }, result, call);
    if (obtained instanceof Pending) return obtained;
    const { set, size, envelope } = obtained;
    // A product of two columns costs about a twentieth of what valuing one does.
    const work = Math.ceil((size * symbols.length) / 20);
    return {
      symbols,
      horizon,
      ...envelope,
      ...(await evaluate(service, 'portfolioCovariance', { set, symbols }, work, call)),
    };
  },
  table: ({ symbols, correlation, covariance }) => ({
    columns: ['symbol', 'other', 'correlation', 'covariance'],
    rows: symbols.flatMap((one, i) =>
      symbols.map((other, j) => ({
        symbol: one,
        other,
        correlation: correlation[i][j],
        covariance: covariance[i][j],
      })),
    ),
  }),
});

export const getPortfolioFit = defineOperation({
  summary: "Shows a portfolio model's joint estimates, such as those of dcc, and names each member's own fit",
  access: 'read',
  input: closed({ name, ...modelFields }),
  output: closed({
    portfolio: name,
    version,
    ...modelEnvelope,
    parts: Type.Array(fitPart),
    members: Type.Array(
      closed({
        symbol,
        fitId: Type.Optional(
          Type.String({ description: "The id of the series' fit, where the model uses one." }),
        ),
      }),
    ),
  }),
  run: async (service, input, call) => {
    const portfolio = await requirePortfolio(service, input.name);
    const obtained = await obtainScenarios(
      service,
      membersOf(portfolio),
      input,
      resultOf(portfolio, 'fit', input),
      call,
    );
    if (obtained instanceof Pending) return obtained;
    const { symbols, fitIds, parts } = obtained.set;
    const members = symbols.map((each, at) => ({ symbol: each, fitId: fitIds[at] }));
    return { portfolio: portfolio.name, version: portfolio.version, ...obtained.envelope, parts, members };
  },
});
