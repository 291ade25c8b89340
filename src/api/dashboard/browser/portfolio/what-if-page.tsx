import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { PortfolioRisk } from '../client/replies.js';
import { useResource } from '../client/use-resource.js';
import { amount, day, exactPercent, signedAmount } from '../format.js';
import { Controls } from '../series/controls.js';
import { misreadings, readQuestion } from '../series/question.js';
import { Card, Tile } from '../widgets/card.js';
import { Loaded } from '../widgets/loaded.js';
import { ManyWarnings } from '../widgets/many-warnings.js';
import { Failure } from '../widgets/notice.js';
import { ContributionsCard } from './contributions-card.js';
import { EMPTY_DRAFT, positionsOf } from './drafts.js';
import { LimitsCard } from './limits-card.js';
import { PORTFOLIO_CATALOGUE } from './models.js';
import { PositionRows } from './position-rows.js';
import { StaleNotice } from '../widgets/stale-notice.js';
import { useQuestion } from './use-question.js';
import { riskOptions, type PortfolioView } from './view.js';

function Outcome({ risk, ...view }: PortfolioView & { risk: PortfolioRisk }): VNode {
  const [result] = risk.results;
  const tile = (label: string, measure: 'varAmount' | 'esAmount'): VNode => (
    <Tile
      label={label}
      value={amount(result[measure])}
      aside={result.before && signedAmount(result[measure] - result.before[measure])}
    >
      {result.before && `Without the trades it is ${amount(result.before[measure])}.`}
    </Tile>
  );
  return (
    <>
      <StaleNotice {...risk} />
      <ManyWarnings warnings={risk.warnings} />
      <div class="tiles">
        {tile(
          `VaR after the trades · ${result.horizon}-day, ${exactPercent(result.confidence)}`,
          'varAmount',
        )}
        {tile('Expected shortfall', 'esAmount')}
        <Tile label="Net exposure" value={amount(risk.netExposure)}>
          At the closes of {day(risk.asOf)}.
        </Tile>
      </div>
      <LimitsCard title="Limits after the trades" limits={risk.limits} lossTime={`on ${day(risk.asOf)}`} />
      <ContributionsCard {...view} risk={risk} />
    </>
  );
}

export function WhatIfPage({ portfolio, query }: PortfolioView): VNode {
  const [drafts, setDrafts] = useState([EMPTY_DRAFT]);
  const trades = useQuestion(() => positionsOf(drafts));
  const { horizon, confidence, ...options } = riskOptions(query);
  const isAsked = trades.question !== undefined && misreadings(query).length === 0;
  const resource = useResource<PortfolioRisk>(isAsked ? '/v1/what-if' : undefined, {
    version: String(portfolio.version),
    question: {
      portfolio: portfolio.name,
      positions: trades.question,
      horizon: [horizon],
      confidence: [confidence],
      ...options,
    },
  });
  return (
    <>
      <Controls
        question={readQuestion(query)}
        query={query}
        catalogue={PORTFOLIO_CATALOGUE}
        hasPosition={false}
      />
      <Card
        title="Trades"
        about="They are added to the positions held, so a sale is negative. Nothing is stored."
      >
        <form class="stack" onSubmit={trades.submit}>
          <PositionRows
            drafts={drafts}
            held={portfolio.positions}
            onChange={(next) => {
              setDrafts(next);
              trades.withdraw();
            }}
          />
          {trades.error && <Failure error={trades.error} />}
          <div class="actions">
            <button class="primary">Show the risk</button>
          </div>
        </form>
      </Card>
      {isAsked && (
        <Loaded resource={resource} label="Valuing the trades">
          {(risk) => <Outcome portfolio={portfolio} query={query} risk={risk} />}
        </Loaded>
      )}
    </>
  );
}
