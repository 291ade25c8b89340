import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { get, send } from '../client/http.js';
import type { Portfolio } from '../client/replies.js';
import { useMayWrite } from '../client/session.js';
import { portfolioSubject, subjectPath } from '../client/subject.js';
import { amount } from '../format.js';
import { CONFIDENCES, HORIZONS, withChoice } from '../series/question.js';
import { Card } from '../widgets/card.js';
import { Field, Select, type Choices } from '../widgets/fields.js';
import { WriteButton } from '../widgets/write-button.js';
import { WriteForm, type FieldReader } from '../widgets/write-form.js';
import { readAmount } from './drafts.js';
import { limitName } from './limits-card.js';

type Limit = Portfolio['limits'][number];

const MEASURES: Choices = [
  ['var', 'VaR'],
  ['es', 'Expected shortfall'],
  ['loss', 'The day’s loss'],
];

/** The API takes the list whole, so it is read afresh first. `next` takes the place of the limits named like `limit`. */
async function replaceLimit(name: string, limit: Limit, next: Limit[]): Promise<void> {
  const subject = portfolioSubject(name);
  const { limits } = await get<Portfolio>(subjectPath(subject), new AbortController().signal);
  const others = limits.filter(
    (each) => limitName(each) !== limitName(limit) || (next.length === 0 && each.amount !== limit.amount),
  );
  await send('PUT', subjectPath(subject, '/limits'), { limits: [...others, ...next] });
}

export function LimitsForm({
  portfolio: { name, limits, positions, cash, baseCurrency },
}: {
  portfolio: Portfolio;
}): VNode {
  const [measure, setMeasure] = useState<Limit['measure']>('var');
  const [group, setGroup] = useState('');
  const [confidence, setConfidence] = useState(0.99);
  const [horizon, setHorizon] = useState(1);
  const groups = [...new Set([...positions, ...cash].flatMap((row) => row.group ?? []))];
  const set = async (field: FieldReader): Promise<string> => {
    const limit = {
      measure,
      amount: readAmount(field('amount'), 'The amount'),
      group: group || undefined,
      ...(measure !== 'loss' && { confidence, horizon }),
    };
    await replaceLimit(name, limit, [limit]);
    return 'Saved.';
  };
  return (
    <Card
      title="Limits"
      about="They are reported, and stop nothing. A new limit replaces any on the same figure."
    >
      {limits.length === 0 && <p class="muted">This portfolio has no limits.</p>}
      <ul class="rows">
        {limits.map((limit) => (
          <li key={JSON.stringify(limit)}>
            <span>{limitName(limit)}</span>
            <strong>{amount(limit.amount)}</strong>
            <WriteButton write={() => replaceLimit(name, limit, [])}>Remove</WriteButton>
          </li>
        ))}
      </ul>
      {useMayWrite() && (
        <WriteForm label="Set the limit" write={set}>
          <Select
            label="Measure"
            choices={MEASURES}
            value={measure}
            onChange={(next) => setMeasure(next as Limit['measure'])}
          />
          <Field label={`Amount, ${baseCurrency}`}>
            <input type="text" name="amount" placeholder="Such as 50k" required />
          </Field>
          <Select
            label="Covers"
            choices={[['', 'All positions'], ...groups.map((each) => [each, each] as const)]}
            value={group}
            onChange={setGroup}
          />
          {measure !== 'loss' && (
            <>
              <Select
                label="Confidence"
                {...withChoice(CONFIDENCES, confidence)}
                onChange={(next) => setConfidence(Number(next))}
              />
              <Select
                label="Horizon"
                {...withChoice(HORIZONS, horizon)}
                onChange={(next) => setHorizon(Number(next))}
              />
            </>
          )}
        </WriteForm>
      )}
    </Card>
  );
}
