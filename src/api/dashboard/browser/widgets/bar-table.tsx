import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { fixed } from '../format.js';
import { Table } from './table.js';

/** However long a list is, only so many of its rows are drawn at first, and so many more at each request. */
const [FIRST_ROWS, MORE_ROWS] = [15, 100];

interface LongProps<Row> {
  label: string;
  columns: readonly string[];
  rows: readonly Row[];
  cells: (row: Row) => ComponentChildren[];
}

export function LongTable<Row>({ rows, cells, ...table }: LongProps<Row>): VNode {
  const [shown, setShown] = useState(FIRST_ROWS);
  return (
    <>
      <Table {...table} rows={rows.slice(0, shown).map(cells)} />
      {rows.length > shown && (
        <p class="footnote">
          These are {fixed(shown)} of {fixed(rows.length)}.{' '}
          <button type="button" class="link" onClick={() => setShown(shown + MORE_ROWS)}>
            Show more
          </button>
        </p>
      )}
    </>
  );
}

interface BarProps<Row> extends LongProps<Row> {
  /** The length of a row's bar, which stands beside its second cell. */
  size: (row: Row) => number;
  /** The sign of a size that is bad news: 1 for a risk, −1 for a profit. */
  adverse: 1 | -1;
}

/** A bar chart that is a table too, with the longest bar first. Bars go left or right of a common zero. */
export function BarTable<Row>({ rows, cells, size, adverse, ...table }: BarProps<Row>): VNode {
  const sizes = rows.map(size);
  const [low, high] = [Math.min(0, ...sizes), Math.max(0, ...sizes)];
  const width = (length: number): string => `${(100 * length) / (high - low || 1)}%`;
  const withBar = (row: Row): ComponentChildren[] => {
    const [[name, figure, ...rest], value] = [cells(row), size(row)];
    const bar = (
      <span class="bar-cell">
        <span>{figure}</span>
        <span class="bar-track">
          <i
            class={value * adverse > 0 ? 'adverse' : undefined}
            style={{ left: width(Math.min(0, value) - low), width: width(Math.abs(value)) }}
          />
          <i class="zero" style={{ left: width(-low) }} />
        </span>
      </span>
    );
    return [name, bar, ...rest];
  };
  return (
    <div class="stack bars">
      <LongTable
        {...table}
        rows={rows.toSorted((a, b) => Math.abs(size(b)) - Math.abs(size(a)))}
        cells={withBar}
      />
    </div>
  );
}
