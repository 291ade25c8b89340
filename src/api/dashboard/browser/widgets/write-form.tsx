import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useAction } from '../client/use-action.js';
import { Failure } from './notice.js';

/** The text in one of a form's fields, by its name. */
export type FieldReader = (name: string) => string;

interface Props {
  /** On its button. */
  label: string;
  /** Gives the sentence that says what was done, or nothing if the reader drew back. */
  write: (field: FieldReader) => Promise<string | undefined>;
  children: ComponentChildren;
}

/** A form of named fields that stores something, and says how that went. */
export function WriteForm({ label, write, children }: Props): VNode {
  const saving = useAction();
  const [outcome, setOutcome] = useState<string | undefined>(undefined);
  const submit = (event: Event): void => {
    event.preventDefault();
    const fields = new FormData(event.currentTarget as HTMLFormElement);
    setOutcome(undefined);
    saving.run(async () => setOutcome(await write((name) => ((fields.get(name) ?? '') as string).trim())));
  };
  return (
    <form class="stack" onSubmit={submit} onInput={() => setOutcome(undefined)}>
      <div class="form-grid">{children}</div>
      {saving.error && <Failure error={saving.error} />}
      <div class="actions">
        <button disabled={saving.busy}>{label}</button>
        <span role="status">{outcome}</span>
      </div>
    </form>
  );
}
