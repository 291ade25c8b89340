// Liao (2012), section 5 and Tables 10 to 14: coverage and ES losses of the 99% and 95% VaR in an emerging market.
import { shortfallError } from '../../dist/engine/evaluation/statistics/losses.js';
import { formatDate } from '../../dist/engine/market/dates.js';
import { sum } from '../../dist/engine/numerics/statistics.js';
import { percent, table } from '../markdown.mjs';
import { runModel } from '../run-model.mjs';
import { LIAO_MODELS, LIAO_STEPS } from './liao-models.mjs';
import { compareLosses, LEVEL, tally } from './significance.mjs';

const SYMBOLS = ['SBER', 'GAZP', 'LKOH', 'GMKN', 'MGNT', 'CHMF', 'VN30F1M'];
const CONFIDENCES = [0.99, 0.95];
/** Shares of the days. The second is the paper's, and the first is the test period before it. */
const SPLITS = [
  [0.3, 0.6],
  [0.6, 1],
];

function casesOf(symbol, history) {
  const { date, length } = history.days;
  return SPLITS.flatMap((split) => {
    const [from, to] = split.map((share, end) => formatDate(date[Math.round(share * length) - end]));
    const request = { ...LIAO_STEPS, scheme: 'expanding', from, to, confidences: CONFIDENCES, paths: 500 };
    const runs = LIAO_MODELS.map((model) => runModel(history, model, request, symbol));
    return LIAO_STEPS.horizons.flatMap((horizon, horizonAt) =>
      CONFIDENCES.map((confidence, level) => ({
        horizon,
        confidence,
        risks: runs.map(({ horizons }) => horizons[horizonAt].risk[level]),
        errors: runs.map(({ records }) =>
          records
            .filter((record) => record.horizon === horizon && record.confidence === confidence)
            .map((record) => shortfallError(record.var, record.es, record.return)),
        ),
      })),
    );
  });
}

/** One model's ES loss against each rival's. Models go by their places in the list. */
function against({ errors, horizon }, power, model, rivals) {
  const lossesOf = (at) => errors[at].map((error) => error ** power);
  return rivals.map((rival) => compareLosses(lossesOf(model), lossesOf(rival), horizon));
}

export function varOnShares({ market }) {
  const cases = SYMBOLS.flatMap((symbol) => casesOf(symbol, market(symbol, { returns: 'open-to-close' })));
  const coverage = LIAO_MODELS.map(({ model }, at) => [
    `\`${model}\``,
    ...CONFIDENCES.map((confidence) => {
      const risks = cases.filter((each) => each.confidence === confidence).map(({ risks }) => risks[at]);
      return percent(sum(risks.map(({ exceptions }) => exceptions)) / sum(risks.map(({ days }) => days)), 2);
    }),
    tally(cases, ({ risks }) => risks[at].kupiec.pValue < LEVEL),
  ]);
  const claims = [
    ['`har-cjn` has the lowest loss', 3, [0, 1, 2], false],
    ['`har-cj` beats `arma` and `log-har`', 2, [0, 1], false],
    ['`har-cjn` beats those two significantly', 3, [0, 1], true],
    ['`har-cj` beats those two significantly', 2, [0, 1], true],
  ].map(([claim, model, rivals, strictly]) => [
    claim,
    ...[2, 1].map((power) =>
      tally(cases, (each) =>
        against(each, power, model, rivals).every(
          ({ holds, significant }) => holds && (significant || !strictly),
        ),
      ),
    ),
  ]);
  return [
    table(['Model', 'Exceptions at 99%', 'At 95%', 'Kupiec rejects in'], coverage),
    table(['Claim', 'By `esMse`', 'By `esMae`'], claims),
  ];
}
