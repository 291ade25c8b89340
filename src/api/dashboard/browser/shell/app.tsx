import type { VNode } from 'preact';
import { useErrorBoundary, useLayoutEffect, useRef } from 'preact/hooks';
import { outage } from '../client/health.js';
import { access } from '../client/session.js';
import { useObservable } from '../observable.js';
import { OverviewPage } from '../overview/overview-page.js';
import { NewPortfolioPage } from '../portfolio/positions-page.js';
import { PortfolioFrame } from '../portfolio/portfolio-frame.js';
import { SeriesFrame } from '../series/series-frame.js';
import { useFileDrop } from '../upload/dropped-file.js';
import { UploadPage } from '../upload/upload-page.js';
import { Notice } from '../widgets/notice.js';
import { KeyForm } from './key-form.js';
import { link, place, type Place } from './location.js';
import { restoreScroll } from './scroll.js';
import { TopBar } from './top-bar.js';

const OUTAGES = { silent: 'The service does not answer', unready: 'The service cannot reach its store' };

function Page({ steps, query }: Place): VNode {
  const [fault] = useErrorBoundary() as [unknown, unknown];
  const [section, symbol, ...rest] = steps;
  if (fault) {
    return (
      <Notice level="fail" title="This page could not be drawn">
        Reload it. If that does not help, the <a href="docs">API</a> gives the same numbers.
      </Notice>
    );
  }
  if (section === undefined) return <OverviewPage query={query} />;
  if (section === 'add') return <UploadPage symbol={query.get('symbol') ?? undefined} />;
  if (section === 'new-portfolio') return <NewPortfolioPage />;
  if (section === 'portfolios' && symbol) return <PortfolioFrame name={symbol} steps={rest} query={query} />;
  if (section === 'series' && symbol) return <SeriesFrame symbol={symbol} steps={rest} query={query} />;
  return (
    <Notice level="caution" title="There is no such page">
      Go to <a href={link([])}>the overview</a>.
    </Notice>
  );
}

export function App(): VNode {
  const here = useObservable(place);
  const locked = useObservable(access) === 'locked';
  const trouble = useObservable(outage);
  const dragging = useFileDrop();
  const main = useRef<HTMLElement>(null);
  const view = link(here.steps);
  const firstView = useRef<string | undefined>(view);

  // As after a page load, the keyboard and a screen reader start from the top of a new view.
  useLayoutEffect(() => {
    if (view === firstView.current) return;
    firstView.current = undefined;
    main.current?.focus({ preventScroll: true });
    restoreScroll();
  }, [view]);

  return (
    <>
      <button class="skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <TopBar />
      {trouble && (
        <p class="outage" role="alert">
          {OUTAGES[trouble]}, so these numbers may be out of date. Trying again…
        </p>
      )}
      <main ref={main} tabIndex={-1}>
        {locked ? <KeyForm /> : <Page key={view} {...here} />}
      </main>
      {dragging && <div class="drop-veil">Drop the file to read it</div>}
    </>
  );
}
