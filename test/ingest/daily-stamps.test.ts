import { DAY_MS, HOUR_MS } from '../../src/engine/market/dates.js';
import { resolveTimeZone } from '../../src/engine/market/time-zone.js';
import { barsIn, barsOf, csv, readDays } from './daily-bars.js';
import { codesOf } from './support.js';

const iso = (time: number) => new Date(time).toISOString();
const SPELLINGS = {
  utc: (time: number) => iso(time),
  epoch: (time: number) => time / 1000,
  'utc without its zone': (time: number) => iso(time).slice(0, 19),
  tokyo: (time: number) => `${iso(time + 9 * HOUR_MS).slice(0, 19)}+09:00`,
  'new york': (time: number) => `${iso(time - 5 * HOUR_MS).slice(0, 19)}-05:00`,
};

/** Bars that are stamped so many hours after the midnight in `zone` at which their date begins. */
const stamped = (bars, zone: string, hours: number, spelling = 'utc') =>
  csv(
    ['time', 'open', 'high', 'low', 'close'],
    ...bars.map(({ day, open, high, low, close }) => [
      SPELLINGS[spelling](resolveTimeZone(zone).toInstant(day * DAY_MS + hours * HOUR_MS)),
      open,
      high,
      low,
      close,
    ]),
  );

test.each([
  ['XTKS', 'Asia/Tokyo', 0],
  ['XTKS', 'Asia/Tokyo', 9],
  ['XNSE', 'Asia/Kolkata', 0],
  ['XHKG', 'Asia/Hong_Kong', 16],
  ['XETR', 'Europe/Berlin', 0],
  ['XLON', 'Europe/Berlin', 0],
  ['XNYS', 'America/New_York', 0],
  ['XNYS', 'America/New_York', 16],
  ['XNYS', 'America/New_York', 20],
  ['XNYS', 'America/New_York', 24 - 1 / 3600],
  ['XNYS', 'UTC', 0],
  ['FX', 'America/New_York', -7],
  ['FX', 'America/New_York', 17],
  ['FX', 'Europe/London', 0],
  ['FX', 'Europe/Athens', 0],
  ['FX', 'Asia/Tokyo', 0],
  ['FX', 'Europe/London', 16],
  ['FX', 'UTC', 24 - 1 / 3600],
  ['CME', 'America/Chicago', -7],
  ['CME', 'America/Chicago', 16],
  ['weekdays', 'Australia/Sydney', 0],
  ['weekdays', 'Australia/Sydney', 10],
  ['weekdays', 'America/Sao_Paulo', 18],
])(
  'days of %s stamped in %s at hour %d keep their dates, however that is written',
  async (calendar, zone, hours) => {
    const bars = barsOf(80, calendar);
    for (const spelling of Object.keys(SPELLINGS)) {
      const read = await readDays(stamped(bars, zone, hours, spelling), {}, { calendar });
      expect([spelling, barsIn(read).map(({ date }) => date)]).toEqual([
        spelling,
        bars.map(({ date }) => date),
      ]);
    }
  },
);

test("one row at a currency day's edge is doubted, unless a hint or the last file says which edge it is", async () => {
  const bars = barsOf(80, 'FX');
  const [history, update] = [bars.slice(0, 7), bars.slice(7, 8)].map((own) =>
    stamped(own, 'America/New_York', -7),
  );
  const fx = { calendar: 'FX' };
  expect(codesOf(await readDays(update, {}, fx))).toEqual(['date_assumed']);
  const lastFile = (await readDays(history, {}, fx)).memory;
  for (const read of [
    await readDays(update, { barLabel: 'start' }, fx),
    await readDays(update, {}, { ...fx, lastFile }),
  ])
    expect([barsIn(read), read.warnings]).toEqual([[bars[7]], []]);
});

test('a market that never shuts has no weekdays to go by, so an eastern midnight is doubted until its zone is said', async () => {
  const bars = barsOf(80, '24x7');
  const body = stamped(bars, 'Asia/Shanghai', 0, 'epoch');
  for (const [options, codes] of [
    [{}, ['date_assumed']],
    [{ timezone: 'Asia/Shanghai' }, []],
  ]) {
    const read = await readDays(body, options, { calendar: '24x7' });
    expect([barsIn(read), codesOf(read)]).toEqual([bars, codes]);
  }
});
