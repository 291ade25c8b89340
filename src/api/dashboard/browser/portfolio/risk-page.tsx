import type { VNode } from 'preact';
import type { PortfolioRisk } from '../client/replies.js';
import { portfolioSubject, subjectPath } from '../client/subject.js';
import { useResource } from '../client/use-resource.js';
import { amount, count, day, exactPercent, percent } from '../format.js';
import { Controls } from '../series/controls.js';
import { misreadings, readQuestion } from '../series/question.js';
import { Tile } from '../widgets/card.js';
import { Loaded } from '../widgets/loaded.js';
import { ManyWarnings } from '../widgets/many-warnings.js';
import { ContributionsCard } from './contributions-card.js';
import { CorrelationsCard } from './correlations-card.js';
import { LimitsCard } from './limits-card.js';
import { PORTFOLIO_CATALOGUE } from './models.js';
import { StaleNotice } from '../widgets/stale-notice.js';
import { POLL_WAIT_SECONDS, pollMsFor, riskOptions, type PortfolioView } from './view.js';

function Headline({ risk }: { risk: PortfolioRisk }): VNode {
  const { baseCurrency, forDate, asOf, grossExposure, netExposure, results } = risk;
  const [{ horizon, confidence, varAmount, esAmount, undiversifiedVarAmount, var: ofGross }] = results;
  return (
    <div class="tiles">
      <Tile
        label={`Value at risk · ${horizon}-day, ${exactPercent(confidence)}`}
        value={amount(varAmount)}
        aside={baseCurrency}
      >
        The chance of losing more than this {horizon === 1 ? 'on' : `in the ${count(horizon, 'day')} from`}{' '}
        {day(forDate)} is {exactPercent(1 - confidence)}. It is {percent(ofGross)} of the gross exposure.
      </Tile>
      <Tile label="Expected shortfall" value={amount(esAmount)}>
        The average loss when it does go beyond the VaR.
      </Tile>
      <Tile label="Undiversified VaR" value={amount(undiversifiedVarAmount)}>
        The sum of the positions’ own VaRs, as if none offset another.
      </Tile>
      <Tile label="Gross exposure" value={amount(grossExposure)}>
        Net {amount(netExposure)}, at the closes of {day(asOf)}.
      </Tile>
    </div>
  );
}

export function RiskPage({ portfolio, query }: PortfolioView): VNode {
  const isMisread = misreadings(query).length > 0;
  const path = subjectPath(portfolioSubject(portfolio.name), '/var', {
    ...riskOptions(query),
    wait: POLL_WAIT_SECONDS,
  });
  const resource = useResource<PortfolioRisk>(isMisread ? undefined : path, {
    version: String(portfolio.version),
    pollMs: () => pollMsFor(portfolio.positions.length),
  });
  return (
    <>
      <Controls
        question={readQuestion(query)}
        query={query}
        catalogue={PORTFOLIO_CATALOGUE}
        hasPosition={false}
      />
      {!isMisread && (
        <Loaded resource={resource} label="Forecasting the members" height={540}>
          {(risk) => (
            <>
              <StaleNotice {...risk} />
              <ManyWarnings warnings={risk.warnings} />
              <Headline risk={risk} />
              <LimitsCard limits={risk.limits} lossTime={`on ${day(risk.asOf)}`} />
              <ContributionsCard portfolio={portfolio} risk={risk} query={query} />
              <CorrelationsCard portfolio={portfolio} risk={risk} query={query} />
            </>
          )}
        </Loaded>
      )}
    </>
  );
}
