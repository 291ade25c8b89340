import type { VNode } from 'preact';
import { JobsCard } from '../backtest/jobs-card.js';
import type { OverviewEntry, Reply } from '../client/replies.js';
import { POLL_MS, useResource } from '../client/use-resource.js';
import { count, exactPercent, fixed } from '../format.js';
import { adjust, useTitle } from '../shell/location.js';
import { UploadPage } from '../upload/upload-page.js';
import { Segments } from '../widgets/fields.js';
import { Loaded } from '../widgets/loaded.js';
import { Notice } from '../widgets/notice.js';
import { OverviewTable } from './overview-table.js';
import { PortfoliosCard } from './portfolios-card.js';
import { hasDoubts, readSelection, select } from './selection.js';

type Overview = Reply<'getOverview'>;

const PAGE_ROWS = 50;
const PENDING_POLL_MS = 1000;

const isPending = ({ state }: OverviewEntry): boolean => state === 'pending';

function Pager({ page, rows }: { page: number; rows: number }): VNode | null {
  if (rows <= PAGE_ROWS) return null;
  const last = Math.min(rows, page * PAGE_ROWS);
  const turnTo = (next: number): void => {
    adjust({ page: next });
    scrollTo(0, 0);
  };
  return (
    <nav class="pager" aria-label="Pages">
      <span class="muted">
        {fixed((page - 1) * PAGE_ROWS + 1)} to {fixed(last)} of {fixed(rows)}
      </span>
      <button disabled={page === 1} onClick={() => turnTo(page - 1)}>
        Previous
      </button>
      <button disabled={last === rows} onClick={() => turnTo(page + 1)}>
        Next
      </button>
    </nav>
  );
}

function Book({ overview, query }: { overview: Overview; query: URLSearchParams }): VNode {
  useTitle('Overview');
  const { series, model, confidence } = overview;
  const selection = readSelection(query);
  const entries = select(series, selection);
  const asked = Math.floor(Number(query.get('page'))) || 1;
  const page = Math.max(1, Math.min(asked, Math.ceil(entries.length / PAGE_ROWS)));
  const [doubtful, stale, pending] = [hasDoubts, (entry: OverviewEntry) => entry.stale, isPending].map(
    (test) => series.filter(test).length,
  );
  const attention = [
    doubtful > 0 && `${count(doubtful, 'series has', 'series have')} a warning or no forecast.`,
    stale > 0 &&
      `${count(stale, 'series is', 'series are')} stale: a trading day has closed since the last prices.`,
  ].filter(Boolean);

  return (
    <div class="stack">
      <header class="page-head">
        <h1>Overview</h1>
        <p class="muted">
          Next-day {exactPercent(confidence)} value at risk (VaR) of each portfolio, and of a long position in
          each series, from the model {model}.
        </p>
      </header>
      <PortfoliosCard />
      {attention.length > 0 && (
        <Notice level="caution" title="Not every number can be relied on">
          {attention.join(' ')}
        </Notice>
      )}
      <JobsCard />
      <div class="card flush">
        <div class="toolbar">
          <input
            type="search"
            aria-label="Search the series"
            placeholder="Search the series"
            value={selection.search}
            onInput={(event) => adjust({ search: event.currentTarget.value, page: '' })}
          />
          <Segments
            label="Show"
            value={selection.show}
            choices={[
              ['all', `All ${fixed(series.length)}`],
              ['warnings', `Warnings ${fixed(doubtful)}`],
              ['stale', `Stale ${fixed(stale)}`],
            ]}
            onChange={(show) => adjust({ show, page: '' })}
          />
          {pending > 0 && (
            <span class="muted" role="status">
              <span class="spinner" /> Computing {count(pending, 'forecast')}…
            </span>
          )}
        </div>
        <OverviewTable
          entries={entries.slice((page - 1) * PAGE_ROWS, page * PAGE_ROWS)}
          selection={selection}
        />
        {entries.length === 0 && <p class="nothing">No series matches.</p>}
        <Pager page={page} rows={entries.length} />
      </div>
      <p class="footnote">
        A series’ VaR and expected shortfall are losses in log returns. The change is relative: from 2.0% to
        2.2% is +10%. The change and the trend apply the latest fit to earlier days.
      </p>
    </div>
  );
}

export function OverviewPage({ query }: { query: URLSearchParams }): VNode {
  const overview = useResource<Overview>('/v1/overview', {
    list: 'series',
    pollMs: (data) => (data?.series.some(isPending) ? PENDING_POLL_MS : POLL_MS),
  });
  return (
    <Loaded resource={overview} height={320}>
      {(data) => (data.series.length === 0 ? <UploadPage isFirst /> : <Book overview={data} query={query} />)}
    </Loaded>
  );
}
