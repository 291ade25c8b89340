import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { ApiError, send } from '../client/http.js';
import { seriesPath } from '../client/paths.js';
import { useAction } from '../client/use-action.js';
import { Select, TextField, type Choices } from '../widgets/fields.js';
import { Failure } from '../widgets/notice.js';
import { ZONES } from './hints.js';

const SAMPLINGS: Choices = [
  ['5', '5 minutes or less'],
  ...[10, 15, 30, 60].map((minutes) => [String(minutes), `${minutes} minutes`] as const),
];

const HOURS = /^\d?\d:\d\d *[-–] *\d?\d:\d\d( *, *\d?\d:\d\d *[-–] *\d?\d:\d\d)*$/;

/** "09:00-11:30, 13:00-15:00". The service checks the times. */
function readSessions(text: string): { open: string; close: string }[] {
  return text.split(',').map((session) => {
    const [open, close] = session.split(/[-–]/).map((time) => time.trim().padStart(5, '0'));
    return { open, close };
  });
}

interface Props {
  symbol: string;
  /** It was made here, and its hours can still be corrected. */
  exists: boolean;
  onEdited: () => void;
  onSaved: () => void;
}

/** A dry run can only use a preset or a series that exists, so hours of one's own make the series first. */
export function OwnHours({ symbol, exists, onEdited, onSaved }: Props): VNode {
  const [timezone, setTimezone] = useState('');
  const [hours, setHours] = useState('');
  const [sampling, setSampling] = useState('5');
  const creating = useAction();
  const create = async (): Promise<void> => {
    const missing =
      timezone === ''
        ? "Give the market's time zone."
        : !HOURS.test(hours) && 'Write the hours like 09:00-17:30, or 09:00-11:30, 13:00-15:00 with a break.';
    if (missing) throw new ApiError('hours_needed', missing);
    await send('PUT', seriesPath(symbol), {
      timezone,
      sessions: readSessions(hours),
      samplingMinutes: Number(sampling),
    });
    onSaved();
  };
  return (
    <>
      <div class="form-grid" onInput={onEdited}>
        <TextField
          label="Time zone of the market"
          placeholder="Such as Europe/Paris"
          suggestions={ZONES}
          value={timezone}
          onChange={setTimezone}
        />
        <TextField
          label="Local hours, Monday to Friday"
          placeholder="Such as 09:00-11:30, 13:00-15:00"
          value={hours}
          onChange={setHours}
        />
        <Select label="Time between prices" choices={SAMPLINGS} value={sampling} onChange={setSampling} />
      </div>
      {creating.error && <Failure error={creating.error} />}
      <div class="actions">
        <button disabled={creating.busy || symbol === ''} onClick={() => creating.run(create)}>
          {exists ? 'Change the hours' : 'Create the series with these hours'}
        </button>
      </div>
    </>
  );
}
