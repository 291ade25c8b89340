import type { VNode } from 'preact';
import { BacktestsPage } from '../backtest/backtests-page.js';
import { ReportPage } from '../backtest/report-page.js';
import { seriesPath } from '../client/paths.js';
import type { Series } from '../client/replies.js';
import { POLL_MS, useResource } from '../client/use-resource.js';
import { count, day } from '../format.js';
import { link, useTitle } from '../shell/location.js';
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

/** Only the series itself is polled. The views below it ask again when it has changed. */
export function SeriesFrame({ symbol, steps: [tab, id], query }: Props): VNode {
  const resource = useResource<Series>(seriesPath(symbol), { pollMs: () => POLL_MS });
  const onBacktests = tab === 'backtests';
  useTitle(onBacktests ? `${symbol} backtests` : symbol);
  if (resource.error?.code === 'series_not_found') {
    return (
      <Notice level="caution" title={`There is no series ${symbol}`}>
        <a href={link(['add'], { symbol })}>Add its prices</a>, or go to <a href={link([])}>the overview</a>.
      </Notice>
    );
  }
  return (
    <div class="stack">
      <header class="page-head with-tabs">
        <div>
          <h1>{symbol}</h1>
          <p class="muted">{resource.data ? describe(resource.data) : '\u00a0'}</p>
        </div>
        <nav class="tabs" aria-label="Series">
          <a href={link(['series', symbol])} aria-current={onBacktests ? undefined : 'page'}>
            Forecast
          </a>
          <a href={link(['series', symbol, 'backtests'])} aria-current={onBacktests ? 'page' : undefined}>
            Backtests
          </a>
        </nav>
      </header>
      <Loaded resource={resource} height={320}>
        {(series) => {
          if (!onBacktests) return <ForecastPage series={series} query={query} />;
          return id ? (
            <ReportPage symbol={symbol} id={id} query={query} />
          ) : (
            <BacktestsPage series={series} query={query} />
          );
        }}
      </Loaded>
    </div>
  );
}
