import type { VNode } from 'preact';
import { Field, Select, type Choices } from '../widgets/fields.js';
import { isBook, type Kind, type Reading } from './reading.js';
import { CALENDARS } from './markets.js';

const KINDS: Choices = [
  ['prices', 'Intraday prices of one series'],
  ['book', 'Intraday prices of many symbols'],
  ['daily', 'Daily rows'],
  ['daily-book', 'Daily rows of many symbols'],
];

/** Stands in the list of calendars for hours that the reader gives. */
export const OWN_HOURS = 'own';

interface Props {
  reading: Reading;
  exists: boolean;
  onChange: (changes: Partial<Reading>) => void;
}

/** Where a file's rows go. */
export function Destination({ reading: { kind, symbol, calendar }, exists, onChange }: Props): VNode {
  return (
    <div class="form-grid">
      {!isBook(kind) && (
        <Field label="Name of the series" hint={exists ? undefined : 'A new series.'}>
          <input
            type="text"
            value={symbol}
            maxLength={100}
            spellcheck={false}
            onInput={(event) => onChange({ symbol: event.currentTarget.value })}
          />
        </Field>
      )}
      {(isBook(kind) || !exists) && (
        <Select
          label="Market"
          hint={
            calendar === OWN_HOURS
              ? 'Give its hours below.'
              : `Check this guess: it sets the trading hours and holidays${isBook(kind) ? ' of each new series' : ''}.`
          }
          value={calendar}
          choices={[...CALENDARS, [OWN_HOURS, 'Another market…']]}
          onChange={(next) => onChange({ calendar: next })}
        />
      )}
      <Select
        label="The file holds"
        value={kind}
        choices={KINDS}
        onChange={(next) => onChange({ kind: next as Kind, hints: {} })}
      />
    </div>
  );
}
