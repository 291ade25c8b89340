import type { VNode } from 'preact';
import { seriesPath } from '../client/paths.js';
import type { Reply, Series } from '../client/replies.js';
import { access } from '../client/session.js';
import { POLL_MS, useResource } from '../client/use-resource.js';
import { day, exactPercent, fixed, utcTime } from '../format.js';
import { useObservable } from '../observable.js';
import { link } from '../shell/location.js';
import { Card } from '../widgets/card.js';
import { Loaded } from '../widgets/loaded.js';
import { ReadOnlyNotice } from '../widgets/notice.js';
import { Table } from '../widgets/table.js';
import { BacktestForm } from './backtest-form.js';
import { Progress } from './progress.js';

function PastBacktests({ symbol }: { symbol: string }): VNode {
  const list = useResource<Reply<'listBacktests'>>(seriesPath(symbol, '/backtests'), {
    pollMs: () => POLL_MS,
    list: 'backtests',
  });
  return (
    <Card title="Earlier backtests">
      <Loaded resource={list} height={60}>
        {({ backtests }) =>
          backtests.length === 0 ? (
            <p class="muted">This series has not been backtested yet.</p>
          ) : (
            <Table
              label="Earlier backtests"
              columns={['Models', 'Period', 'Days', 'Horizons', 'Confidences', 'Side', 'Run']}
              rows={backtests
                .toSorted((a, b) => b.createdAt.localeCompare(a.createdAt))
                .map(({ id, settings, origins, createdAt }) => [
                  <a href={link(['series', symbol, 'backtests', id])}>
                    {settings.models.map(({ name }) => name).join(', ')}
                  </a>,
                  `${day(settings.from)} to ${day(settings.to)}`,
                  fixed(origins),
                  settings.horizons.join(', '),
                  settings.confidences.map(exactPercent).join(', '),
                  settings.side,
                  utcTime(createdAt),
                ])}
            />
          )
        }
      </Loaded>
    </Card>
  );
}

export function BacktestsPage({ series, query }: { series: Series; query: URLSearchParams }): VNode {
  const catalogue = useResource<Reply<'listModels'>>('/v1/models');
  const mayWrite = useObservable(access) === 'write';
  const job = query.get('job');
  return (
    <>
      {job !== null && <Progress symbol={series.symbol} id={job} query={query} />}
      {job === null && !mayWrite && <ReadOnlyNotice action="start a backtest" />}
      {job === null && mayWrite && (
        <Card
          title="Start a backtest"
          about="It replays history: each day a model forecasts from the days before alone, and is judged by what came next."
        >
          <Loaded resource={catalogue}>
            {(data) => <BacktestForm series={series} catalogue={data} query={query} />}
          </Loaded>
        </Card>
      )}
      <PastBacktests symbol={series.symbol} />
    </>
  );
}
