import fc from 'fast-check';
import { formatDate } from '../../src/engine/market/dates.js';
import { measureHistory } from '../../src/engine/realized/measure-history.js';
import { seriesOf, simulatedPrices } from '../support/histories.js';
import { localService, rowsOf } from '../support/local.js';

const symbol = 'X';
const FIELDS = ['rv', 'bv', 'return', 'overnightReturn', 'close'];

async function seriesWith(options, ...batches) {
  const local = await localService();
  await local.ask('putSeries', { symbol, ...options });
  for (const prices of batches) await local.ask('addPrices', { symbol }, { prices });
  return local;
}

async function finalDays({ ask }) {
  const { days } = await ask('listRealized', { symbol });
  return days
    .filter(({ status }) => status === 'final')
    .map((day) => [day.date, ...FIELDS.map((field) => day[field] ?? NaN)]);
}

/** The days of those prices, measured in one go and with no store. */
function measuredAtOnce(rows, options) {
  const { days } = measureHistory(
    { times: rows.map(({ time }) => time), prices: rows.map(({ price }) => price) },
    seriesOf(options),
  );
  return Array.from(days.date, (date, row) => [formatDate(date), ...FIELDS.map((field) => days[field][row])]);
}

describe.each(['XNYS', 'FX', '24x7'])('on %s', (calendar) => {
  const options = { calendar, samplingMinutes: 30 };
  const rows = rowsOf(simulatedPrices({ days: 25, options }));
  const range = fc.tuple(fc.nat(rows.length - 1), fc.integer({ min: 1, max: rows.length >> 2 }));

  test('any run of batches and deletions leaves the days of the prices that remain', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(fc.constantFrom('add', 'add', 'correct', 'delete'), range), {
          minLength: 4,
          maxLength: 14,
        }),
        async (steps) => {
          const local = await seriesWith(options, rows.slice(0, 60));
          const held = new Map(rows.slice(0, 60).map((row) => [row.time, row]));
          for (const [step, [start, length]] of steps) {
            const part = rows
              .slice(start, start + length)
              .map(({ time, price }) => ({ time, price: step === 'correct' ? price * 1.001 : price }));
            if (step === 'delete')
              await local.ask('deletePrices', {
                symbol,
                from: String(part[0].time),
                to: String(part.at(-1).time),
              });
            else await local.ask('addPrices', { symbol }, { prices: part });
            for (const row of part)
              if (step === 'delete') held.delete(row.time);
              else held.set(row.time, row);
          }
          const expected =
            held.size === 0
              ? []
              : measuredAtOnce(
                  [...held.values()].sort((a, b) => a.time - b.time),
                  options,
                );
          expect(await finalDays(local)).toEqual(expected);
          expect((await local.ask('getSeries', { symbol })).days.final).toBe(expected.length);
        },
      ),
      { seed: 7, numRuns: 25 },
    ));

  test('deleting a date removes that trading day and no price of its neighbours', async () => {
    const local = await seriesWith(options, rows);
    const before = await finalDays(local);
    await local.ask('deletePrices', { symbol, from: before[7][0], to: before[7][0] });
    const { days } = await local.ask('listRealized', { symbol });
    expect(days.map(({ date, close, coverage }) => [date, close, coverage])).toEqual(
      before.toSpliced(7, 1).map((day) => [day[0], day[5], 1]),
    );
  });
});

