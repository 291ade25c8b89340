import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { undo } from '../client/corrections.js';
import { seriesPath } from '../client/paths.js';
import type { Reply, Series } from '../client/replies.js';
import { useResource } from '../client/use-resource.js';
import { count, day, titleOf, utcTime } from '../format.js';
import { Card } from '../widgets/card.js';
import { Loaded } from '../widgets/loaded.js';
import { WriteButton } from '../widgets/write-button.js';

type Change = Reply<'listChanges'>['changes'][number];

const [FIRST_ROWS, MOST_ROWS] = [8, 1000];

function nameOf({ kind, feed, options, undoes }: Change): string {
  const names: Partial<Record<Change['kind'], string>> = {
    prices: feed ? 'Prices from a feed' : 'Prices added',
    'daily-rows': 'Daily rows added',
    'delete-prices': 'Prices deleted',
    'delete-daily-rows': 'Daily rows deleted',
    options: `${options.map(titleOf).join(', ') || 'Options'} changed`,
    undo: `Change ${undoes} undone`,
  };
  return names[kind] ?? titleOf(kind);
}

function effectOf({ addedDays, replacedDays, deletedDays, from, to }: Change): string {
  const tally = Object.entries({ new: addedDays, replaced: replacedDays, deleted: deletedDays })
    .filter(([, days]) => days > 0)
    .map(([what, days]) => count(days, `${what} day`));
  const span = from && to && (from === to ? day(from) : `${day(from)} to ${day(to)}`);
  return [tally.join(', '), span].filter(Boolean).join(' · ');
}

function Undo({ symbol, change }: { symbol: string; change: Change }): VNode {
  const { id, undoable, undoneBy, blockedBy } = change;
  if (undoable) {
    return (
      <WriteButton write={() => undo(symbol, id)} done="Undone.">
        Undo<span class="unseen"> change {id}</span>
      </WriteButton>
    );
  }
  const reason = undoneBy
    ? `Undone by ${undoneBy}`
    : blockedBy
      ? `Change ${blockedBy} builds on it`
      : 'Cannot be undone';
  return <span class="muted">{reason}</span>;
}

export function ChangesCard({ series: { symbol, dataVersion } }: { series: Series }): VNode {
  const [limit, setLimit] = useState(FIRST_ROWS);
  const list = useResource<Reply<'listChanges'>>(seriesPath(symbol, '/changes', { limit }), {
    version: String(dataVersion),
  });
  return (
    <Card
      title="Changes"
      about="What changed the days or the options in the last 30 days. An undo can be undone too."
    >
      <Loaded resource={list} height={60}>
        {({ changes, nextCursor }) => (
          <>
            {changes.length === 0 && <p class="muted">Nothing has changed in that time.</p>}
            <ul class="rows">
              {changes.map((change) => (
                <li key={change.id}>
                  <div>
                    <span class="rank">{change.id}</span>
                    <strong>{nameOf(change)}</strong> <span class="muted">{effectOf(change)}</span>
                  </div>
                  <small>{utcTime(change.at)}</small>
                  <div class="row-action">
                    <Undo symbol={symbol} change={change} />
                  </div>
                </li>
              ))}
            </ul>
            {nextCursor && limit < MOST_ROWS && (
              <div class="actions">
                <button onClick={() => setLimit(MOST_ROWS)}>Show earlier changes</button>
              </div>
            )}
          </>
        )}
      </Loaded>
    </Card>
  );
}
