import { useEffect, useState } from 'preact/hooks';
import { asApiError, get, getAll, type ApiError } from './http.js';

/** With neither data nor an error, it is loading. */
export interface Resource<Body> {
  data?: Body;
  error?: ApiError;
  retry: () => void;
}

interface Settings<Body> {
  /** It is asked for again when this changes. */
  version?: string;
  /** Milliseconds until the next poll; undefined ends polling. */
  pollMs?: (data: Body | undefined) => number | undefined;
  /** The field that holds a list's rows, all pages of which are wanted. */
  list?: keyof Body;
}

export const POLL_MS = 4000;
const RETRY_MS = 3000;

/** A hidden tab asks for nothing. */
async function pause(ms: number, signal: AbortSignal): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve, ms));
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
  { version, pollMs, list }: Settings<Body> = {},
): Resource<Body> {
  const [state, setState] = useState<{ path?: string; data?: Body; error?: ApiError }>({});
  const [attempt, setAttempt] = useState(0);

  useEffect(() => {
    if (path === undefined) return undefined;
    const controller = new AbortController();
    const { signal } = controller;
    const load = (): Promise<Body> =>
      list === undefined ? get<Body>(path, signal) : getAll<Body & object>(path, list, signal);

    const refresh = async (): Promise<number | undefined> => {
      try {
        const data = await load();
        if (!signal.aborted)
          setState((old) => (old.path === path && old.data === data ? old : { path, data }));
        return pollMs?.(data);
      } catch (cause) {
        const error = asApiError(cause);
        if (!signal.aborted)
          setState((old) => (error.passing && old.path === path && old.data ? old : { path, error }));
        return error.passing ? RETRY_MS : pollMs?.(undefined);
      }
    };
    void (async () => {
      while (!signal.aborted) {
        const delay = await refresh();
        if (delay === undefined) return;
        await pause(delay, signal);
      }
    })();
    return () => controller.abort();
  }, [path, version, attempt]);

  const retry = (): void => {
    setState({});
    setAttempt(attempt + 1);
  };
  return state.path === path ? { data: state.data, error: state.error, retry } : { retry };
}
