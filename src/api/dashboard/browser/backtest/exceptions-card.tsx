import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { Chart } from '../charts/chart.js';
import type { Backtest, BacktestRecord } from '../client/replies.js';
import { subjectPath, type Subject } from '../client/subject.js';
import { useResource } from '../client/use-resource.js';
import { count } from '../format.js';
import { Card } from '../widgets/card.js';
import { Loaded } from '../widgets/loaded.js';
import { Table } from '../widgets/table.js';
import { EXCEPTION_COLUMNS, exceptionRows } from './exceptions.js';
import type { Focus } from './focus.js';
import { exceptionsPlot } from './plots.js';

/** A longer table starts folded. */
const MOST_ROWS_OPEN = 15;

export function ExceptionsCard({
  subject,
  report,
  focus,
}: {
  subject: Subject;
  report: Backtest;
  focus: Focus;
}): VNode {
  const { model, horizon, confidence } = focus;
  const { side } = report.settings;
  const records = useResource<{ records: BacktestRecord[] }>(
    subjectPath(subject, `/backtests/${report.id}/records`, { model, horizon, confidence }),
    { list: 'records' },
  );
  const { data } = records;
  const plot = useMemo(() => data && exceptionsPlot(data.records, side, subject.kind), [data]);
  const rows = useMemo(() => exceptionRows(data?.records ?? [], side), [data]);
  return (
    <Card
      title="Returns against VaR"
      about="An exception is a loss beyond the VaR that was forecast for it. Drag across the chart to zoom."
    >
      <Loaded resource={{ ...records, data: plot }} height={326}>
        {(ready) => (
          <Chart plot={ready} label="Returns against VaR, with the exceptions marked" height={300} />
        )}
      </Loaded>
      {rows.length > 0 && (
        <details class="part" open={rows.length <= MOST_ROWS_OPEN}>
          <summary>
            Exceptions by date <span class="muted">{count(rows.length, 'exception')}</span>
          </summary>
          <Table label="Exceptions by date" columns={EXCEPTION_COLUMNS} rows={rows} />
        </details>
      )}
    </Card>
  );
}
