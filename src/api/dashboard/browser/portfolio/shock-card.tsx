import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { ApiError } from '../client/http.js';
import { portfolioSubject, subjectPath } from '../client/subject.js';
import { useResource } from '../client/use-resource.js';
import { Card } from '../widgets/card.js';
import { Field, Select, type Choices } from '../widgets/fields.js';
import { Failure } from '../widgets/notice.js';
import { SYMBOL_LIST, SymbolList } from './position-rows.js';
import { StressOutcome, type Stress } from './stress-outcome.js';
import { useQuestion } from './use-question.js';
import { missingOf, type PortfolioView } from './view.js';

const OTHERS: Choices = [
  ['expected', 'Move as expected'],
  ['fixed', 'Stay still'],
];
const NO_SHOCK = { symbol: '', move: '' };

function shocksOf(rows: readonly (typeof NO_SHOCK)[]): Record<string, number> {
  const given = rows.filter(({ symbol }) => symbol !== '');
  const shocks = Object.fromEntries(given.map(({ symbol, move }) => [symbol, Number(move) / 100]));
  if (Object.keys(shocks).length < given.length)
    throw new ApiError('invalid_value', 'A series has two shocks. Clear one of them.', 400);
  return shocks;
}

export function ShockCard({ portfolio, query, known }: PortfolioView & { known?: Stress }): VNode {
  const [rows, setRows] = useState([NO_SHOCK]);
  const [others, setOthers] = useState('expected');
  const shocks = useQuestion(() => shocksOf(rows));
  const resource = useResource<Stress>(
    shocks.question && subjectPath(portfolioSubject(portfolio.name), '/stress'),
    {
      version: `${portfolio.version} ${known?.asOf}`,
      question: { shocks: shocks.question, others, missing: missingOf(query) },
    },
  );
  const change = (at: number, changes: Partial<typeof NO_SHOCK>): void => {
    setRows(rows.with(at, { ...rows[at], ...changes }));
    shocks.withdraw();
  };
  return (
    <Card title="Shocks" about="The profit if some prices move as you say. The series need not be held.">
      <form class="stack" onSubmit={shocks.submit}>
        {rows.map(({ symbol, move }, at) => (
          <div class="controls">
            <Field label="Series">
              <input
                type="text"
                list={SYMBOL_LIST}
                required={at === 0 || move !== ''}
                value={symbol}
                onInput={(event) => change(at, { symbol: event.currentTarget.value })}
              />
            </Field>
            <Field label="Move, %">
              <input
                type="number"
                step="any"
                min={-99.99}
                placeholder="Such as -10"
                required={symbol !== ''}
                onInput={(event) => change(at, { move: event.currentTarget.value })}
              />
            </Field>
            {at === 0 && (
              <Select label="The other series" choices={OTHERS} value={others} onChange={setOthers} />
            )}
          </div>
        ))}
        <SymbolList />
        {shocks.error && <Failure error={shocks.error} />}
        <div class="actions">
          <button class="primary">Show the profit</button>
          <button type="button" class="quiet" onClick={() => setRows([...rows, NO_SHOCK])}>
            Add a shock
          </button>
        </div>
      </form>
      {shocks.question && <StressOutcome portfolio={portfolio} resource={resource} known={known} />}
    </Card>
  );
}
