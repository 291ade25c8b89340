import type { VNode } from 'preact';
import { hasEnded } from '../client/http.js';
import { withQuery } from '../client/paths.js';
import type { Reply } from '../client/replies.js';
import type { Subject } from '../client/subject.js';
import { POLL_MS, useResource } from '../client/use-resource.js';
import { titleOf, utcTime } from '../format.js';
import { subjectLink } from '../shell/location.js';
import { Card } from '../widgets/card.js';

type ListedJob = Omit<Reply<'listJobs'>['jobs'][number], 'result'>;

const MOST_JOBS = 20;

function subjectOf({ symbol, portfolio = '' }: ListedJob): Subject {
  return symbol === undefined ? { kind: 'portfolio', name: portfolio } : { kind: 'series', name: symbol };
}

function standing({ state, progress, error }: ListedJob): string {
  if (error) return `Failed: ${titleOf(error.code).toLowerCase()}`;
  return state === 'queued' ? 'Waiting for a worker' : `${Math.floor(100 * progress)}% done`;
}

/** A subject's backtests that are under way or have failed, whoever started them. Without one, all that are under way. */
export function JobsCard({ subject, except }: { subject?: Subject; except?: string | null }): VNode | null {
  const filter = subject && { [subject.kind === 'series' ? 'symbol' : 'portfolio']: subject.name };
  const { data } = useResource<{ jobs: ListedJob[] }>(
    withQuery('/v1/jobs', { kind: 'backtest', limit: MOST_JOBS, ...filter }),
    { pollMs: () => POLL_MS },
  );
  const jobs = (data?.jobs ?? []).filter(
    (job) => job.id !== except && (!hasEnded(job) || (subject !== undefined && job.state === 'failed')),
  );
  if (jobs.length === 0) return null;
  return (
    <Card title={jobs.some(hasEnded) ? 'Backtests without a report' : 'Backtests under way'}>
      <ul class="rows">
        {jobs.map((job) => (
          <li key={job.id}>
            <a href={subjectLink(subjectOf(job), ['backtests'], { job: job.id })}>
              {!subject && `${subjectOf(job).name}: `}
              {job.models.join(', ')}
            </a>
            <small>{utcTime(job.requestedAt)}</small>
            <span class="row-action">{standing(job)}</span>
          </li>
        ))}
      </ul>
    </Card>
  );
}
