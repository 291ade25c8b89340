import type { VNode } from 'preact';
import { BacktestsPage } from '../backtest/backtests-page.js';
import { seriesPath } from '../client/paths.js';
import type { Series } from '../client/replies.js';
import { useMayWrite } from '../client/session.js';
import { seriesSubject } from '../client/subject.js';
import { POLL_MS, useResource } from '../client/use-resource.js';
import { DataPage } from '../data/data-page.js';
import { JournalPage } from '../day/journal-page.js';
import { SeriesToday } from '../day/series-today.js';
import { count, day } from '../format.js';
import { link } from '../shell/location.js';
import { SubjectHead, type Tabs } from '../shell/subject-head.js';
import { RemedyScope } from '../widgets/advice.js';
import { Loaded } from '../widgets/loaded.js';
import { Notice } from '../widgets/notice.js';
import { ForecastPage } from './forecast-page.js';

function describe({ options, days, span }: Series): string {
  const { firstDate, lastFinalDate, latestTime } = span;
  return [
    options.calendar ?? 'Own hours',
    latestTime === null ? days.final > 0 && 'daily rows' : `${options.samplingMinutes}-minute returns`,
    options.returns === 'open-to-close' && 'open to close',
    count(days.final, 'day'),
    firstDate && lastFinalDate && `${day(firstDate)} to ${day(lastFinalDate)}`,
  ]
    .filter(Boolean)
    .join(' · ');
}

interface Props {
  symbol: string;
  steps: string[];
  query: URLSearchParams;
}

const TABS: Tabs = [
  ['', 'Forecast'],
  ['today', 'Today'],
  ['journal', 'Journal'],
  ['backtests', 'Backtests'],
  ['data', 'Data'],
];

function View({ series, steps: [tab, id], query }: Omit<Props, 'symbol'> & { series: Series }): VNode {
  const { symbol, days, span } = series;
  if (tab === 'today') return <SeriesToday symbol={symbol} query={query} />;
  if (tab === 'journal')
    return (
      <JournalPage
        subject={seriesSubject(symbol)}
        version={[series.dataVersion, days.final, span.lastFinalDate].join()}
        query={query}
      />
    );
  if (tab === 'data') return <DataPage series={series} query={query} />;
  if (tab !== 'backtests') return <ForecastPage series={series} query={query} />;
  return (
    <BacktestsPage
      subject={seriesSubject(series.symbol)}
      id={id}
      version={String(series.dataVersion)}
      query={query}
    />
  );
}

/** Only the series itself is polled. The views below it ask again when it has changed. */
export function SeriesFrame({ symbol, steps, query }: Props): VNode {
  const resource = useResource<Series>(seriesPath(symbol), { pollMs: () => POLL_MS });
  const mayWrite = useMayWrite();
  if (resource.error?.code === 'series_not_found') {
    return (
      <Notice level="caution" title={`There is no series ${symbol}`}>
        Go to <a href={link([])}>the overview</a>.{' '}
        {mayWrite && <a href={link(['add'], { symbol })}>Add its prices</a>}
      </Notice>
    );
  }
  return (
    <div class="stack">
      <SubjectHead subject={seriesSubject(symbol)} tabs={TABS} current={steps[0] ?? ''}>
        {resource.data ? describe(resource.data) : '\u00a0'}
      </SubjectHead>
      <RemedyScope symbol={symbol}>
        <Loaded resource={resource} height={320}>
          {(series) => <View series={series} steps={steps} query={query} />}
        </Loaded>
      </RemedyScope>
    </div>
  );
}
