import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Reply } from '../client/replies.js';
import { fixed, titleOf } from '../format.js';
import { levelOf } from '../widgets/notice.js';
import { Table } from '../widgets/table.js';

const FIRST_ROWS = 12;

type Entry = Pick<Reply<'addPrices'>, 'symbol' | 'addedDays' | 'replacedDays' | 'warnings'>;

interface Props<Each> {
  series: readonly Each[];
  /** After the days that are new and replaced. */
  columns: string[];
  cellsOf: (each: Each) => ComponentChildren[];
  nameOf?: (each: Each) => ComponentChildren;
}

/** What a file does to each of its series. Those that lose the most days come first. */
export function ReceiptTable<Each extends Entry>({ series, columns, cellsOf, nameOf }: Props<Each>): VNode {
  const [shown, setShown] = useState(FIRST_ROWS);
  const rowOf = (each: Each): ComponentChildren[] => {
    const grave = each.warnings.find((warning) => levelOf(warning) === 'fail');
    return [
      <>
        {nameOf?.(each) ?? each.symbol} {grave && <span class="badge fail">{titleOf(grave.code)}</span>}
      </>,
      fixed(each.addedDays),
      each.replacedDays > 0 ? <span class="badge caution">{fixed(each.replacedDays)}</span> : '0',
      ...cellsOf(each),
    ];
  };
  return (
    <>
      <Table
        label="The series in the file"
        columns={['Series', 'New days', 'Replaced days', ...columns]}
        rows={series
          .toSorted((a, b) => b.replacedDays - a.replacedDays)
          .slice(0, shown)
          .map(rowOf)}
      />
      {series.length > shown && (
        <div class="actions">
          <button onClick={() => setShown(Infinity)}>Show all {fixed(series.length)} series</button>
        </div>
      )}
    </>
  );
}
