import { useState } from 'preact/hooks';
import { asApiError, type ApiError } from './http.js';
import { writes } from './session.js';

export interface Action {
  busy: boolean;
  done?: boolean;
  error?: ApiError;
  run: (work: () => Promise<unknown>) => void;
}

/** A write that the user sets off: whether it is under way, and why it failed. */
export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, 'run'>>({ busy: false });
  const run: Action['run'] = (work) => {
    if (state.busy) return;
    setState({ busy: true });
    work()
      .finally(() => writes.set(writes.value + 1))
      .then(
        () => setState({ busy: false, done: true }),
        (error: unknown) => setState({ busy: false, error: asApiError(error) }),
      );
  };
  return { ...state, run };
}
