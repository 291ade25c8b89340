import { useEffect, useState } from 'preact/hooks';
import { asApiError, get, getAll, type ApiError } from './http.js';
import { writes } from './session.js';

/** With neither data nor an error, it is loading. */
export interface Resource<Body> {
  data?: Body;
  error?: ApiError;
  /** The data's successor is slow to come, after a new `version` or as a job. It must not pass for current. */
  outdated?: boolean;
  retry: () => void;
}

interface Settings<Body> {
  /** It is asked for again when this changes. */
  version?: string;
  /** Milliseconds until the next poll; undefined ends polling. */
  pollMs?: (data: Body | undefined) => number | undefined;
  /** The field that holds a list's rows, all pages of which are wanted. */
  list?: keyof Body;
  /** The body of a POST that stores nothing, such as a what-if. */
  question?: object;
}

export const POLL_MS = 4000;
const RETRY_MS = 3000;
/** A reply that comes within this time replaces the last one without a flicker. */
const GRACE_MS = 300;

/** A write cuts it short, and a hidden tab asks for nothing. */
async function pause(ms: number, signal: AbortSignal): Promise<void> {
  let unsubscribe: (() => void) | undefined;
  await new Promise<void>((resolve) => {
    setTimeout(resolve, ms);
    unsubscribe = writes.subscribe(resolve);
  });
  unsubscribe?.();
  if (document.hidden)
    await new Promise((resolve) =>
      document.addEventListener('visibilitychange', resolve, { once: true, signal }),
    );
}

/**
 * The reply to a GET, kept fresh. It never holds the reply to another path, so no number is ever shown under settings
 * that it was not computed for. Through an outage it keeps the last reply. Without a path it waits.
 */
export function useResource<Body>(
  path: string | undefined,
  { version, pollMs, list, question }: Settings<Body> = {},
): Resource<Body> {
  const [state, setState] = useState<{ asked?: string; data?: Body; error?: ApiError; outdated?: boolean }>(
    {},
  );
  const [attempt, setAttempt] = useState(0);
  const asked = path && path + (JSON.stringify(question) ?? '');

  useEffect(() => {
    if (path === undefined) return undefined;
    const controller = new AbortController();
    const { signal } = controller;
    const markOutdated = (): void =>
      setState((old) => (old.asked === asked && old.data ? { ...old, outdated: true } : old));
    const load = (): Promise<Body> =>
      list === undefined
        ? get<Body>(path, signal, { question, onJob: markOutdated })
        : getAll<Body & object>(path, list, signal);

    const grace = setTimeout(markOutdated, GRACE_MS);
    signal.addEventListener('abort', () => clearTimeout(grace));

    const refresh = async (): Promise<number | undefined> => {
      try {
        const data = await load();
        clearTimeout(grace);
        if (!signal.aborted)
          setState((old) =>
            old.asked === asked && old.data === data && !old.outdated ? old : { asked, data },
          );
        return pollMs?.(data);
      } catch (cause) {
        const error = asApiError(cause);
        if (!signal.aborted)
          setState((old) => (error.passing && old.asked === asked && old.data ? old : { asked, error }));
        return error.passing ? RETRY_MS : pollMs?.(undefined);
      }
    };
    void (async () => {
      while (!signal.aborted) {
        const writesBefore = writes.value;
        const delay = await refresh();
        if (delay === undefined) return;
        if (writes.value === writesBefore) await pause(delay, signal);
      }
    })();
    return () => controller.abort();
  }, [asked, version, attempt]);

  const retry = (): void => {
    setState({});
    setAttempt(attempt + 1);
  };
  return state.asked === asked
    ? { data: state.data, error: state.error, outdated: state.outdated, retry }
    : { retry };
}
