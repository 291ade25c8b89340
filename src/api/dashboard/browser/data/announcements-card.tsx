import type { VNode } from 'preact';
import { configure } from '../client/corrections.js';
import { get } from '../client/http.js';
import { seriesPath } from '../client/paths.js';
import type { Series } from '../client/replies.js';
import { useMayWrite } from '../client/session.js';
import { count, day, exactPercent } from '../format.js';
import { SERIES_OPTIONS } from '../options.js';
import { Card } from '../widgets/card.js';
import { Field } from '../widgets/fields.js';
import { WriteButton } from '../widgets/write-button.js';
import { WriteForm, type FieldReader } from '../widgets/write-form.js';
import { entriesOf, listsOf, without, type Entry } from './announcements.js';

const TIMINGS = {
  'in-session': 'During the session',
  'before-open': 'Before the open',
  'after-close': 'After the close',
};

let lastEdit: Promise<unknown> = Promise.resolve();

/** The option is replaced whole, so each edit waits for the one before, and starts from what is stored then. */
function edit(symbol: string, change: (entries: Entry[]) => Entry[]): Promise<unknown> {
  const save = async (): Promise<unknown> => {
    const { options } = await get<Series>(seriesPath(symbol), new AbortController().signal);
    return configure(symbol, { announcements: listsOf(change(entriesOf(options.announcements))) });
  };
  return (lastEdit = lastEdit.then(save, save));
}

export function AnnouncementsCard({ series: { symbol, options } }: { series: Series }): VNode {
  const entries = entriesOf(options.announcements).sort((a, b) => b.date.localeCompare(a.date));
  const add = async (field: FieldReader): Promise<string> => {
    const common = {
      list: field('announcements'),
      timing: field('timing') as Entry['timing'],
      expectedMove: field('move') ? Number(`${Number(field('move'))}e-2`) : undefined,
    };
    const added = [...new Set(field('dates').match(/[^\s,;]+/g))].map((date) => ({ ...common, date }));
    await edit(symbol, (held) => [...without(held, added), ...added]);
    return `Added ${count(added.length, 'date')}.`;
  };
  return (
    <Card
      title={SERIES_OPTIONS.announcements.question}
      about="Days with scheduled news, such as earnings. Add past ones too: the forecast learns from them how much such days move."
    >
      {entries.length === 0 && <p class="muted">None is listed.</p>}
      <ul class="rows long">
        {entries.map((entry) => (
          <li key={`${entry.list} ${entry.date}`}>
            <div>
              <strong>{day(entry.date)}</strong> {entry.list}{' '}
              <span class="muted">
                {TIMINGS[entry.timing ?? 'in-session'].toLowerCase()}
                {entry.expectedMove && `, ±${exactPercent(entry.expectedMove)} expected`}
              </span>
            </div>
            <WriteButton write={() => edit(symbol, (held) => without(held, [entry]))}>Remove</WriteButton>
          </li>
        ))}
      </ul>
      {useMayWrite() && (
        <WriteForm label="Add the dates" write={add}>
          <Field label="Kind of news">
            <input type="text" name="announcements" placeholder="Such as earnings" maxLength={50} required />
          </Field>
          <Field label="Dates">
            <input type="text" name="dates" placeholder="Such as 2024-05-02, 2024-08-01" required />
          </Field>
          <Field label="When it comes">
            <select name="timing">
              {Object.entries(TIMINGS).map(([timing, text]) => (
                <option value={timing}>{text}</option>
              ))}
            </select>
          </Field>
          <Field label="Expected move in %, if known">
            <input type="number" name="move" step="any" min={0.01} max={99} />
          </Field>
        </WriteForm>
      )}
    </Card>
  );
}
