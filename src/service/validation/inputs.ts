// The report's sections on what went into the backtest: the data and the model.
import { amount } from '../../engine/figures.js';
import type { Warning } from '../../engine/problem.js';
import { count, listNames } from '../../engine/wording.js';
import { type Backtest, type Contents, MOST_ROWS, MOST_SERIES, type SeriesDetail } from './contents.js';
import { type Column, type Content, facts, grade, markup, note, table, unbroken } from './markup.js';

const SEVERITIES = ['critical', 'warning', 'info'];

function bySeverity(a: Warning, b: Warning): number {
  return SEVERITIES.indexOf(a.severity ?? 'warning') - SEVERITIES.indexOf(b.severity ?? 'warning');
}

/** A reviewer needs what was found, and not the request that would mend it. */
function withoutAdvice({ detail, remedies = [] }: Warning): string {
  const end = remedies.length > 0 ? detail.lastIndexOf('. ', remedies[0].at) : -1;
  return end < 0 ? detail : detail.slice(0, end + 1);
}

/** Says so where a list has been cut. */
export function leftOut(total: number, noun: string, which: string, most = MOST_ROWS): Content {
  return total > most && note(`Of ${count(total, noun)}, the ${which} ${amount(most)} are shown.`);
}

export function warningTable(warnings: readonly Warning[]): Content {
  return [
    table(warnings.toSorted(bySeverity).slice(0, MOST_ROWS), [
      ['<Severity', ({ severity }) => grade(severity ?? 'warning')],
      ['<Warning', ({ detail }) => detail],
    ]),
    leftOut(warnings.length, 'warning', 'gravest'),
  ];
}

function optionsOf(options: object): string {
  return Object.entries(options)
    .filter(([, value]) => typeof value !== 'object')
    .map(([name, value]) => `${name} = ${String(value)}`)
    .join(', ');
}

function positions({ portfolio, backtest }: Contents): Content {
  if (!portfolio) return false;
  const { baseCurrency, version } = portfolio;
  const held = [
    ...portfolio.positions,
    ...portfolio.cash.map(({ amount: value, ...cash }) => ({ ...cash, symbol: 'Cash', value })),
  ] as typeof portfolio.positions;
  const rows = table(held.slice(0, MOST_ROWS), [
    ['<Position', ({ symbol }) => symbol],
    ['<Group', ({ group }) => group],
    ['Value', ({ value }) => amount(value)],
    ['Quantity', ({ quantity }) => quantity],
    ['Multiplier', ({ multiplier }) => multiplier],
    ['<Currency', ({ currency }) => currency ?? baseCurrency],
    ['<Proxy', ({ proxy }) => proxy && `${proxy.symbol}, beta ${proxy.beta}`],
  ]);
  const which = version === backtest.version ? 'as tested' : 'as they are now';
  return markup`<h3>Positions ${which} (version ${version})</h3>${rows}${leftOut(held.length, 'position', 'first')}`;
}

function findings({ series, portfolio }: Contents): Content {
  const found = series
    .flatMap(({ symbol, quality }) => quality.map((finding) => ({ ...finding, symbol })))
    .sort((a, b) => bySeverity(a, b) || b.date.localeCompare(a.date));
  if (found.length === 0) return markup`<p>The checks of quality found nothing in the series above.</p>`;
  const symbol: Column<{ symbol: string }>[] = portfolio ? [['<Series', (row) => row.symbol]] : [];
  return [
    table(found.slice(0, MOST_ROWS), [
      ['<Date', ({ date }) => unbroken(date)],
      ...symbol,
      ['<Severity', ({ severity }) => grade(severity)],
      ['<Finding', withoutAdvice],
      ['<Acknowledged', (row) => (row.acknowledged ? ['Yes', row.note && `: ${row.note}`] : 'No')],
    ]),
    leftOut(found.length, 'finding', 'gravest'),
  ];
}

