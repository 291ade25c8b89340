import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { PortfolioRisk, Reply } from '../client/replies.js';
import { useMayWrite } from '../client/session.js';
import { portfolioSubject, subjectPath } from '../client/subject.js';
import { POLL_MS, useResource } from '../client/use-resource.js';
import { amount, count, day, titleOf, UNKNOWN } from '../format.js';
import { POLL_WAIT_SECONDS, pollMsFor } from '../portfolio/view.js';
import { link, subjectLink } from '../shell/location.js';
import { Card } from '../widgets/card.js';
import { Loaded } from '../widgets/loaded.js';
import { UseBadge } from '../widgets/meter.js';
import { distinctWarnings, levelOf } from '../widgets/notice.js';

type Summary = Reply<'listPortfolios'>['portfolios'][number];

/** Each row asks for its own VaR, and a browser keeps only six connections. */
const ROWS_AT_ONCE = 4;
const COLUMNS = ['Portfolio', 'VaR', 'Most used limit', 'Expected shortfall', 'Gross exposure', 'For'];

function Status({ risk: { stale, warnings } }: { risk: PortfolioRisk }): VNode {
  const doubts = distinctWarnings(warnings).filter((warning) => levelOf(warning) !== 'note');
  const level = doubts.some((warning) => levelOf(warning) === 'fail') ? 'fail' : 'caution';
  return (
    <>
      {stale && <span class="badge caution">Stale</span>}{' '}
      {doubts.length > 0 && <span class={`badge ${level}`}>{count(doubts.length, 'warning')}</span>}
    </>
  );
}

function Row({ name, version, positionCount }: Summary): VNode {
  const subject = portfolioSubject(name);
  const { data, error, outdated } = useResource<PortfolioRisk>(
    subjectPath(subject, '/var', { wait: POLL_WAIT_SECONDS }),
    {
      version: String(version),
      pollMs: () => pollMsFor(positionCount),
    },
  );
  const head = (
    <th scope="row">
      <a href={subjectLink(subject)}>
        <strong>{name}</strong>
      </a>{' '}
      <small class="wide-only">{count(positionCount, 'position')}</small>{' '}
      {data && !outdated && <Status risk={data} />}
    </th>
  );
  if (!data || outdated) {
    return (
      <tr>
        {head}
        <td colSpan={COLUMNS.length - 1}>
          {error ? (
            <span class="badge fail">{titleOf(error.code)}</span>
          ) : (
            <span class="spinner" role="status" aria-label="Computing" />
          )}
        </td>
      </tr>
    );
  }
  const [{ varAmount, esAmount }] = data.results;
  const tightest = data.limits?.toSorted(
    (a, b) => Number(b.breached) - Number(a.breached) || (b.used ?? 1) - (a.used ?? 1),
  )[0];
  return (
    <tr>
      {head}
      <td>
        <strong>{amount(varAmount)}</strong> <small>{data.baseCurrency}</small>
      </td>
      <td>{tightest ? <UseBadge used={tightest.used} breached={tightest.breached} /> : UNKNOWN}</td>
      <td>{amount(esAmount)}</td>
      <td>{amount(data.grossExposure)}</td>
      <td>{day(data.forDate)}</td>
    </tr>
  );
}

export function PortfoliosCard(): VNode | null {
  const list = useResource<Reply<'listPortfolios'>>('/v1/portfolios', {
    list: 'portfolios',
    pollMs: () => POLL_MS,
  });
  const [shown, setShown] = useState(ROWS_AT_ONCE);
  const mayWrite = useMayWrite();
  const held = list.data?.portfolios.length;
  if (held === 0 && !mayWrite) return null;
  return (
    <Card
      title="Portfolios"
      about={
        held === 0
          ? 'Hold these series together, and see their joint risk and each one’s part in it.'
          : undefined
      }
      tools={
        mayWrite && (
          <a class="button" href={link(['new-portfolio'])}>
            New portfolio
          </a>
        )
      }
    >
      {held !== 0 && (
        <Loaded resource={list} height={36}>
          {({ portfolios }) => (
            <div class="scroll" tabIndex={0} role="group" aria-label="Risk of the portfolios">
              <table class="figures">
                <thead>
                  <tr>
                    {COLUMNS.map((column) => (
                      <th scope="col">{column}</th>
                    ))}
                  </tr>
                </thead>
                <tbody>
                  {portfolios.slice(0, shown).map((summary) => (
                    <Row key={summary.name} {...summary} />
                  ))}
                </tbody>
              </table>
            </div>
          )}
        </Loaded>
      )}
      {held !== undefined && held > shown && (
        <p>
          {count(held - shown, 'more portfolio is', 'more portfolios are')} not shown.{' '}
          <button class="link" onClick={() => setShown(shown + ROWS_AT_ONCE)}>
            Show more
          </button>
        </p>
      )}
    </Card>
  );
}
