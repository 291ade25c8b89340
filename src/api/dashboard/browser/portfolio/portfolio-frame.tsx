import type { VNode } from 'preact';
import { BacktestsPage } from '../backtest/backtests-page.js';
import type { Portfolio } from '../client/replies.js';
import { portfolioSubject, subjectPath } from '../client/subject.js';
import { POLL_MS, useResource } from '../client/use-resource.js';
import { JournalPage } from '../day/journal-page.js';
import { PortfolioToday } from '../day/portfolio-today.js';
import { count, utcTime } from '../format.js';
import { adjust, link } from '../shell/location.js';
import { SubjectHead, type Tabs } from '../shell/subject-head.js';
import { RemedyScope } from '../widgets/advice.js';
import { Loaded } from '../widgets/loaded.js';
import { Notice } from '../widgets/notice.js';
import { PORTFOLIO_CATALOGUE } from './models.js';
import { PositionsPage } from './positions-page.js';
import { RiskPage } from './risk-page.js';
import { StressPage } from './stress-page.js';
import { missingOf, type PortfolioView } from './view.js';
import { WhatIfPage } from './what-if-page.js';

const TABS: Tabs = [
  ['', 'Risk'],
  ['today', 'Today'],
  ['journal', 'Journal'],
  ['what-if', 'What if'],
  ['stress', 'Stress'],
  ['backtests', 'Backtests'],
  ['positions', 'Positions'],
];

function View({ steps: [tab, id], ...view }: PortfolioView & { steps: string[] }): VNode {
  const { portfolio, query } = view;
  const subject = portfolioSubject(portfolio.name);
  if (tab === 'today') return <PortfolioToday {...view} />;
  if (tab === 'journal')
    return <JournalPage subject={subject} version={String(portfolio.version)} query={query} />;
  if (tab === 'what-if') return <WhatIfPage {...view} />;
  if (tab === 'stress') return <StressPage {...view} />;
  if (tab === 'positions') return <PositionsPage portfolio={portfolio} />;
  if (tab !== 'backtests') return <RiskPage {...view} />;
  return (
    <BacktestsPage
      subject={subject}
      id={id}
      version={String(portfolio.version)}
      catalogue={PORTFOLIO_CATALOGUE}
      query={query}
    />
  );
}

function describe({ positions, baseCurrency, version, updatedAt }: Portfolio): string {
  return `${count(positions.length, 'position')} · amounts in ${baseCurrency} · version ${version} of ${utcTime(updatedAt)}`;
}

interface Props {
  name: string;
  steps: string[];
  query: URLSearchParams;
}

export function PortfolioFrame({ name, steps, query }: Props): VNode {
  const subject = portfolioSubject(name);
  const resource = useResource<Portfolio>(subjectPath(subject), { pollMs: () => POLL_MS });
  if (resource.error?.code === 'portfolio_not_found') {
    return (
      <Notice level="caution" title={`There is no portfolio ${name}`}>
        Go to <a href={link([])}>the overview</a>.
      </Notice>
    );
  }
  return (
    <div class="stack">
      <SubjectHead subject={subject} tabs={TABS} current={steps[0] ?? ''}>
        {resource.data ? describe(resource.data) : '\u00a0'}
      </SubjectHead>
      {missingOf(query) === 'carry' && (
        <Notice level="note" title="Members that lag are carried at their last prices">
          <button class="link" onClick={() => adjust({ missing: '' })}>
            Wait for them instead
          </button>
        </Notice>
      )}
      <RemedyScope
        options={['missing', 'drift', 'model']}
        set={(option, value) => adjust({ [option]: value })}
      >
        <Loaded resource={resource} height={320}>
          {(portfolio) => <View portfolio={portfolio} steps={steps} query={query} />}
        </Loaded>
      </RemedyScope>
    </div>
  );
}