describe('a series', () => {
  const rows = rowsOf(simulatedPrices({ days: 300 }));

  test('rewrites only the chunks that a batch touches, and nothing for a batch it has', async () => {
    const local = await seriesWith({ calendar: 'XNYS' }, rows.slice(0, -1));
    const commit = jest.spyOn(local.service.store, 'commit');
    const { dataVersion } = await local.ask('addPrices', { symbol }, { prices: rows.slice(-1) });
    expect(commit.mock.calls[0][2].map(({ family }) => family).sort()).toEqual([
      'days',
      'intradayReturns',
      'prices',
    ]);
    expect((await local.ask('addPrices', { symbol }, { prices: rows })).dataVersion).toBe(dataVersion);
    expect(commit).toHaveBeenCalledTimes(1);
  });

  test('is measured again when an option changes, keeps omitted options and resets null ones', async () => {
    const local = await seriesWith({ calendar: 'XNYS', bipower: 'adjacent' }, rows);
    const adjustments = [{ date: '2015-06-01', factor: 0.5 }];
    await local.ask('putSeries', { symbol, samplingMinutes: 15, adjustments });
    expect(await finalDays(local)).toEqual(
      measuredAtOnce(rows, { calendar: 'XNYS', bipower: 'adjacent', samplingMinutes: 15, adjustments }),
    );
    await local.ask('putSeries', { symbol, samplingMinutes: null, adjustments: null, bipower: null });
    expect(await finalDays(local)).toEqual(measuredAtOnce(rows, { calendar: 'XNYS' }));
  });

  test('takes a coarser spacing from the batch that creates it, and warns of one later', async () => {
    const coarse = { prices: rowsOf(simulatedPrices({ days: 5, stepMinutes: 15 })) };
    const { ask } = await seriesWith({ calendar: 'XNYS' });
    await ask('addPrices', { symbol: 'NEW', calendar: 'XNYS' }, coarse);
    expect((await ask('getSeries', { symbol: 'NEW' })).options.samplingMinutes).toBe(15);
    expect((await ask('addPrices', { symbol }, coarse)).warnings).toContainEqual({
      code: 'coarse_batch',
      severity: 'warning',
      detail: expect.stringContaining('"samplingMinutes": 15'),
      remedies: [expect.objectContaining({ action: 'configure', option: 'samplingMinutes', value: '15' })],
    });
    await expect(ask('getVar', { symbol })).rejects.toMatchObject({
      code: 'not_enough_days',
      detail: expect.stringContaining('samplingMinutes'),
    });
  });

  test('applies its saved read options, which a request overrides', async () => {
    const { ask } = await seriesWith({ calendar: 'FX', readOptions: { timezone: 'Asia/Tokyo' } });
    const file = 'time,price\n2024-03-12 12:00,1.1\n';
    expect((await ask('addPrices', { symbol }, file)).latest.time).toBe('2024-03-12T03:00:00Z');
    expect((await ask('addPrices', { symbol, timezone: 'UTC' }, file)).latest.time).toBe(
      '2024-03-12T12:00:00Z',
    );
  });

  test('uses daily rows before its prices, and refuses those that would overlap', async () => {
    const { ask } = await seriesWith({ calendar: 'XNYS' }, rows);
    await ask('putRealized', { symbol }, 'date,close\n2014-12-30,100\n2014-12-31,101\n');
    const { days } = await ask('listRealized', { symbol, to: '2015-01-02' });
    expect(days.map(({ date }) => date)).toEqual(['2014-12-30', '2014-12-31', '2015-01-02']);
    expect(days[1].return).toBeCloseTo(Math.log(1.01), 14);
    await expect(ask('putRealized', { symbol }, 'date,close\n2015-01-05,100\n')).rejects.toMatchObject({
      code: 'days_have_prices',
    });
    expect((await ask('deleteRealized', { symbol, from: '2014-01-01', to: '2014-12-30' })).deleted).toBe(1);
  });

  test('is not created by a dry run or by a refused batch', async () => {
    const { ask } = await localService();
    expect(
      (await ask('addPrices', { symbol, calendar: 'XNYS', dryRun: true }, { prices: rows })).accepted,
    ).toBe(rows.length);
    await expect(
      ask(
        'addPrices',
        { symbol, calendar: 'XNYS' },
        'time,price\n2024-03-15T14:00Z,5\n2024-03-15T14:05Z,-1\n',
      ),
    ).rejects.toThrow(/Line 3.*-1/);
    expect((await ask('listSeries')).series).toEqual([]);
  });

  test('gets its own rows of a file of many symbols', async () => {
    const { ask } = await localService();
    const file =
      'symbol,time,price\nA,2024-03-15T14:00Z,5\nB,2024-03-15T14:00Z,70\nA,2024-03-15T14:05Z,5.01\n';
    const { series } = await ask('addPriceBook', { calendar: 'XNYS' }, file);
    expect(series.map(({ symbol, accepted, latest }) => [symbol, accepted, latest.price])).toEqual([
      ['A', 2, 5.01],
      ['B', 1, 70],
    ]);
    await expect(ask('addPrices', { symbol, calendar: 'XNYS' }, file)).rejects.toMatchObject({
      code: 'many_symbols',
    });
    expect((await ask('addPrices', { symbol, calendar: 'XNYS', fileSymbol: 'B' }, file)).latest.price).toBe(
      70,
    );
  });
});
