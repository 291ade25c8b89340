// The report's sections on how the model did: verdicts, tests, exceptions, benchmarks and the journal.
import { amount, figure, level, percent, pValue } from '../../engine/figures.js';
import { count } from '../../engine/wording.js';
import { exceptionChart, lossChart, pitChart } from './charts.js';
import {
  type Backtest,
  type Contents,
  journalOutcomes,
  MOST_CHARTED,
  MOST_ROWS,
  type Outcome,
  outcomesOf,
} from './contents.js';
import { leftOut, warningTable } from './inputs.js';
import { type Column, type Content, grade, markup, note, table, unbroken } from './markup.js';

type HorizonScores = Backtest['models'][number]['horizons'][number];
type Verdict = Backtest['verdicts'][number];
type RiskScores = HorizonScores['risk'][number];

const LOSS_NAMES = {
  fz0: 'VaR and ES (FZ0)',
  quantileLoss: 'VaR (quantile loss)',
  qlike: 'Variance (QLIKE)',
  logScore: 'Density (minus log score)',
};

function scoresOf({ backtest, focus }: Contents, model: string): HorizonScores | undefined {
  return backtest.models
    .find(({ name }) => name === model)
    ?.horizons.find(({ horizon }) => horizon === focus.horizon);
}

export function riskOf(contents: Contents, model = contents.focus.model): RiskScores | undefined {
  return scoresOf(contents, model)?.risk.find(({ confidence }) => confidence === contents.focus.confidence);
}

/** The worst first. */
export const VERDICT_LEVELS = ['fail', 'caution', 'pass', 'note'];

/** A ranking names its winner, but is about all the models. */
export function isUnderReview({ topic, model }: Verdict, { focus }: Contents): boolean {
  return topic !== 'ranking' && model === focus.model;
}

/** The worst come first, so that a list which is cut keeps its failures. */
function verdictTable(verdicts: readonly Verdict[]): Content {
  const sorted = verdicts.toSorted(
    (a, b) => VERDICT_LEVELS.indexOf(a.level) - VERDICT_LEVELS.indexOf(b.level),
  );
  return [
    table(sorted.slice(0, MOST_ROWS), [
      ['<Result', ({ level }) => grade(level)],
      ['<Verdict', ({ text }) => text],
    ]),
    leftOut(sorted.length, 'verdict', 'worst'),
  ];
}

export function verdictSection(contents: Contents): Content {
  const own = contents.backtest.verdicts.filter((verdict) => isUnderReview(verdict, contents));
  if (own.length === 0) return false;
  return [
    markup`<h2>Verdicts</h2>`,
    verdictTable(own),
    note(
      'Each test is at the 5% level, so a correct model fails about one in twenty. Look for failures that repeat.',
    ),
  ];
}

const COVERAGE_COLUMNS: Column<{ risk?: RiskScores }>[] = [
  ['Exceptions', ({ risk }) => amount(risk?.exceptions)],
  ['Expected', ({ risk }) => risk?.expectedExceptions.toFixed(1)],
  ['<Zone', ({ risk }) => risk && grade(risk.trafficLight.zone)],
  ['Kupiec', ({ risk }) => pValue(risk?.kupiec?.pValue)],
  ['Independence', ({ risk }) => pValue(risk?.independence?.pValue)],
  ['Both', ({ risk }) => pValue(risk?.conditionalCoverage?.pValue)],
  ['ES', ({ risk }) => pValue(risk?.acerbiSzekely?.pValue)],
];

export function testSection(contents: Contents): Content {
  const { backtest, focus, portfolio } = contents;
  const rows = backtest.models
    .filter(({ name }) => name === focus.model)
    .flatMap(({ horizons }) =>
      horizons.flatMap(({ horizon, risk }) => risk.map((risk) => ({ horizon, risk }))),
    );
  if (rows.length === 0)
    return markup`<h2>Tests of VaR and ES</h2><p>This backtest has no VaR of this model to test.</p>`;
  const density = scoresOf(contents, focus.model)?.densities.find(({ target }) => target === 'return');
  const outcomes = outcomesOf(contents);
  const charted = outcomes.slice(-MOST_CHARTED);
  return [
    markup`<h2>Tests of VaR and ES</h2>`,
    table(rows, [
      ['Horizon', ({ horizon }) => count(horizon, 'day')],
      ['Confidence', ({ risk }) => level(risk.confidence)],
      ['Forecasts', ({ risk }) => amount(risk.days)],
      ...COVERAGE_COLUMNS,
    ]),
    note(
      'The zone is the traffic light of the Basel Committee (1996). The last four columns are p-values: of the number of exceptions (Kupiec 1995), of their independence and of both together (Christoffersen 1998), and of the losses beyond VaR against ES (Acerbi and Székely 2014). A dash marks a test that the sample does not allow.',
      rows.some(({ horizon }) => horizon > 1) &&
        backtest.settings.cumulative &&
        ' Periods of several days overlap, so their exceptions come in runs. Zones and p-values allow for that.',
    ),
    charted.length > 0 && [
      lossChart(charted, portfolio !== undefined),
      exceptionChart(charted, focus.confidence),
    ],
    leftOut(outcomes.length, 'forecast', 'latest', MOST_CHARTED),
    density && pitChart(density.histogram),
  ];
}

