import type { VNode } from 'preact';
import { configure } from '../client/corrections.js';
import type { Series } from '../client/replies.js';
import { useMayWrite } from '../client/session.js';
import { SERIES_OPTIONS } from '../options.js';
import { CALENDARS } from '../upload/markets.js';
import { Card, Facts } from '../widgets/card.js';
import { Field, type Choices } from '../widgets/fields.js';
import { WriteForm, type FieldReader } from '../widgets/write-form.js';
import { editedOptions, settingTexts } from './settings.js';

const RETURNS: Choices = [
  ['close-to-close', 'Close to close'],
  ['open-to-close', 'Open to close'],
];
const LABELS: Record<string, { question: string }> = { ...SERIES_OPTIONS, returns: { question: 'Returns' } };

export function SettingsCard({ series: { symbol, options } }: { series: Series }): VNode {
  const texts = settingTexts(options);
  const save = async (field: FieldReader): Promise<string> => {
    const edited = editedOptions(options, field);
    if (Object.keys(edited).length === 0) return 'Nothing was changed.';
    await configure(symbol, edited);
    return 'Saved.';
  };
  // A field is made anew when its stored value changes, as after an undo.
  const list = (name: string, choices: Choices): VNode => (
    <Field key={name + texts[name]} label={LABELS[name].question}>
      <select name={name} aria-label={LABELS[name].question}>
        {choices.map(([value, text]) => (
          <option
            value={value}
            ref={(option) => void option?.toggleAttribute('selected', value === texts[name])}
          >
            {text}
          </option>
        ))}
      </select>
    </Field>
  );
  const text = (name: string, example?: string): VNode => (
    <Field key={name + texts[name]} label={LABELS[name].question} hint={example && `Such as ${example}`}>
      <input type="text" name={name} defaultValue={texts[name]} spellcheck={false} autocomplete="off" />
    </Field>
  );
  const shown = Object.entries(texts).map(
    ([name, value]) => [LABELS[name].question, value || undefined] as const,
  );
  return (
    <Card title="Settings" about="A change measures every day again from the stored prices.">
      {useMayWrite() ? (
        <WriteForm label="Save the settings" write={save}>
          {list('calendar', options.calendar ? CALENDARS : [['', 'Own hours'], ...CALENDARS])}
          {list('returns', RETURNS)}
          {text('samplingMinutes')}
          {text('jumpConfidence')}
          {text('holidays', '2024-05-01, 2024-12-24')}
          {text('earlyCloses', '2024-07-03 13:00')}
        </WriteForm>
      ) : (
        <Facts facts={Object.fromEntries(shown)} />
      )}
    </Card>
  );
}
