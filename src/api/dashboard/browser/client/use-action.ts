import { useState } from 'preact/hooks';
import { asApiError, type ApiError } from './http.js';

export interface Action {
  busy: boolean;
  done?: boolean;
  error?: ApiError;
  run: (work: () => Promise<void>) => void;
}

/** A write that the user sets off: whether it is under way, and why it failed. */
export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, 'run'>>({ busy: false });
  const run: Action['run'] = (work) => {
    if (state.busy) return;
    setState({ busy: true });
    work().then(
      () => setState({ busy: false, done: true }),
      (error: unknown) => setState({ busy: false, error: asApiError(error) }),
    );
  };
  return { ...state, run };
}
