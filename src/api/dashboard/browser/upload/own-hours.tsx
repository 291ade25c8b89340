import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { send } from '../client/http.js';
import { seriesPath } from '../client/paths.js';
import { useAction } from '../client/use-action.js';
import { Select, TextField, type Choices } from '../widgets/fields.js';
import { Failure } from '../widgets/notice.js';
import { ZONES } from './hints.js';

const SAMPLINGS: Choices = [
  ['5', '5 minutes or less'],
  ...[10, 15, 30, 60].map((minutes) => [String(minutes), `${minutes} minutes`] as const),
];

/** "09:00-11:30, 13:00-15:00". The service checks the times. */
function readSessions(text: string): { open: string; close: string }[] {
  return text.split(',').map((session) => {
    const [open, close = ''] = session.split(/[-–]/).map((time) => time.trim());
    return { open, close };
  });
}

/** A dry run can only use a preset or a series that exists, so hours of one's own make the series first. */
export function OwnHours({ symbol, onCreated }: { symbol: string; onCreated: () => void }): VNode {
  const [timezone, setTimezone] = useState('');
  const [hours, setHours] = useState('');
  const [sampling, setSampling] = useState('5');
  const creating = useAction();
  const create = async (): Promise<void> => {
    await send('PUT', seriesPath(symbol), {
      timezone,
      sessions: readSessions(hours),
      samplingMinutes: Number(sampling),
    });
    onCreated();
  };
  return (
    <>
      <div class="form-grid">
        <TextField
          label="Time zone of the market"
          placeholder="Such as Europe/Paris"
          suggestions={ZONES}
          value={timezone}
          onChange={setTimezone}
        />
        <TextField
          label="Local hours, Monday to Friday"
          placeholder="09:00-11:30, 13:00-15:00"
          value={hours}
          onChange={setHours}
        />
        <Select label="Time between prices" choices={SAMPLINGS} value={sampling} onChange={setSampling} />
      </div>
      {creating.error && <Failure error={creating.error} />}
      <div class="actions">
        <button disabled={creating.busy || symbol === ''} onClick={() => creating.run(create)}>
          Create the series with these hours
        </button>
      </div>
    </>
  );
}
