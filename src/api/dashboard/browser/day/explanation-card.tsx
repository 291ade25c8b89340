import type { VNode } from 'preact';
import type { Reply } from '../client/replies.js';
import { subjectPath, type Subject } from '../client/subject.js';
import { useResource } from '../client/use-resource.js';
import { amount, day, exactPercent, percent, signedAmount, signedPercent, titleOf } from '../format.js';
import { adjust } from '../shell/location.js';
import { BarTable } from '../widgets/bar-table.js';
import { Card } from '../widgets/card.js';
import { Field } from '../widgets/fields.js';
import { Loaded } from '../widgets/loaded.js';
import { ManyWarnings } from '../widgets/many-warnings.js';
import { StaleNotice } from '../widgets/stale-notice.js';
import { inPageTerms } from '../wording.js';

type Explanation = Omit<Reply<'explainVar'>, 'symbol' | 'dataVersion'>;

const nameOf = (cause: string): string => titleOf(cause.replace('-', ' '));

function Causes({ explanation, inMoney }: { explanation: Explanation; inMoney: boolean }): VNode {
  const { confidence, since, asOf, from, to, change, causes, warnings } = explanation;
  const level = (value: number): string => (inMoney ? amount(value) : percent(value));
  const step = (value: number): string =>
    inMoney ? signedAmount(value) : signedPercent(value, 3).replace('%', '\u00a0pp');
  return (
    <>
      <StaleNotice {...explanation} />
      <ManyWarnings warnings={warnings} />
      <p>
        The one-day {exactPercent(confidence)} VaR went from <strong>{level(from)}</strong> at the close of{' '}
        {day(since)} to <strong>{level(to)}</strong> at that of {day(asOf)}, a change of {step(change)}
        {!inMoney && ' (percentage points)'}.
      </p>
      {causes.length > 0 && (
        <div class="columns">
          <BarTable
            label="Causes"
            columns={['Cause', 'Change in the VaR']}
            rows={causes}
            size={(row) => row.change}
            adverse={1}
            cells={(row) => [nameOf(row.cause), step(row.change)]}
          />
          <ul class="checks">
            {causes.map(({ cause, detail, positions = [] }) => (
              <li>
                <strong>{nameOf(cause)}.</strong> {inPageTerms({ detail })}{' '}
                <small>{positions.map((each) => `${each.symbol} ${step(each.change)}`).join(', ')}</small>
              </li>
            ))}
          </ul>
        </div>
      )}
    </>
  );
}

export function ExplanationCard({
  subject,
  version,
  since,
}: {
  subject: Subject;
  version: string;
  since: string;
}): VNode {
  const resource = useResource<Explanation>(subjectPath(subject, '/explain', { since }), { version });
  return (
    <Card
      title="Why it moved"
      about="One thing is changed at a time, so the causes add up to the change."
      tools={
        <Field label="Since the close of">
          <input
            type="date"
            value={since}
            onChange={(event) => adjust({ since: event.currentTarget.value })}
          />
        </Field>
      }
    >
      <Loaded resource={resource}>
        {(data) => <Causes explanation={data} inMoney={subject.kind === 'portfolio'} />}
      </Loaded>
    </Card>
  );
}
