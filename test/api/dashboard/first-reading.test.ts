import { firstReading } from '../../../src/api/dashboard/browser/upload/first-reading.js';
import { MARKETS } from '../../../src/api/dashboard/browser/upload/markets.js';
import { submit } from '../../../src/api/dashboard/browser/upload/reading.js';
import { ApiError } from '../../../src/api/dashboard/browser/client/http.js';
import { CALENDAR_NAMES, createCalendar } from '../../../src/engine/market/calendars/create.js';
import { resolveTimeZone } from '../../../src/engine/market/time-zone.js';
import { localService } from '../../support/local.js';

jest.mock('../../../src/api/dashboard/browser/client/session.js', () => ({}));
jest.mock('../../../src/api/dashboard/browser/client/health.js', () => ({}));
jest.mock('../../../src/api/dashboard/browser/upload/reading.js', () => ({ submit: jest.fn() }));

/** Three weeks of rows, at the given times of the day. */
function fileOf(times: string[], weekends: boolean) {
  const dates = Array.from({ length: 21 }, (_, day) => `2024-07-${String(day + 8).padStart(2, '0')}`);
  const stamps = dates
    .filter((_, day) => weekends || day % 7 < 5)
    .flatMap((date) => times.map((time) => date + time));
  const lines = stamps.map((stamp, row) => `${stamp},${100 + (row % 7)}`);
  return new File([[times[0] ? 'time,price' : 'date,close', ...lines].join('\n')], 'prices.csv');
}
const hours = (from: number, to: number, offset: string) =>
  Array.from(
    { length: to - from + 1 },
    (_, hour) => `T${String(from + hour).padStart(2, '0')}:00:00${offset}`,
  );

test.each([
  ['XNYS', "New York's hours", hours(10, 16, '-04:00'), false],
  ['XNYS', "New York's hours on another clock", hours(16, 22, '+02:00'), false],
  ['24x7', "New York's hours with weekends", hours(10, 16, '-04:00'), true],
  ['XETR', "Frankfurt's hours", hours(9, 17, '+02:00'), false],
  ['XETR', "Frankfurt's hours in UTC", hours(7, 15, 'Z'), false],
  ['FX', "Frankfurt's hours at an American offset", hours(3, 11, '-04:00'), false],
  ['XASX', "Sydney's hours", hours(10, 16, '+10:00'), false],
  ['XNYS', 'daily rows', [''], false],
  ['24x7', 'daily rows with weekends', [''], true],
])('%s is guessed from %s', async (expected, _, times, weekends) => {
  const { ask } = await localService();
  jest.mocked(submit).mockImplementation(async ({ file }, { kind, symbol, calendar }) => {
    const reply = await ask(
      kind === 'daily' ? 'putRealized' : 'addPrices',
      { symbol, calendar, dryRun: true },
      await file.text(),
    ).catch(({ code, detail }) => {
      throw new ApiError(code, detail, 400);
    });
    return { kind, series: [reply] };
  });
  expect((await firstReading({ file: fileOf(times, weekends), existing: new Set() })).calendar).toBe(
    expected,
  );
});

test('the page offers every preset, with the offsets of its zone', () => {
  expect(MARKETS.map(([calendar]) => calendar).sort()).toEqual([...CALENDAR_NAMES].sort());
  for (const [calendar, , offsets] of MARKETS.filter((market) => market[2])) {
    const zone = resolveTimeZone(createCalendar({ calendar }).timezone);
    const seen = ['2018-01-15', '2018-07-15'].map((date) => zone.offsetAt(Date.parse(date)) / 3_600_000);
    expect(new Set(seen)).toEqual(new Set(offsets));
  }
});
