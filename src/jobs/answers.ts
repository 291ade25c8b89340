// How the answer to a forecast is kept, whatever its subject.
import { Problem, type ProblemData } from '../engine/problem.js';
import type { Owner, Store } from '../store/store.js';
import { LIFE_SECONDS } from './documents.js';

/** An answer, or the reason why the data gives none. */
export type Stored<Answer> = Answer | { refusal: ProblemData };

/** Where an answer is kept. `key` is its `computationKey`. */
export interface AnswerAddress {
  owner: Owner;
  key: string;
}

/** Owns the answers that belong to no stored subject, such as a what-if's. They only expire. */
export const NO_SUBJECT: Owner = { id: 'shared' };

/** JSON would turn NaN into null, and a client might read null as no risk. */
function requireFinite(_key: string, value: unknown): unknown {
  if (typeof value !== 'number' || Number.isFinite(value)) return value;
  throw new Problem(
    'unprocessable',
    'forecast_not_finite',
    'The model gives no finite forecast on this series. Check its data quality, or choose another model or a shorter horizon.',
  );
}

export function readAnswer(store: Store, { owner, key }: AnswerAddress): Promise<string | undefined> {
  return store.getDocument({ owner, collection: 'results', id: key });
}

/**
 * Computes an answer and stores it, unless it is stored already. When the data cannot give one, the reason is stored
 * and thrown, so that a client who polls queues no further job.
 */
export async function keepAnswer(
  store: Store,
  address: AnswerAddress,
  compute: () => Promise<object>,
): Promise<void> {
  if (await readAnswer(store, address)) return;
  const save = (document: Stored<object>): Promise<void> =>
    store.cacheDocument(
      { owner: address.owner, collection: 'results', id: address.key },
      JSON.stringify(document, requireFinite),
      LIFE_SECONDS.result,
    );
  try {
    await save(await compute());
  } catch (error) {
    if (error instanceof Problem && error.kind === 'unprocessable') await save({ refusal: error.toJSON() });
    throw error;
  }
}
