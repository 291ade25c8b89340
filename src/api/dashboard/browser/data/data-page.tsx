import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { send } from '../client/http.js';
import { seriesPath } from '../client/paths.js';
import type { Series } from '../client/replies.js';
import { useMayWrite } from '../client/session.js';
import { useAction } from '../client/use-action.js';
import { QualityCard } from '../series/quality-card.js';
import { go, link } from '../shell/location.js';
import { Failure } from '../widgets/notice.js';
import { AdjustmentsCard } from './adjustments-card.js';
import { AnnouncementsCard } from './announcements-card.js';
import { ChangesCard } from './changes-card.js';
import { DeletionCard } from './deletion-card.js';
import { SettingsCard } from './settings-card.js';

function Actions({ symbol }: { symbol: string }): VNode {
  const removal = useAction();
  const remove = async (): Promise<void> => {
    if (!confirm(`Delete ${symbol} with all its prices, fits and backtests? This cannot be undone.`)) return;
    await send('DELETE', seriesPath(symbol));
    go(link([]));
  };
  return (
    <>
      <div class="actions apart">
        <a class="button" href={link(['add'], { symbol })}>
          Add prices to this series
        </a>
        <button class="quiet danger" disabled={removal.busy} onClick={() => removal.run(remove)}>
          Delete the series
        </button>
      </div>
      {removal.error && <Failure error={removal.error} />}
    </>
  );
}

/** What a series holds, what changed it, and the means to correct it. `edit` in the URL names the field to go to. */
export function DataPage({ series, query }: { series: Series; query: URLSearchParams }): VNode {
  const mayWrite = useMayWrite();
  const edit = query.get('edit');
  useEffect(() => {
    if (edit) document.getElementsByName(edit).item(0)?.focus();
  }, [edit]);
  return (
    <>
      {mayWrite && <Actions symbol={series.symbol} />}
      <ChangesCard series={series} />
      <div class="columns uneven">
        <div class="stack">
          <QualityCard series={series} />
          <AdjustmentsCard series={series} />
          {mayWrite && <DeletionCard series={series} />}
        </div>
        <div class="stack">
          <SettingsCard series={series} />
          <AnnouncementsCard series={series} />
        </div>
      </div>
    </>
  );
}
