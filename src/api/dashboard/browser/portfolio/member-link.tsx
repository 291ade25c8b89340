import type { VNode } from 'preact';
import type { Portfolio } from '../client/replies.js';
import { seriesSubject } from '../client/subject.js';
import { subjectLink } from '../shell/location.js';

interface Props {
  portfolio: Portfolio;
  row: { symbol: string; group?: string };
}

/** A row of foreign cash bears its currency's code, and has no series to lead to. */
export function MemberLink({ portfolio, row: { symbol, group } }: Props): VNode {
  const isCash = portfolio.cash.some(({ currency }) => currency === symbol);
  return (
    <>
      {isCash ? symbol : <a href={subjectLink(seriesSubject(symbol))}>{symbol}</a>}{' '}
      <small class="wide-only">{group}</small>
    </>
  );
}
