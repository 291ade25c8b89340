import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { exceptionsPlot } from '../backtest/plots.js';
import { Gauge } from '../backtest/traffic-light.js';
import { Chart } from '../charts/chart.js';
import type { Reply } from '../client/replies.js';
import { subjectPath, type Subject } from '../client/subject.js';
import { useResource } from '../client/use-resource.js';
import { amount, count, day, percent, signedAmount, signedPercent, UNKNOWN, utcTime } from '../format.js';
import { LongTable } from '../widgets/bar-table.js';
import { Card } from '../widgets/card.js';
import { DownloadButton } from '../widgets/download-button.js';
import { Loaded } from '../widgets/loaded.js';
import { ManyWarnings } from '../widgets/many-warnings.js';
import { ExplanationCard } from './explanation-card.js';

type Journal = Reply<'getJournal'> | Reply<'getPortfolioJournal'>;
type Entry = Journal['entries'][number];

const JOURNAL_POLL_MS = 15_000;
/** A shorter record is read as easily from its table, and the Basel zone says little of it. */
const [LEAST_DAYS_DRAWN, BASEL_DAYS] = [5, 250];

/** The VaR, the ES and the outcome. A portfolio's are in money. */
function figuresOf(entry: Entry): string[] {
  if ('profit' in entry) {
    const [{ varAmount, esAmount }] = entry.results;
    return [
      amount(varAmount),
      amount(esAmount),
      entry.profit === null ? UNKNOWN : signedAmount(entry.profit),
    ];
  }
  const [result] = entry.results;
  return [
    percent(result.var),
    percent(result.es),
    entry.return === null ? UNKNOWN : signedPercent(entry.return),
  ];
}

function Remarks({ entry: { exception, late, restated, revision } }: { entry: Entry }): VNode {
  return (
    <>
      {exception && <span class="badge fail">Exception</span>}{' '}
      {restated && <span class="badge caution">Restated</span>}{' '}
      {revision > 1 && <span class="badge">Revision {revision}</span>}{' '}
      {late && <span class="badge">Late</span>}
    </>
  );
}

function Entries({ journal, kind }: { journal: Journal; kind: Subject['kind'] }): VNode {
  const { days, trafficLight, warnings } = journal;
  const entries: Entry[] = journal.entries;
  const plot = useMemo(() => {
    const records = entries.map(({ results: [result], ...entry }) => ({
      ...entry,
      var: result.var,
      es: result.es,
      horizon: 1,
      endDate: entry.forDate,
    }));
    return exceptionsPlot(records, 'long', kind);
  }, [entries]);
  return (
    <>
      <ManyWarnings warnings={warnings} />
      {trafficLight && days > 0 ? (
        <Gauge title="Basel zone" light={trafficLight} />
      ) : (
        <p class="muted">
          No day has an outcome yet, so there is no Basel zone. The journal grows as each day becomes final.
        </p>
      )}
      {days > 0 && days < BASEL_DAYS && (
        <p class="footnote">
          The zone is meant for {BASEL_DAYS} days, and says less of {count(days, 'day')}. A backtest reaches
          further back.
        </p>
      )}
      {entries.length >= LEAST_DAYS_DRAWN && <Chart plot={plot} label="Served VaR against outcomes" />}
      {entries.length > 0 && (
        <LongTable
          label="Entries"
          columns={[
            'For',
            'VaR',
            'Shortfall',
            kind === 'series' ? 'Log return' : 'Profit',
            'Remarks',
            'Issued',
          ]}
          rows={entries.toReversed()}
          cells={(entry) => [
            day(entry.forDate),
            ...figuresOf(entry),
            <Remarks entry={entry} />,
            utcTime(entry.issuedAt),
          ]}
        />
      )}
    </>
  );
}

interface Props {
  subject: Subject;
  /** Changes with the subject. */
  version: string;
  query: URLSearchParams;
}

export function JournalPage({ subject, version, query }: Props): VNode {
  const journal = useResource<Journal>(subjectPath(subject, '/journal'), {
    version,
    list: 'entries',
    pollMs: () => JOURNAL_POLL_MS,
  });
  const latest = journal.data?.entries.at(-1);
  return (
    <>
      <ExplanationCard
        subject={subject}
        version={[version, latest?.forDate, latest?.revision].join()}
        since={query.get('since') ?? ''}
      />
      <Card
        title="Served VaR against outcomes"
        about={`The one-day 99% VaR${subject.kind === 'series' ? ' of a long position' : ''} that was in force on each day, from the model auto.`}
        tools={
          <DownloadButton
            path={subjectPath(subject, '/journal', { format: 'csv' })}
            fileName={`${subject.name}-journal.csv`}
          >
            Download CSV
          </DownloadButton>
        }
      >
        <Loaded resource={journal}>{(data) => <Entries journal={data} kind={subject.kind} />}</Loaded>
      </Card>
    </>
  );
}
