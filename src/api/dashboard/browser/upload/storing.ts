// Storing a file, which can outlast its review.
import { asApiError, type ApiError } from '../client/http.js';
import { Observable } from '../observable.js';
import { go, link } from '../shell/location.js';
import { chosenFiles, dismissFile } from './dropped-file.js';
import { submit, type Reading, type Receipt, type Upload } from './reading.js';

export interface Outcome {
  fileName: string;
  receipt?: Receipt;
  error?: ApiError;
}

/** What became of the files that were stored since the reader came to the page, or after they last left it. */
export const outcomes = new Observable<readonly Outcome[]>([]);

/** It moves on to the forecast only if the reader still waits for this file, and its receipt has nothing to tell. */
export async function storeFile(upload: Upload & { file: File }, reading: Reading): Promise<void> {
  const { file, existing } = upload;
  const isOnShow = (): boolean => chosenFiles.value[0] === file;
  const report = (outcome: Omit<Outcome, 'fileName'>): void =>
    outcomes.set([...outcomes.value, { fileName: file.name, ...outcome }]);
  try {
    const receipt = await submit(upload, reading, false);
    const [{ symbol, replacedDays, warnings }, ...others] = receipt.series;
    const isAlone = isOnShow() && chosenFiles.value.length === 1 && outcomes.value.length === 0;
    const isPlain =
      others.length === 0 && replacedDays === 0 && (!existing.has(symbol) || warnings.length === 0);
    if (isAlone && isPlain) go(link(['series', symbol]));
    else report({ receipt });
    if (isOnShow()) scrollTo(0, 0);
    dismissFile(file);
  } catch (error) {
    if (isOnShow()) throw error;
    report({ error: asApiError(error) });
  }
}
