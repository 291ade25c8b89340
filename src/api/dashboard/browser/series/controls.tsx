import type { VNode } from 'preact';
import type { Catalogue } from '../backtest/backtest-form.js';
import { fixed } from '../format.js';
import { VIEW_OPTIONS } from '../options.js';
import { adjust } from '../shell/location.js';
import { Select, TextField } from '../widgets/fields.js';
import { Notice } from '../widgets/notice.js';
import { CONFIDENCES, HORIZONS, misreadings, withChoice, type Question } from './question.js';

interface Props {
  question: Question;
  query: URLSearchParams;
  catalogue?: Catalogue;
  /** A portfolio has positions of its own. */
  hasPosition?: boolean;
}

export function PositionField({ query }: Pick<Props, 'query'>): VNode {
  return (
    <TextField
      label="Position (minus for short)"
      value={query.get('position') ?? ''}
      placeholder={`Such as ${fixed(1e6)}`}
      onChange={(position) => adjust({ position })}
    />
  );
}

export function Misreadings({ query }: Pick<Props, 'query'>): VNode {
  return (
    <>
      {misreadings(query).map(([name, advice]) => (
        <Notice level="fail" title={`The ${name} was not understood`}>
          {advice} No VaR is shown until then.
        </Notice>
      ))}
    </>
  );
}

export function Controls({ question, query, catalogue, hasPosition = true }: Props): VNode {
  const { defaultModel = '', models = [] } = catalogue ?? {};
  const { horizon, confidence } = question;
  return (
    <>
      <div class="controls">
        <Select
          label="Model"
          value={question.model ?? defaultModel}
          choices={models.map(({ id }) => [id, id === defaultModel ? `${id} (default)` : id])}
          onChange={(model) => adjust({ model })}
        />
        <Select
          label="Horizon"
          {...withChoice(HORIZONS, horizon)}
          onChange={(next) => adjust({ horizon: next })}
        />
        <Select
          label="Confidence"
          {...withChoice(CONFIDENCES, confidence)}
          onChange={(next) => adjust({ confidence: next })}
        />
        {hasPosition && <PositionField query={query} />}
        <Select
          label={VIEW_OPTIONS.drift.question}
          value={question.drift ?? 'fitted'}
          choices={VIEW_OPTIONS.drift.choices}
          onChange={(drift) => adjust({ drift: drift === 'fitted' ? '' : drift })}
        />
      </div>
      <Misreadings query={query} />
    </>
  );
}
