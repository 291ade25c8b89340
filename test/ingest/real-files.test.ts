import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createCalendar } from '../../src/engine/market/calendars/create.js';
import { formatDate } from '../../src/engine/market/dates.js';
import { readDailyRows } from '../../src/ingest/read-daily-rows.js';
import { describeWithRealData, SHARED } from '../support/optional.js';
import { codesOf, read, refusal, sourceOf } from './support.js';

const shared = (path: string) => readFileSync(join(SHARED, path));

describeWithRealData('vendor exports', () => {
  const series = { calendar: createCalendar({ calendar: 'FX' }) };

  for (const sample of JSON.parse(shared('formats/expected.json').toString())) {
    test(sample.file, async () => {
      const batch = await read(shared(`formats/${sample.file}`), sample.hints, series);
      expect(batch).toMatchObject({ accepted: sample.rows, skipped: 0, detected: { kind: sample.kind } });
      expect(batch.detected.barMinutes).toBe(sample.barMinutes);
      // Some of the crypto files are of a Saturday.
      expect(codesOf(batch).filter((code) => code !== 'outside_session')).toEqual([]);
      for (const end of ['earliest', 'latest'] as const) {
        expect(Date.parse(batch[end].time)).toBe(Date.parse(sample[end].time));
        expect(batch[end].price / sample[end].price).toBeCloseTo(1, 9);
      }
    });
  }

  test('ticks of a single day are asked for their date order', async () => {
    expect((await refusal(read(shared('formats/dukascopy-ticks.csv')))).code).toBe('ambiguous_date_order');
  });
});

describeWithRealData('published daily files', () => {
  const daily = (name: string, options = {}) =>
    readDailyRows(sourceOf(shared(`data/daily/${name}.csv`)), options, {
      calendar: createCalendar({ calendar: 'weekdays' }),
    });
  const secondRow = (name: string) =>
    shared(`data/daily/${name}.csv`).toString().split('\n')[2].split(',').map(Number);

  test.each([
    ['sp500-oxfordman', 5017],
    ['dow-oxfordman', 4696],
  ])('%s', async (name, rows) => {
    const { days, ...receipt } = await daily(name);
    expect(receipt).toMatchObject({ accepted: rows, skipped: 0, ignoredColumns: ['rk'], warnings: [] });
    const fields = ['return', 'intradayReturn', 'rv', 'bv', 'medRv', 'rsNegative'] as const;
    expect(fields.map((field) => days[field][1])).toEqual(secondRow(name).slice(1, 7));
  });

  test('variances in percent are questioned, and read once that is said', async () => {
    expect((await refusal(daily('sp500-bpq'))).code).toBe('percent_units');
    const rows = await daily('sp500-bpq', { units: 'percent' });
    expect(rows).toMatchObject({ accepted: 4096, ignoredColumns: [] });
    expect(rows.days.rv[1]).toBe(secondRow('sp500-bpq')[1] / 1e4);
    expect(codesOf(rows)).toContain('quarticity_scale');
  });

  test('undated returns are given weekdays', async () => {
    expect((await refusal(daily('dem2gbp'))).detail).toContain('firstDate');
    const { days } = await daily('dem2gbp', { units: 'percent', firstDate: '1984-01-03' });
    expect([days.length, formatDate(days.date[4])]).toEqual([1974, '1984-01-09']);
    expect(days.return[1]).toBe(secondRow('dem2gbp')[0] / 100);
  });
});
