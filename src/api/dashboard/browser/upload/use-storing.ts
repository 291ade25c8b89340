import { useEffect, useState } from 'preact/hooks';
import { useAction, type Action } from '../client/use-action.js';
import type { Receipt } from './reading.js';
import { holdsSurprise } from './receipts.js';
import type { Trial } from './use-trial.js';

interface Storing extends Pick<Action, 'busy' | 'error'> {
  /** Why the last click stored nothing. */
  held?: string;
  ask: () => void;
}

/**
 * A click on Store can be what ends the typing in a field, and so starts a new trial. The click then waits for that
 * trial, and stores the file unless it shows something that the reader has not seen. `lacking` names what must come first.
 */
export function useStoring(trial: Trial, lacking: string | undefined, store: () => Promise<void>): Storing {
  const { busy, error, run } = useAction();
  const [asked, setAsked] = useState<{ seen?: Receipt } | undefined>(undefined);
  const [held, setHeld] = useState<string | undefined>(undefined);
  const { receipt, pending } = trial;
  useEffect(() => {
    if (!asked) return setHeld((reason) => (pending ? undefined : reason));
    if (pending) return;
    setAsked(undefined);
    if (lacking ?? !receipt) setHeld(lacking ?? 'The file cannot be read like this: see above.');
    else if (receipt && holdsSurprise(receipt, asked.seen))
      setHeld('The file now reads differently. Check it, and store it if it is right.');
    else run(store);
  }, [asked, pending]);
  const ask = (): void => {
    setHeld(undefined);
    setAsked({ seen: receipt });
  };
  return { busy: busy || asked !== undefined, error, held, ask };
}
