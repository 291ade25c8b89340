import type { VNode } from 'preact';
import { portfolioSubject, subjectPath } from '../client/subject.js';
import { useResource } from '../client/use-resource.js';
import { amount, day, exactPercent, signedAmount } from '../format.js';
import { adjust } from '../shell/location.js';
import { Card, Facts } from '../widgets/card.js';
import { Field } from '../widgets/fields.js';
import { Loaded } from '../widgets/loaded.js';
import { ManyWarnings } from '../widgets/many-warnings.js';
import { Table } from '../widgets/table.js';
import { ShockCard } from './shock-card.js';
import { StaleNotice } from '../widgets/stale-notice.js';
import { StressOutcome, type Stress } from './stress-outcome.js';
import { missingOf, pollMsFor, type PortfolioView } from './view.js';

const REPLAY_ID = 'replay';

function replay(from: string, to: string): void {
  adjust({ from, to });
  document.getElementById(REPLAY_ID)?.scrollIntoView({ block: 'center' });
}

function Worst({ title, spells = [] }: { title: string; spells: Stress['worstDays'] }): VNode {
  return (
    <Table
      label={title}
      columns={[title, 'Profit']}
      rows={spells.map(({ from, to, profit }) => [
        <button class="link" onClick={() => replay(from, to)}>
          {from === to ? day(from) : `${day(from)} to ${day(to)}`}
        </button>,
        signedAmount(profit),
      ])}
    />
  );
}

function PastCard({ worst, portfolio, query }: PortfolioView & { worst: Stress }): VNode {
  const { stressed, worstDays, worstSpells } = worst;
  const dates = { from: query.get('from') ?? '', to: query.get('to') ?? '' };
  const isAsked = dates.from !== '' && dates.to !== '';
  const path = subjectPath(portfolioSubject(portfolio.name), '/stress', {
    ...dates,
    missing: missingOf(query),
  });
  const spell = useResource<Stress>(isAsked ? path : undefined, {
    version: `${portfolio.version} ${stressed?.varAmount}`,
  });
  const input = (name: 'from' | 'to', label: string): VNode => (
    <Field label={label}>
      <input
        type="date"
        value={dates[name]}
        onInput={(event) => adjust({ [name]: event.currentTarget.value })}
      />
    </Field>
  );
  return (
    <Card
      title="Past days"
      about="What today’s positions would have made. Choose one of the worst, or any dates, to see each position’s part."
    >
      {stressed && (
        <Facts
          facts={{
            'The worst 250 days': `${day(stressed.from)} to ${day(stressed.to)}`,
            [`Their 1-day ${exactPercent(stressed.confidence)} VaR`]: amount(stressed.varAmount),
            'Their expected shortfall': amount(stressed.esAmount),
          }}
        />
      )}
      <div class="columns">
        <Worst title="Worst days" spells={worstDays} />
        <Worst title="Worst spells of 10 days" spells={worstSpells} />
      </div>
      <div class="controls" id={REPLAY_ID}>
        {input('from', 'From')}
        {input('to', 'To')}
      </div>
      {isAsked && <StressOutcome portfolio={portfolio} resource={spell} known={worst} />}
    </Card>
  );
}

export function StressPage({ portfolio, query }: PortfolioView): VNode {
  const path = subjectPath(portfolioSubject(portfolio.name), '/stress', { missing: missingOf(query) });
  const worst = useResource<Stress>(path, {
    version: String(portfolio.version),
    pollMs: () => pollMsFor(portfolio.positions.length),
  });
  return (
    <>
      {worst.data && <StaleNotice {...worst.data} />}
      <ManyWarnings warnings={worst.data?.warnings ?? []} />
      <ShockCard portfolio={portfolio} query={query} known={worst.data} />
      <Loaded resource={worst} label="Replaying the history" height={320}>
        {(data) => <PastCard portfolio={portfolio} query={query} worst={data} />}
      </Loaded>
    </>
  );
}
