import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { acknowledge } from '../client/corrections.js';
import type { Series } from '../client/replies.js';
import { useMayWrite } from '../client/session.js';
import { useAction } from '../client/use-action.js';
import { day } from '../format.js';
import { Field } from '../widgets/fields.js';
import { Failure } from '../widgets/notice.js';

interface Props {
  series: Series;
  warning: { code: string; date?: string };
}

/** Marks a finding as looked into, with a note. It is not offered for a warning that is no finding about a day. */
export function Acknowledge({ series: { symbol, quality }, warning }: Props): VNode | null {
  const [note, setNote] = useState<string | undefined>(undefined);
  const saving = useAction();
  const finding = quality.find(({ code, date }) => code === warning.code && date === warning.date);
  if (!useMayWrite() || !finding || finding.acknowledged) return null;
  const { code, date } = finding;
  if (note === undefined) {
    return (
      <button type="button" class="link" onClick={() => setNote('')}>
        Acknowledge…
      </button>
    );
  }
  const submit = (event: Event): void => {
    event.preventDefault();
    saving.run(() =>
      acknowledge(symbol, { code, date, note: note.trim() || undefined }).then(() => setNote(undefined)),
    );
  };
  return (
    <form class="controls inline-form" onSubmit={submit}>
      <Field label={`What you found about ${day(date)} (no number changes)`}>
        <input
          type="text"
          maxLength={200}
          placeholder="Such as: real news, not a split"
          value={note}
          onInput={(event) => setNote(event.currentTarget.value)}
        />
      </Field>
      <button disabled={saving.busy}>Acknowledge</button>
      <button type="button" class="quiet" onClick={() => setNote(undefined)}>
        Cancel
      </button>
      {saving.error && <Failure error={saving.error} />}
    </form>
  );
}
