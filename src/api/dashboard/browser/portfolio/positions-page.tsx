import type { VNode } from 'preact';
import { send } from '../client/http.js';
import type { Portfolio } from '../client/replies.js';
import { access, useMayWrite } from '../client/session.js';
import { portfolioSubject, subjectPath } from '../client/subject.js';
import { useAction } from '../client/use-action.js';
import { useResource } from '../client/use-resource.js';
import { useObservable } from '../observable.js';
import { go, link, useTitle } from '../shell/location.js';
import { Card } from '../widgets/card.js';
import { DownloadButton } from '../widgets/download-button.js';
import { Loaded } from '../widgets/loaded.js';
import { Failure, ReadOnlyNotice } from '../widgets/notice.js';
import { LimitsForm } from './limits-form.js';
import { PositionsForm } from './positions-form.js';
import { PositionsTable } from './positions-table.js';

export function NewPortfolioPage(): VNode {
  useTitle('New portfolio');
  // Any reply tells what the key may do.
  const reply = useResource('/v1/portfolios?limit=1');
  const granted = useObservable(access);
  return (
    <div class="stack">
      <header class="page-head">
        <h1>New portfolio</h1>
      </header>
      <Loaded resource={reply}>
        {() => (granted === 'read' ? <ReadOnlyNotice action="create a portfolio" /> : <PositionsForm />)}
      </Loaded>
    </div>
  );
}

export function PositionsPage({ portfolio }: { portfolio: Portfolio }): VNode {
  const { name } = portfolio;
  const subject = portfolioSubject(name);
  const [mayWrite, deleting] = [useMayWrite(), useAction()];
  const remove = (): void => {
    if (confirm(`Delete ${name} with its journal and its backtests? This cannot be undone. Its series stay.`))
      deleting.run(() => send('DELETE', subjectPath(subject)).then(() => go(link([]))));
  };
  return (
    <>
      <Card
        title="Held now"
        tools={
          <DownloadButton path={subjectPath(subject, '', { format: 'csv' })} fileName={`${name}.csv`}>
            Download CSV
          </DownloadButton>
        }
      >
        <PositionsTable portfolio={portfolio} />
      </Card>
      <LimitsForm portfolio={portfolio} />
      {mayWrite && (
        <>
          <PositionsForm held={portfolio} />
          {deleting.error && <Failure error={deleting.error} />}
          <div class="actions">
            <button class="danger" disabled={deleting.busy} onClick={remove}>
              Delete the portfolio
            </button>
          </div>
        </>
      )}
    </>
  );
}
