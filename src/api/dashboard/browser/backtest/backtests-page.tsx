import type { VNode } from 'preact';
import type { Reply } from '../client/replies.js';
import { access } from '../client/session.js';
import { subjectPath, type Subject } from '../client/subject.js';
import { POLL_MS, useResource } from '../client/use-resource.js';
import { count, day, utcTime } from '../format.js';
import { useObservable } from '../observable.js';
import { subjectLink } from '../shell/location.js';
import { Card } from '../widgets/card.js';
import { Loaded } from '../widgets/loaded.js';
import { ReadOnlyNotice } from '../widgets/notice.js';
import { BacktestForm, type Catalogue } from './backtest-form.js';
import { fittingOf, particularsOf, targetsOf } from './describe.js';
import { JobsCard } from './jobs-card.js';
import { Progress } from './progress.js';
import { ReportPage } from './report-page.js';

/** `version` is that of a portfolio's positions. */
type Summary = Omit<Reply<'listBacktests'>['backtests'][number], 'symbol'> & { version?: number };

function Row({ subject, summary }: { subject: Subject; summary: Summary }): VNode {
  const { id, settings, origins, createdAt, dataChanged, version, engineVersion } = summary;
  const holding = subject.kind === 'series' ? settings.side : `positions of version ${version}`;
  return (
    <li>
      <div>
        <a href={subjectLink(subject, ['backtests', id])}>
          {settings.models.map(({ name }) => name).join(', ')}
        </a>{' '}
        {dataChanged && <span class="badge caution">Data changed since</span>}
        <p>
          {targetsOf(settings)} · {holding} · {day(settings.from)} to {day(settings.to)} (
          {count(origins, 'day')})
        </p>
        <small>
          {fittingOf(settings)} {particularsOf(settings)}
        </small>
      </div>
      <small>
        {utcTime(createdAt)} · engine {engineVersion}
      </small>
    </li>
  );
}

function PastBacktests({ subject }: { subject: Subject }): VNode {
  const list = useResource<{ backtests: Summary[] }>(subjectPath(subject, '/backtests'), {
    pollMs: () => POLL_MS,
    list: 'backtests',
  });
  return (
    <Card title="Earlier backtests">
      <Loaded resource={list} height={60}>
        {({ backtests }) => (
          <>
            {backtests.length === 0 && <p class="muted">This {subject.kind} has not been backtested yet.</p>}
            <ul class="rows">
              {backtests
                .toSorted((a, b) => b.createdAt.localeCompare(a.createdAt))
                .map((summary) => (
                  <Row key={summary.id} subject={subject} summary={summary} />
                ))}
            </ul>
          </>
        )}
      </Loaded>
    </Card>
  );
}

interface Props {
  subject: Subject;
  /** Of the report to show, in place of the form and the list. */
  id?: string;
  /** Changes with the subject's data, so that an open report learns of a correction. */
  version?: string;
  /** By default the models of a series. */
  catalogue?: Catalogue;
  query: URLSearchParams;
}

/** The Backtests tab of a series or a portfolio. */
export function BacktestsPage({ subject, id, version, catalogue, query }: Props): VNode {
  const served = useResource<Catalogue>((catalogue ?? id) ? undefined : '/v1/models');
  const granted = useObservable(access);
  const job = query.get('job');
  if (id) return <ReportPage subject={subject} id={id} version={version} query={query} />;
  return (
    <>
      {job !== null && <Progress key={job} subject={subject} id={job} />}
      <JobsCard subject={subject} except={job} />
      {job === null && granted === 'read' && <ReadOnlyNotice action="start a backtest" />}
      {job === null && granted === 'write' && (
        <Card
          title="Start a backtest"
          about="It replays history: each day a model forecasts from the days before alone, and is judged by what came next."
        >
          <Loaded resource={{ ...served, data: catalogue ?? served.data }}>
            {(data) => <BacktestForm subject={subject} catalogue={data} query={query} />}
          </Loaded>
        </Card>
      )}
      <PastBacktests subject={subject} />
    </>
  );
}
