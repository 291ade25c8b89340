// What the Today tab of a series and that of a portfolio share.
import type { ComponentChildren, VNode } from 'preact';
import type { Query } from '../client/paths.js';
import type { Reply } from '../client/replies.js';
import { subjectPath, type Subject } from '../client/subject.js';
import { useResource } from '../client/use-resource.js';
import { day, exactPercent, utcTime } from '../format.js';
import { Misreadings, PositionField } from '../series/controls.js';
import { CONFIDENCES, misreadings, readQuestion, withChoice } from '../series/question.js';
import { adjust } from '../shell/location.js';
import { Card } from '../widgets/card.js';
import { Field, Select } from '../widgets/fields.js';
import { Loaded } from '../widgets/loaded.js';
import { ManyWarnings } from '../widgets/many-warnings.js';
import { Meter } from '../widgets/meter.js';
import { Notice } from '../widgets/notice.js';
import { StaleNotice } from '../widgets/stale-notice.js';

export const LIVE_POLL_MS = 2000;

type Live = Pick<Reply<'getLive'>, 'asOf' | 'date' | 'at' | 'lastPriceAt' | 'state' | 'stale' | 'warnings'>;

function Moment({
  live: { state, date, at, lastPriceAt },
  isReplay,
}: {
  live: Live;
  isReplay: boolean;
}): VNode {
  const market =
    state === 'open'
      ? `The market is open on ${day(date)}.`
      : `The market is closed, and next trades on ${day(date)}.`;
  const price =
    lastPriceAt === null ? 'That day has no price yet.' : `The last price is of ${utcTime(lastPriceAt)}.`;
  if (!isReplay) return <p class="muted">{`${market} ${price} This page updates by itself.`}</p>;
  return (
    <Notice level="note" title={`This is a replay of ${utcTime(at)}`}>
      {market} {price}{' '}
      <button class="link" onClick={() => adjust({ at: '' })}>
        Return to now
      </button>
    </Notice>
  );
}

interface Props<Body> {
  subject: Subject;
  query: URLSearchParams;
  /** Those that only this kind of subject takes. */
  options: Query;
  pollMs: number;
  children: (live: Body) => ComponentChildren;
}

export function LiveFrame<Body extends Live>({
  subject,
  query,
  options,
  pollMs,
  children,
}: Props<Body>): VNode {
  const { confidence, model = 'auto', horizon, drift } = readQuestion(query);
  const at = query.get('at') ?? '';
  const isMisread = misreadings(query).length > 0;
  const resource = useResource<Body>(
    isMisread ? undefined : subjectPath(subject, '/live', { confidence, at, ...options }),
    { pollMs: () => pollMs },
  );
  return (
    <>
      <div class="controls">
        <Select
          label="Confidence"
          {...withChoice(CONFIDENCES, confidence)}
          onChange={(next) => adjust({ confidence: next })}
        />
        {subject.kind === 'series' && <PositionField query={query} />}
        <Field label="Replay a moment, UTC">
          <input
            type="datetime-local"
            value={at.endsWith('Z') ? at.slice(0, 16) : ''}
            onChange={({ currentTarget: { value } }) => adjust({ at: value && `${value}:00Z` })}
          />
        </Field>
      </div>
      <Misreadings query={query} />
      {(model !== 'auto' || horizon !== 1 || drift === 'zero') && (
        <Notice
          level="note"
          title="This tab always shows one day of the model auto, with its fitted mean return"
        />
      )}
      {!isMisread && (
        <Loaded resource={resource} height={320}>
          {(live) => (
            <>
              <Moment live={live} isReplay={at !== ''} />
              <StaleNotice {...live} />
              <ManyWarnings warnings={live.warnings} />
              {children(live)}
            </>
          )}
        </Loaded>
      )}
    </>
  );
}

interface MoveProps {
  /** Negative for a gain. */
  loss: number;
  /** In the same unit. */
  morningVar: number;
  breached: boolean;
  confidence: number;
  format: (value: number) => string;
}

export function MoveCard({ loss, morningVar, breached, confidence, format }: MoveProps): VNode {
  const move = loss === 0 ? 'No move' : `A ${loss > 0 ? 'loss' : 'gain'} of ${format(Math.abs(loss))}`;
  return (
    <Card title="Against the morning’s VaR">
      <Meter
        label={`${move} so far`}
        used={morningVar > 0 ? Math.max(0, loss / morningVar) : null}
        breached={breached}
      >
        The {exactPercent(confidence)} VaR at the last close was {format(morningVar)}.
      </Meter>
    </Card>
  );
}
