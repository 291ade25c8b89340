// The form that asks how a file is to be read.
import type { VNode } from 'preact';
import { Select, TextField } from '../widgets/fields.js';
import { HINTS } from './questions.js';
import { isBook, type Kind } from './reading.js';

export function hintsFor(kind: Kind): string[] {
  const family = kind.startsWith('daily') ? 'daily' : 'intraday';
  return Object.keys(HINTS).filter(
    (name) =>
      (HINTS[name].only ?? family) === family &&
      !(isBook(kind) && (name === 'fileSymbol' || name === 'firstDate')),
  );
}

export const ZONES = ['UTC', ...Intl.supportedValuesOf('timeZone').filter((zone) => zone !== 'UTC')];

interface Props {
  names: string[];
  hints: Record<string, string>;
  onChange: (hints: Record<string, string>) => void;
}

export function HintFields({ names, hints, onChange }: Props): VNode {
  return (
    <div class="form-grid">
      {names.map((name) => {
        const { question, choices, example } = HINTS[name];
        const field = {
          label: question,
          value: hints[name] ?? '',
          onChange: (value: string): void => onChange({ ...hints, [name]: value }),
        };
        return choices ? (
          <Select key={name} {...field} choices={[['', 'Not set'], ...choices]} />
        ) : (
          <TextField
            key={name}
            {...field}
            placeholder={example && `Such as ${example}`}
            suggestions={name === 'timezone' ? ZONES : undefined}
          />
        );
      })}
    </div>
  );
}
