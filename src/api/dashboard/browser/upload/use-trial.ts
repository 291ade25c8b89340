import { useEffect, useState } from 'preact/hooks';
import { asApiError, type ApiError } from '../client/http.js';
import { useObservable } from '../observable.js';
import { submit, type Reading, type Receipt, type Upload } from './reading.js';
import { outcomes } from './storing.js';

/** A name that is being typed is tried when the typing pauses. */
const TYPING_MS = 300;

export interface Trial {
  receipt?: Receipt;
  error?: ApiError;
  /** The result is that of an earlier reading. It stays on show meanwhile, so that nothing moves under the pointer. */
  pending: boolean;
  retry: () => void;
}

/** A dry run of the whole file, made again whenever its reading changes or another file has been stored. */
export function useTrial(upload: Upload, reading: Reading): Trial {
  const [attempt, setAttempt] = useState(0);
  const [result, setResult] = useState<Pick<Trial, 'receipt' | 'error'> & { key?: string }>({});
  const key = JSON.stringify([
    reading,
    upload.existing.has(reading.symbol),
    useObservable(outcomes).length,
    attempt,
  ]);
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    const run = (): void =>
      void submit({ ...upload, signal }, reading, true).then(
        (receipt) => signal.aborted || setResult({ key, receipt }),
        (error: unknown) => signal.aborted || setResult({ key, error: asApiError(error) }),
      );
    const timer = setTimeout(run, result.key === undefined ? 0 : TYPING_MS);
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  }, [key]);
  return { ...result, pending: result.key !== key, retry: () => setAttempt(attempt + 1) };
}
