import type { VNode } from 'preact';
import { TextField } from '../widgets/fields.js';
import { ZONES } from './hints.js';

export interface Hours {
  timezone: string;
  sessions: string;
}

/** The hours of a market without a preset. They go with the file, and are stored only when it is. */
export function OwnHours({ hours, onChange }: { hours: Hours; onChange: (hours: Hours) => void }): VNode {
  return (
    <div class="form-grid">
      <TextField
        label="Time zone of the market"
        placeholder="Such as Europe/Paris"
        suggestions={ZONES}
        value={hours.timezone}
        onChange={(timezone) => onChange({ ...hours, timezone })}
      />
      <TextField
        label="Local hours, Monday to Friday"
        placeholder="Such as 09:00-11:30, 13:00-15:00"
        value={hours.sessions}
        onChange={(sessions) => onChange({ ...hours, sessions })}
      />
    </div>
  );
}
