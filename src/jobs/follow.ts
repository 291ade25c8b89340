import { hasEnded, type JobQueue, type JobStatus } from './job.js';

/** Notices can be missed while a connection is down, so a job is also looked at this often. */
const POLL_MS = 500;

/** Yields a job's status now and after each notice, until it ends, vanishes or the signal fires. */
export async function* followJob(
  queue: JobQueue,
  id: string,
  signal: AbortSignal,
): AsyncGenerator<JobStatus> {
  let noticed: boolean;
  let wake = (): void => undefined;
  const notice = (): void => {
    noticed = true;
    wake();
  };
  const unwatch = queue.watch(id, notice);
  const poll = setInterval(notice, POLL_MS);
  signal.addEventListener('abort', notice);
  try {
    for (;;) {
      noticed = false;
      const status = await queue.status(id);
      if (!status) return;
      yield status;
      if (hasEnded(status) || signal.aborted) return;
      if (!noticed) await new Promise<void>((resolve) => (wake = resolve));
    }
  } finally {
    unwatch();
    clearInterval(poll);
    signal.removeEventListener('abort', notice);
  }
}

/** The job's status when it has ended or the time is up; undefined for an unknown job. */
export async function awaitJob(
  queue: JobQueue,
  id: string,
  ms: number,
  signal?: AbortSignal,
): Promise<JobStatus | undefined> {
  if (ms <= 0 || signal?.aborted) return queue.status(id);
  const patience = new AbortController();
  const giveUp = (): void => patience.abort();
  const timer = setTimeout(giveUp, ms);
  signal?.addEventListener('abort', giveUp);
  try {
    let last: JobStatus | undefined;
    for await (const status of followJob(queue, id, patience.signal)) last = status;
    return last;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', giveUp);
  }
}
