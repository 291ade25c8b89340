// Chorro, Ielpo and Sévi (2017), Tables 2 and 8 to 11: days with a jump, and log scores of one later day's return.
import { formatDate } from '../../dist/engine/market/dates.js';
import { median } from '../../dist/engine/numerics/selection.js';
import { mean } from '../../dist/engine/numerics/statistics.js';
import { detectJumps } from '../../dist/engine/realized/intraday-jumps.js';
import { percent, signed, table, whole } from '../markdown.mjs';
import { runModel, simplerFits } from '../run-model.mjs';
import { compareLosses, dagger, VERDICT_HEADINGS, verdictCells } from './significance.mjs';

const chicago = (open, close) => ({ timezone: 'America/Chicago', sessions: [{ open, close }] });
/** The paper's floor hours, as nearly as each instrument's prices allow. Only the first six have five years to fit on and more. */
const SESSIONS = {
  USDJPY: chicago('07:20', '14:00'),
  'USDJPY-15min': chicago('07:15', '14:00'),
  USDCAD: chicago('07:00', '14:00'),
  US30: chicago('08:00', '15:00'),
  BRENT: chicago('08:00', '14:00'),
  TLT: {},
  TQQQ: {},
  VN30F1M: {},
};
const SCORED = Object.keys(SESSIONS).slice(0, 6);

const HORIZONS = [5, 20, 60];
const WITHOUT_JUMPS = ['har-rv-g', 'har-rv-mn', 'har-medrv-mn'];
const WITH_JUMPS = ['har-medrv-jump', 'har-medrv-jump-feedback'];
const WINDOW = 1260;
const MOST_ORIGINS = 1400;
const REQUEST = { horizons: HORIZONS, cumulative: false, window: WINDOW, refitEvery: 126, paths: 100 };
/** The periodicity is roughly known from this day on. */
const FIRST_TESTED = 250;

function jumpRow(symbol, history) {
  const tested = history.days.length - FIRST_TESTED;
  const days = new Set(detectJumps(history, FIRST_TESTED).map(({ row }) => row)).size;
  return [symbol, history.intradayReturns.at(-2).length, whole(tested), percent(days / tested)];
}

/** Every horizon is scored on the same outcomes, as in the paper's equation 27. They are split into two halves. */
function casesOf(symbol, history) {
  const { date, length } = history.days;
  const first = Math.max(WINDOW - 1, length - MOST_ORIGINS);
  const request = { ...REQUEST, from: formatDate(date[first]) };
  const firstOutcome = formatDate(date[first + Math.max(...HORIZONS)]);
  const runs = new Map(
    [...WITHOUT_JUMPS, ...WITH_JUMPS].map((model) => [model, runModel(history, model, request, symbol)]),
  );
  const jumpRun = runs.get(WITH_JUMPS[0]);
  return HORIZONS.flatMap((horizon) =>
    [0, 1].map((half) => {
      const lossesOf = (model) => {
        const scored = runs
          .get(model)
          .records.filter((record) => record.horizon === horizon && record.endDate >= firstOutcome);
        const middle = scored.length >> 1;
        return (half === 0 ? scored.slice(0, middle) : scored.slice(middle)).map(
          ({ logScore }) => -(logScore ?? -Infinity),
        );
      };
      const bestOf = (models) => models.map(lossesOf).sort((a, b) => mean(a) - mean(b))[0];
      return {
        symbol,
        horizon,
        simpler: `${simplerFits(jumpRun)} of ${jumpRun.fits}`,
        ofAll: compareLosses(bestOf(WITH_JUMPS), bestOf(WITHOUT_JUMPS), horizon),
        ofGaussian: compareLosses(bestOf(WITH_JUMPS), lossesOf('har-rv-g'), horizon),
      };
    }),
  );
}

export function jumpDensity({ market }) {
  const histories = new Map(
    Object.entries(SESSIONS).map(([symbol, session]) => [
      symbol,
      market(symbol, { ...session, returns: 'open-to-close' }),
    ]),
  );
  const cases = SCORED.flatMap((symbol) => casesOf(symbol, histories.get(symbol)));
  const verdicts = [
    ['All three others', 'ofAll'],
    ['`har-rv-g`', 'ofGaussian'],
  ].flatMap(([rivals, field]) =>
    HORIZONS.map((horizon) => {
      const leads = cases.filter((each) => each.horizon === horizon).map((each) => each[field]);
      return [
        rivals,
        horizon,
        ...verdictCells(leads),
        signed(median(leads.map(({ difference }) => -difference)), 3),
      ];
    }),
  );
  const bySymbol = SCORED.map((symbol) => {
    const own = cases.filter((each) => each.symbol === symbol);
    const leads = (horizon) =>
      own
        .filter((each) => each.horizon === horizon)
        .map(({ ofAll }) => signed(-ofAll.difference, 3) + dagger(ofAll))
        .join(', ');
    return [symbol, ...HORIZONS.map(leads), own[0].simpler];
  });
  return [
    table(
      ['Instrument', 'Returns a day', 'Days', 'With a jump'],
      [...histories].map(([symbol, history]) => jumpRow(symbol, history)),
    ),
    table(['The better jump model beats', 'Day', ...VERDICT_HEADINGS, 'Median lead'], verdicts),
    table(
      ['Lead over all three, by half', ...HORIZONS.map((day) => `Day ${day}`), 'Jump fits in simpler form'],
      bySymbol,
    ),
  ];
}