function exceptionTable(outcomes: readonly Outcome[], { portfolio }: Contents): Content {
  const exceptions = outcomes.filter(({ exception }) => exception).reverse();
  const shown = portfolio ? amount : percent;
  return [
    table(exceptions.slice(0, MOST_ROWS), [
      [
        '<Date',
        ({ forDate, endDate }) => unbroken(forDate === endDate ? endDate : `${forDate} to ${endDate}`),
      ],
      ['Loss', ({ loss }) => shown(loss)],
      ['VaR', (row) => shown(row.var)],
      ['ES', ({ es }) => shown(es)],
      [
        'Loss ÷ VaR',
        ({ loss, var: risk }) => loss !== null && risk !== null && risk > 0 && (loss / risk).toFixed(2),
      ],
    ]),
    leftOut(exceptions.length, 'exception', 'latest'),
  ];
}

export function exceptionSection(contents: Contents): Content {
  const risk = riskOf(contents);
  if (!risk) return false;
  const text =
    risk.exceptions > 0
      ? 'Each loss that exceeded its VaR, the latest first. A day on which the model gave no VaR counts too.'
      : 'No loss exceeded its VaR.';
  return markup`<h2>Exceptions</h2><p>${text}</p>${exceptionTable(outcomesOf(contents), contents)}`;
}

export function benchmarkSection(contents: Contents): Content {
  const { backtest, focus } = contents;
  if (backtest.models.length === 1)
    return markup`<h2>Benchmarks</h2><p>This backtest has no other model to compare with.</p>`;
  const named = (name: string): Content => (name === focus.model ? markup`<b>${name}</b>` : name);
  const ranked = Object.entries(LOSS_NAMES).flatMap(([loss, title]) =>
    backtest.rankings
      .filter((each) => each.loss === loss && each.horizon === focus.horizon)
      .filter(({ confidence }) => (confidence ?? focus.confidence) === focus.confidence)
      .flatMap(({ models }) => models.map((model, at) => ({ ...model, title: at === 0 ? title : ' ' }))),
  );
  const standing = ({ rank, confidenceSetPValue, inConfidenceSet }: (typeof ranked)[number]): string => {
    if (rank === 1) return 'Best';
    if (confidenceSetPValue === null) return 'Too few days to tell';
    return inConfidenceSet ? 'Not significantly worse' : 'Significantly worse';
  };
  return [
    markup`<h2>Benchmarks</h2>`,
    table(
      backtest.models.map(({ name }) => ({ name, risk: riskOf(contents, name) })),
      [['<Model', ({ name }) => named(name)], ...COVERAGE_COLUMNS],
    ),
    table(ranked, [
      ['<Ranked by', ({ title }) => title],
      ['<Model', ({ model }) => named(model)],
      ['Mean loss', ({ meanLoss }) => figure(meanLoss)],
      ['Against the best', ({ againstBest }) => pValue(againstBest?.pValue)],
      ['<Standing', standing],
    ]),
    note(
      `All are at ${count(focus.horizon, 'day')} and ${level(focus.confidence)}, and a lower loss is better. "Against the best" is the p-value of Diebold and Mariano (1995). The standing is by the 95% model confidence set (Hansen, Lunde and Nason 2011).`,
    ),
    markup`<h3>Verdicts on the benchmarks, and rankings</h3>`,
    verdictTable(backtest.verdicts.filter((verdict) => !isUnderReview(verdict, contents))),
  ];
}

export function journalSection(contents: Contents): Content {
  const { journal, portfolio } = contents;
  const { days, exceptions, zone } = journal;
  const known = journal.entries.filter(({ exception }) => exception !== null);
  const outcomes = journalOutcomes(journal).filter(({ exception }) => exception !== null);
  const currencies = new Set(known.flatMap((entry) => ('baseCurrency' in entry ? entry.baseCurrency : [])));
  const counted = (is: (entry: (typeof known)[number]) => boolean): string => amount(known.filter(is).length);
  return [
    markup`<h2>The journal's record</h2>`,
    note(
      `A backtest replays the past. The journal holds what was in force: the one-day 99% VaR of auto for ${portfolio ? 'the positions of each day' : 'a long position'}, whatever was backtested.`,
    ),
    zone && known.length > 0
      ? [
          markup`<p>${count(exceptions, 'exception')} in ${count(days, 'day')} from ${known[0].forDate} to ${known[known.length - 1].forDate}: zone ${grade(zone)}.
Issued after the day had begun: ${counted(({ late }) => late)}. Revised: ${counted(({ revision }) => revision > 1)}. Outcome restated: ${counted(({ restated }) => restated)}.</p>`,
          currencies.size > 0 &&
            note(`Amounts are in each day's base currency: ${[...currencies].join(', then ')}.`),
          outcomes.length > 1 && lossChart(outcomes, portfolio !== undefined),
          exceptionTable(outcomes, contents),
        ]
      : markup`<p>No forecast in the journal has an outcome yet.</p>`,
    warningTable(journal.warnings.filter(({ code }) => code !== 'entry_due')),
  ];
}
