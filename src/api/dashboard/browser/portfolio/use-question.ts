import { useState } from 'preact/hooks';
import { asApiError, type ApiError } from '../client/http.js';

interface Asking<Question> {
  question?: Question;
  /** Why the form could not be read. */
  error?: ApiError;
  submit: (event: Event) => void;
  /** Called at each edit, so that no answer stands under a form that asks something else. */
  withdraw: () => void;
}

/** What a form asked when it was last submitted. `read` may throw. */
export function useQuestion<Question>(read: () => Question): Asking<Question> {
  const [state, setState] = useState<Pick<Asking<Question>, 'question' | 'error'>>({});
  const submit = (event: Event): void => {
    event.preventDefault();
    try {
      setState({ question: read() });
    } catch (error) {
      setState({ error: asApiError(error) });
    }
  };
  return { ...state, submit, withdraw: () => setState({}) };
}
