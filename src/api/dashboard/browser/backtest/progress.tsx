import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { apiErrorOf, hasEnded, send } from '../client/http.js';
import type { Job } from '../client/replies.js';
import { useMayWrite } from '../client/session.js';
import type { Subject } from '../client/subject.js';
import { useAction } from '../client/use-action.js';
import { useResource } from '../client/use-resource.js';
import { adjust, subjectLink } from '../shell/location.js';
import { Card } from '../widgets/card.js';
import { Failure, Notice } from '../widgets/notice.js';

const PROGRESS_POLL_MS = 500;

/** Follows a backtest's job, and goes on to its report. */
export function Progress({ subject, id }: { subject: Subject; id: string }): VNode {
  const path = `/v1/jobs/${encodeURIComponent(id)}`;
  const { data: job, error } = useResource<Job>(path, {
    pollMs: (data) => (data && !hasEnded(data) ? PROGRESS_POLL_MS : undefined),
  });
  const cancelling = useAction();
  const mayWrite = useMayWrite();
  const report = job?.result?.split('/').at(-1);
  useEffect(() => {
    if (report) location.replace(subjectLink(subject, ['backtests', report]));
  }, [report]);

  const failure = error ?? (job?.error && apiErrorOf(job.error));
  if (failure ?? job?.state === 'cancelled') {
    return (
      <>
        {failure ? <Failure error={failure} /> : <Notice level="note" title="The backtest was cancelled" />}
        <div class="actions">
          <button onClick={() => adjust({ job: '' })}>Back to the settings</button>
        </div>
      </>
    );
  }
  const done = job?.progress ?? 0;
  return (
    <Card
      title="Running the backtest"
      about="It goes on if you leave this page, and is listed here and on the overview until its report is ready."
    >
      <progress value={done} aria-label="Progress of the backtest" />
      {cancelling.error && <Failure error={cancelling.error} />}
      <div class="actions apart">
        <span class="muted">
          {job?.state === 'queued' ? 'Waiting for a worker…' : `${Math.floor(100 * done)}% done`}
        </span>
        {mayWrite && (
          <button disabled={cancelling.busy} onClick={() => cancelling.run(() => send('DELETE', path))}>
            Cancel
          </button>
        )}
      </div>
    </Card>
  );
}
