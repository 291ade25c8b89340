import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { send } from '../client/http.js';
import { seriesPath } from '../client/paths.js';
import type { Job, Reply, Series } from '../client/replies.js';
import { useAction } from '../client/use-action.js';
import { choicesOf, CONFIDENCES, HORIZONS } from '../series/question.js';
import { adjust } from '../shell/location.js';
import { Field, Select, type Choices } from '../widgets/fields.js';
import { Failure } from '../widgets/notice.js';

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
const DEFAULTS = {
  horizon: '1',
  confidence: '0.99',
  side: 'long',
  scheme: 'rolling',
  refitEvery: '21',
  from: '',
  to: '',
};
/** Supervisors judge VaR at 99% and expected shortfall at 97.5%, so both are always tested. */
const USUAL_CONFIDENCES = [0.99, 0.975];

interface Props {
  series: Series;
  catalogue: Reply<'listModels'>;
  query: URLSearchParams;
}

export function BacktestForm({ series, catalogue, query }: Props): VNode {
  const asked = query.get('model') ?? catalogue.defaultModel;
  const [models, setModels] = useState(
    asked === catalogue.defaultModel ? [] : [asked, catalogue.defaultModel],
  );
  const starting = useAction();
  const setting = (name: keyof typeof DEFAULTS): { value: string; onChange: (value: string) => void } => ({
    value: query.get(name) ?? DEFAULTS[name],
    onChange: (value) => adjust({ [name]: value }),
  });
  const start = async (): Promise<void> => {
    const job = await send<Job>('POST', seriesPath(series.symbol, '/backtests'), {
      models: models.length > 0 ? models : undefined,
      horizons: [Number(setting('horizon').value)],
      confidences: [...new Set([Number(setting('confidence').value), ...USUAL_CONFIDENCES])],
      side: setting('side').value,
      scheme: setting('scheme').value,
      refitEvery: Number(setting('refitEvery').value),
      from: setting('from').value || undefined,
      to: setting('to').value || undefined,
      // The report page does not show them, and they take most of the time.
      varianceDensities: false,
    });
    adjust({ job: job.id });
  };
  const submit = (event: Event): void => {
    event.preventDefault();
    starting.run(start);
  };
  const dateField = (name: 'from' | 'to', label: string, hint: string): VNode => (
    <Field label={label} hint={hint}>
      <input
        type="date"
        defaultValue={setting(name).value}
        min={series.span.firstDate ?? undefined}
        max={series.span.lastFinalDate ?? undefined}
        onChange={(event) => setting(name).onChange(event.currentTarget.value)}
      />
    </Field>
  );

  return (
    <form class="stack" onSubmit={submit}>
      <fieldset class="chips">
        <legend>Models</legend>
        {catalogue.models.map(({ id, summary }) => (
          <label key={id} title={summary}>
            <input
              type="checkbox"
              checked={models.includes(id)}
              onChange={() =>
                setModels(models.includes(id) ? models.filter((each) => each !== id) : [...models, id])
              }
            />
            {id}
          </label>
        ))}
        <small>With none chosen, {catalogue.defaultModel} meets the usual benchmarks.</small>
      </fieldset>
      <div class="form-grid four">
        <Select label="Horizon" choices={choicesOf(HORIZONS, [])} {...setting('horizon')} />
        <Select label="Confidence" choices={choicesOf(CONFIDENCES, [])} {...setting('confidence')} />
        <Select label="Position" choices={SIDES} {...setting('side')} />
        <Select label="Window of the fit" choices={SCHEMES} {...setting('scheme')} />
        {dateField('from', 'From', 'If empty, up to 1,000 days back.')}
        {dateField('to', 'To', 'If empty, the latest day.')}
        {setting('scheme').value !== 'fixed' && (
          <Select label="Fit again" choices={REFITS} {...setting('refitEvery')} />
        )}
      </div>
      {starting.error && <Failure error={starting.error} />}
      <div class="actions">
        <button class="primary" disabled={starting.busy}>
          {starting.busy ? 'Starting…' : 'Run the backtest'}
        </button>
      </div>
    </form>
  );
}
