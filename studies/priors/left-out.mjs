import { formatDate } from '../../dist/engine/market/dates.js';
import { Source } from '../../dist/engine/models/auto/day-measures.js';
import { POOLED_PRIORS } from '../../dist/engine/models/auto/priors.js';
import { median } from '../../dist/engine/numerics/selection.js';
import { mean } from '../../dist/engine/numerics/statistics.js';
import { percent, signed, table } from '../markdown.mjs';
import { runModel } from '../run-model.mjs';
import { estimatePriors } from './estimate.mjs';

const FIRST_DAY = 300;
const MOST_ORIGINS = 2500;
const SOURCES = ['Intraday', 'Bars', 'Closes'];
const HEADINGS = [
  'Data',
  'Group',
  'Series',
  'QLIKE',
  'Quantile loss',
  'Worst',
  'FZ0',
  'Exceptions',
  'Daily change',
];

/** One-day scores of a long position under `auto`, against those under `garch`. */
function score({ history, source }) {
  const { date, length } = history.days;
  const from = formatDate(date[Math.max(FIRST_DAY, length - MOST_ORIGINS)]);
  const [ours, theirs] = ['auto', 'garch'].map((model) =>
    runModel(history, model, { from, confidences: [0.99, 0.975] }),
  );
  const [[own], [peer]] = [ours.horizons, theirs.horizons];
  const vars = ours.records.filter(({ confidence }) => confidence === 0.99).map((record) => record.var);
  return {
    qlike: source === Source.realized ? own.variance.qlike / peer.variance.qlike : NaN,
    quantileLoss: own.risk[0].quantileLoss / peer.risk[0].quantileLoss,
    fz0: own.risk[1].fz0 - peer.risk[1].fz0,
    exceptionRate: own.risk[0].exceptionRate,
    change: median(vars.slice(1).map((value, at) => Math.abs(Math.log(value / vars[at])))),
  };
}

function rowOf(source, group, scores) {
  const meanOf = (field) => mean(scores.map((each) => each[field]));
  return [
    SOURCES[source],
    group,
    scores.length,
    source === Source.realized ? meanOf('qlike').toFixed(3) : '',
    meanOf('quantileLoss').toFixed(3),
    Math.max(...scores.map(({ quantileLoss }) => quantileLoss)).toFixed(3),
    signed(meanOf('fz0'), 3),
    percent(meanOf('exceptionRate'), 2),
    percent(meanOf('change')),
  ];
}

/** Backtests each group with priors that were estimated without it, in any of its forms. */
export function leftOut(instruments) {
  const served = { ...POOLED_PRIORS };
  const scored = [];
  for (const group of new Set(instruments.map((instrument) => instrument.group))) {
    const members = instruments.filter((each) => each.group === group && !each.derived);
    const others = instruments.filter((each) => each.group !== group);
    // A day without a sound range counts as a close, so bars need the priors of both.
    const sources = members.flatMap(({ source }) =>
      source === Source.range ? [source, Source.return] : source,
    );
    // The table is replaced in place, so that the backtests run the very code that is served.
    Object.assign(POOLED_PRIORS, estimatePriors(others, sources));
    for (const member of members) scored.push({ group, source: member.source, ...score(member) });
    console.error(`${group} is scored`);
  }
  Object.assign(POOLED_PRIORS, served);

  const rows = SOURCES.flatMap((_, source) => {
    const scores = scored.filter((each) => each.source === source);
    const groups = [...new Set(scores.map(({ group }) => group))];
    const byGroup = groups.map((group) =>
      rowOf(
        source,
        group,
        scores.filter((each) => each.group === group),
      ),
    );
    return groups.length > 1 ? [...byGroup, rowOf(source, '**all**', scores)] : byGroup;
  });
  return [table(HEADINGS, rows, 2)];
}
