import type { VNode } from 'preact';
import { send } from '../client/http.js';
import type { Job } from '../client/replies.js';
import { subjectPath, type Subject } from '../client/subject.js';
import { useAction } from '../client/use-action.js';
import { VIEW_OPTIONS } from '../options.js';
import { choicesOf, CONFIDENCES, HORIZONS, withChoice } from '../series/question.js';
import { adjust, place } from '../shell/location.js';
import { RemedyScope } from '../widgets/advice.js';
import { Chips, Field, Select, type Choices } from '../widgets/fields.js';
import { Failure } from '../widgets/notice.js';
import { NO_MODELS, readSettings, requestOf } from './request.js';

const SCHEMES: Choices = [
  ['rolling', 'Rolling'],
  ['expanding', 'Expanding'],
  ['fixed', 'Fixed'],
];
const REFITS: Choices = [
  ['1', 'Every day'],
  ['5', 'Every 5 days'],
  ['21', 'Every 21 days'],
  ['63', 'Every 63 days'],
];
const SIDES: Choices = [
  ['long', 'Long'],
  ['short', 'Short'],
];

/** The models that a subject can be tested with. */
export interface Catalogue {
  defaultModel: string;
  models: readonly { id: string; summary?: string }[];
}

interface Props {
  subject: Subject;
  catalogue: Catalogue;
  query: URLSearchParams;
}

export function BacktestForm({ subject, catalogue, query }: Props): VNode {
  const settings = readSettings(query, catalogue.defaultModel);
  const starting = useAction();
  const setting = (
    name: 'side' | 'drift' | 'scheme' | 'refitEvery',
  ): { value: string; onChange: (value: string) => void } => ({
    value: settings[name],
    onChange: (value) => adjust({ [name]: value }),
  });
  const start = async (): Promise<void> => {
    const { steps } = place.value;
    const request = requestOf(readSettings(place.value.query, catalogue.defaultModel), subject.kind);
    const job = await send<Job>('POST', subjectPath(subject, '/backtests'), request);
    if (place.value.steps.join() === steps.join()) adjust({ job: job.id });
  };
  const submit = (event: Event): void => {
    event.preventDefault();
    starting.run(start);
  };
  const input = (name: 'from' | 'to' | 'window', hint: string): VNode => (
    <Field label={VIEW_OPTIONS[name].question} hint={hint}>
      <input
        type={name === 'window' ? 'number' : 'date'}
        value={settings[name]}
        onInput={(event) => adjust({ [name]: event.currentTarget.value })}
      />
    </Field>
  );

  return (
    <form class="stack" onSubmit={submit}>
      <Chips
        label={VIEW_OPTIONS.models.question}
        hint={`With none chosen, ${catalogue.defaultModel} meets the usual benchmarks.`}
        choices={catalogue.models.map(({ id }) => [id, id])}
        titleOf={(chosen) => catalogue.models.find(({ id }) => id === chosen)?.summary}
        values={settings.models}
        onChange={(models) => adjust({ models: models.length > 0 ? models : NO_MODELS })}
      />
      <Chips
        label="Horizons"
        choices={choicesOf(HORIZONS, settings.horizons)}
        values={settings.horizons.map(String)}
        onChange={(horizons) => adjust({ horizons: horizons.length > 0 ? horizons : settings.horizons })}
      />
      <div class="form-grid four">
        <Select
          label="Confidence"
          {...withChoice(CONFIDENCES, settings.confidence)}
          onChange={(confidence) => adjust({ confidence })}
        />
        {subject.kind === 'series' && (
          <>
            <Select label="Position" choices={SIDES} {...setting('side')} />
            <Select
              label={VIEW_OPTIONS.drift.question}
              choices={VIEW_OPTIONS.drift.choices}
              {...setting('drift')}
            />
          </>
        )}
        <Select label="Window of the fit" choices={SCHEMES} {...setting('scheme')} />
        {input('from', 'The day of the first forecast. If empty, up to 1,000 days back.')}
        {input('to', 'The day of the last. If empty, the latest with an outcome.')}
        {input('window', 'If empty, up to 1,260.')}
        {settings.scheme !== 'fixed' && (
          <Select label={VIEW_OPTIONS.refitEvery.question} choices={REFITS} {...setting('refitEvery')} />
        )}
      </div>
      <RemedyScope options={['from', 'to', 'missing']} set={(option, value) => adjust({ [option]: value })}>
        {starting.error && <Failure error={starting.error} />}
      </RemedyScope>
      <div class="actions">
        <button class="primary" disabled={starting.busy}>
          {starting.busy ? 'Starting…' : 'Run the backtest'}
        </button>
      </div>
    </form>
  );
}
