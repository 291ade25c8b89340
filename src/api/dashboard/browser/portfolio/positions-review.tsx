import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { asApiError, send, type ApiError } from '../client/http.js';
import type { Query } from '../client/paths.js';
import type { Reply } from '../client/replies.js';
import { portfolioSubject, subjectPath } from '../client/subject.js';
import { useAction } from '../client/use-action.js';
import { count, titleOf } from '../format.js';
import { go, place, subjectLink } from '../shell/location.js';
import { Facts } from '../widgets/card.js';
import { Loading } from '../widgets/loaded.js';
import { ManyWarnings } from '../widgets/many-warnings.js';
import { Failure, Notice } from '../widgets/notice.js';
import { PositionsTable } from './positions-table.js';

type Receipt = Reply<'putPortfolio'> & {
  detected?: { columns: Record<string, string>; ignoredColumns: string[] };
};

interface Props {
  name: string;
  /** A file, or the positions as JSON. */
  body: object;
  options?: Query;
}

/** Shows a dry run of the positions, and stores exactly what it showed. */
export function PositionsReview({ name, body, options }: Props): VNode {
  const subject = portfolioSubject(name);
  const trialPath = subjectPath(subject, '', { ...options, dryRun: true });
  const [trial, setTrial] = useState<{
    trialPath?: string;
    body?: object;
    receipt?: Receipt;
    error?: ApiError;
  }>({});
  const storing = useAction();
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    send<Receipt>('PUT', trialPath, body, signal).then(
      (receipt) => signal.aborted || setTrial({ trialPath, body, receipt }),
      (error: unknown) => signal.aborted || setTrial({ trialPath, body, error: asApiError(error) }),
    );
    return () => controller.abort();
  }, [trialPath, body]);
  const store = async (): Promise<void> => {
    const here = place.value;
    await send('PUT', subjectPath(subject, '', options), body);
    if (place.value === here) go(subjectLink(subject));
  };

  const { receipt, error } = trial.trialPath === trialPath && trial.body === body ? trial : {};
  if (error) return <Failure error={error} />;
  if (!receipt) return <Loading label="Reading the positions" />;
  const { version, positions, baseCurrency, rates, detected, warnings } = receipt;
  return (
    <>
      <Notice level={version > 0 ? 'caution' : 'note'} title="Nothing is stored yet">
        {count(positions.length, 'position')} in {baseCurrency}{' '}
        {version > 0
          ? `would replace all that ${name} holds now. Its limits stay.`
          : `would make the new portfolio ${name}.`}
      </Notice>
      <ManyWarnings warnings={warnings} />
      <Facts
        facts={Object.fromEntries([
          ...Object.entries(detected?.columns ?? {}).map(
            ([role, column]) => [`${titleOf(role)} column`, column] as const,
          ),
          ['Ignored columns', detected?.ignoredColumns.join(', ') || undefined] as const,
          ...Object.entries(rates).map(
            ([currency, { symbol, inverse }]) =>
              [`Rate of ${currency}`, inverse ? `1 / ${symbol}` : symbol] as const,
          ),
        ])}
      />
      <PositionsTable portfolio={receipt} />
      {storing.error && <Failure error={storing.error} />}
      <div class="actions">
        <button class="primary" disabled={storing.busy} onClick={() => storing.run(store)}>
          {version > 0 ? 'Replace the positions' : 'Create the portfolio'}
        </button>
      </div>
    </>
  );
}