const SERIES_COLUMNS: Column<SeriesDetail>[] = [
  ['<Series', ({ symbol }) => symbol],
  ['<Calendar', ({ options }) => options.calendar ?? options.timezone],
  ['<From', ({ span }) => span.firstDate && unbroken(span.firstDate)],
  ['<To', ({ span, stale }) => [span.lastFinalDate && unbroken(span.lastFinalDate), stale && ' (stale)']],
  ['Final days', ({ days }) => amount(days.final)],
  ['Thin days', ({ days }) => amount(days.thin)],
  ['Findings', ({ quality }) => quality.length],
  ['Data version', ({ dataVersion }) => dataVersion],
];

export function dataSection(contents: Contents): Content {
  const { series, symbols, portfolio, backtest } = contents;
  const held = new Set(series.map(({ symbol }) => symbol));
  const deleted = symbols.slice(0, MOST_SERIES).filter((symbol) => !held.has(symbol));
  const adjustments = series.flatMap(({ symbol, options }) =>
    (options.adjustments ?? []).map((adjustment) => ({ ...adjustment, symbol })),
  );
  return [
    markup`<h2>The data and its quality</h2>`,
    table(series, SERIES_COLUMNS),
    leftOut(symbols.length, 'symbol', 'first', MOST_SERIES),
    note('This is the data as it stands now. A thin day has too few prices to be measured.'),
    facts([
      ['Deleted since', deleted.length > 0 && listNames(deleted)],
      ['Data version tested', backtest.dataVersion],
      ['Missing or thin', `${count(backtest.missingDays, 'trading day')} in the range tested`],
      ['Series options', !portfolio && optionsOf(series[0].options)],
    ]),
    markup`<h3>Findings</h3>`,
    findings(contents),
    adjustments.length > 0 && markup`<h3>Adjustments for splits, dividends and rolls</h3>`,
    table(adjustments.slice(0, MOST_ROWS), [
      ['<Series', ({ symbol }) => symbol],
      ['<Date', ({ date }) => date],
      ['Factor', ({ factor }) => factor],
    ]),
    leftOut(adjustments.length, 'adjustment', 'first'),
    positions(contents),
  ];
}

function fittingOf({ scheme, window, refitEvery }: Backtest['settings']): string {
  const again = `refitted every ${count(refitEvery, 'day')}`;
  return {
    rolling: `Rolling: on the last ${count(window, 'day')} at most, ${again}`,
    expanding: `Expanding: on all days so far, ${again}`,
    fixed: `Fixed: once, on at most ${count(window, 'day')} before the first forecast`,
    'in-sample': 'In sample: on the very days tested, which flatters every model',
  }[scheme];
}

export function modelSection({ backtest, focus, catalogue }: Contents): Content {
  const { settings } = backtest;
  const [tested] = backtest.models.filter(({ name }) => name === focus.model);
  const described = catalogue.find(({ id }) => id === tested.model);
  return [
    markup`<h2>The model</h2>`,
    facts([
      ['Model', [tested.model, described && `. ${described.summary}`]],
      ['Source', described?.reference],
      ['Options', optionsOf(tested.options)],
      ['Fitting', fittingOf(settings)],
      [
        'Fits',
        `${amount(tested.fits)}, of which ${tested.failedFits} failed and ${tested.unconvergedFits} did not converge`,
      ],
      ['Mean return', settings.drift === 'zero' ? 'Taken as zero' : 'As the model has it'],
      ['Outcome', !settings.cumulative && 'The last day of each horizon alone'],
      ['Simulation', `${count(settings.paths, 'path')} where any are needed, with seed ${settings.seed}`],
    ]),
    table(tested.incidents.slice(0, MOST_ROWS), [
      ['<First seen', ({ firstAsOf }) => unbroken(firstAsOf)],
      ['Times', (incident) => amount(incident.count)],
      ['<What the model reported', ({ detail }) => detail],
    ]),
  ];
}
