import { useEffect, useState } from 'preact/hooks';
import { asApiError, type ApiError } from '../client/http.js';
import { submit, type Reading, type Receipt, type Upload } from './reading.js';

export interface Trial {
  receipt?: Receipt;
  error?: ApiError;
  retry: () => void;
}

/** A dry run of the whole file, made again whenever something changes that bears on it. A new series' name does not. */
export function useTrial(upload: Upload, reading: Reading): Trial {
  const [attempt, setAttempt] = useState(0);
  const [result, setResult] = useState<Omit<Trial, 'retry'> & { key?: string }>({});
  const key = JSON.stringify([
    { ...reading, symbol: upload.existing.has(reading.symbol) && reading.symbol },
    attempt,
  ]);
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    submit({ ...upload, signal }, reading, true).then(
      (receipt) => signal.aborted || setResult({ key, receipt }),
      (error: unknown) => signal.aborted || setResult({ key, error: asApiError(error) }),
    );
    return () => controller.abort();
  }, [key]);
  return { ...(result.key === key && result), retry: () => setAttempt(attempt + 1) };
}
