// Workbooks from openpyxl and Parquet from pyarrow, with simulated prices.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { barsIn, readDays } from './daily-bars.js';
import { NEW_YORK, read } from './support.js';

const file = (name: string) => readFileSync(join(__dirname, '../fixtures/files', name));

test.each([
  ['xlsx-chart-sheet.xlsx', { date: '2024-05-06', open: 79.1, close: 79.11 }],
  ['xlsx-date1904-true.xlsx', { date: '2024-05-06', open: 80.17, close: 80.56 }],
  // Midnights in Tokyo, on a calendar that does not know it.
  ['parquet-pandas-zone.parquet', { date: '2024-07-01', open: 3113, close: 3049 }],
])('%s', async (name, first) => {
  const rows = await readDays(file(name), {}, { calendar: '24x7' });
  expect([barsIn(rows)[0], rows.accepted, rows.warnings]).toMatchObject([first, 40, []]);
});

test("Spark's INT96 times are in UTC", async () => {
  const { earliest, warnings } = await read(file('parquet-int96.parquet'), {}, NEW_YORK);
  expect([earliest.time, warnings]).toEqual(['2024-05-06T13:30:00Z', []]);
});
