import type { ComponentChildren, VNode } from 'preact';
import { useMayWrite } from '../client/session.js';
import { useAction } from '../client/use-action.js';
import { Failure } from './notice.js';

interface Props {
  write: () => Promise<unknown>;
  /** Stands in the button's place once the write is stored. */
  done?: string;
  children: ComponentChildren;
}

/** A link that changes something. A read-only key does not see it. Give it a `key` that names what it changes. */
export function WriteButton({ write, done = 'Saved.', children }: Props): VNode | null {
  const saving = useAction();
  if (!useMayWrite()) return null;
  if (saving.done) return <span role="status">{done}</span>;
  return (
    <>
      <button type="button" class="link" disabled={saving.busy} onClick={() => saving.run(write)}>
        {children}
      </button>
      {saving.error && <Failure error={saving.error} />}
    </>
  );
}
