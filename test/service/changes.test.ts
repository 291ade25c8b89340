import fc from 'fast-check';
import { DAY_MS } from '../../src/engine/market/dates.js';
import { logOf } from '../../src/store/log.js';
import { limitUndoData, trimChanges } from '../../src/store/series/changes/change-log.js';
import { codesOf, market, seriesWith, symbol } from '../support/changes.js';

const realNow = Date.now;
const setClock = (now: number) => (Date.now = () => now);
afterEach(() => (Date.now = realNow));

describe.each(['XNYS', 'FX', '24x7'])('undo on %s', (calendar) => {
  const { options, dates, closes, between } = market(calendar, 16);
  const all = between(0, 16);
  const [day, row, factor] = [fc.nat(15), fc.nat(all.length - 1), fc.constantFrom(1, 1.01, 13)];
  const length = fc.constantFrom(1, 2, 9, 60);
  const step = fc.oneof(
    fc.tuple(row, length, factor).map(
      ([at, n, by]) =>
        (series) =>
          series.post(all.slice(at, at + n).map(({ time, price }) => ({ time, price: price * by }))),
    ),
    fc.tuple(row, length).map(
      ([at, n]) =>
        (series) =>
          series.ask('deletePrices', {
            from: `${all[at].time}`,
            to: `${all[Math.min(at + n, all.length - 1)].time}`,
          }),
    ),
    fc.tuple(day, fc.nat(2), factor).map(
      ([at, n, by]) =>
        (series) =>
          series.putRows(
            dates.slice(at, at + n + 1).map((date, k) => ({ date, close: closes[at + k] * by })),
          ),
    ),
    day.map((at) => (series) => series.ask('deleteRealized', { from: dates[at], to: dates[15] })),
    day.map((at) => (series) => series.ask('addAdjustment', { date: dates[at], split: 3 })),
    fc
      .constantFrom(
        { samplingMinutes: 60 },
        { returns: 'open-to-close' },
        { calendar: 'XLON' },
        { readOptions: { barLabel: 'end' } },
      )
      .map((patch) => (series) => series.ask('putSeries', patch)),
    fc.nat(3).map((back) => async (series) => {
      const earlier = (await series.changes())[back];
      return earlier?.undoable ? series.undo(earlier.id) : {};
    }),
  );

  test('any changes, undone in reverse, give back the very bytes, and so do those undos undone', () =>
    fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 3, maxLength: 8 }), async (steps) => {
        const series = await seriesWith(options, between(3, 7), between(9, 13));
        const before = new Map<string, unknown>();
        for (const run of steps) {
          const bytes = await series.bytes();
          const { change } = await run(series).catch((error) => {
            expect(error.code).toBe('days_have_prices');
            return {};
          });
          if (change === undefined) expect(await series.bytes()).toEqual(bytes);
          else if (!before.has(change)) before.set(change, bytes);
        }
        const undos = [];
        for (const [id, bytes] of [...before].reverse()) {
          undos.push([await series.bytes(), (await series.undo(id)).change]);
          expect(await series.bytes()).toEqual(bytes);
        }
        for (const [bytes, id] of undos.reverse()) {
          await series.undo(id);
          expect(await series.bytes()).toEqual(bytes);
        }
      }),
      { seed: 16, numRuns: 25 },
    ));

  test('an undo leaves a later change of the next day alone', async () => {
    const series = await seriesWith(options, between(0, 16));
    const { change } = await series.post(between(5, 7, 1.01));
    await series.post(between(7, 8, 1.02));
    await series.undo(change);
    const expected = await seriesWith(options, between(0, 16), between(7, 8, 1.02));
    expect(await series.bytes()).toEqual(await expected.bytes());
  });
});

describe('the change log', () => {
  const { options, dates, closes, between } = market('XNYS', 60);

  test('an upload counts its days, and has an id only if it stored something', async () => {
    const series = await seriesWith(options, between(0, 10));
    const batch = between(8, 13, 1.001);
    const dry = await series.post(batch, { dryRun: true });
    expect([dry.addedDays, dry.replacedDays, dry.change]).toEqual([3, 2, undefined]);
    expect(await series.post(batch)).toMatchObject({ addedDays: 3, replacedDays: 2, change: '3' });
    const again = await series.post(batch);
    expect([again.addedDays, again.replacedDays, again.change]).toEqual([0, 0, undefined]);
    await series.ask('deletePrices', { from: dates[0], to: dates[1] });
    await series.ask('putSeries', { bipower: 'adjacent' });
    expect(await series.changes()).toMatchObject([
      { id: '5', kind: 'options', options: ['bipower'], undoable: true },
      { id: '4', kind: 'delete-prices', from: dates[0], to: dates[1], deletedDays: 2, undoable: true },
      {
        id: '3',
        kind: 'prices',
        from: dates[8],
        to: dates[12],
        addedDays: 3,
        replacedDays: 2,
        undoable: true,
      },
      { id: '2', addedDays: 10, undoable: false, blockedBy: '4' },
    ]);
    const { nextCursor: cursor } = await series.ask('listChanges', { limit: 3 });
    expect((await series.ask('listChanges', { cursor })).changes).toMatchObject([{ id: '2' }]);
  });

  test('each symbol of a daily file has its own counts and change', async () => {
    const { askAny } = await seriesWith(options);
    const file = (from, to, by) =>
      [
        'date,A,B',
        ...dates.slice(from, to).map((date, at) => `${date},${closes[from + at]},${by * closes[from + at]}`),
      ].join('\n');
    await askAny('addDailyBook', { calendar: 'XNYS' }, file(0, 20, 1));
    expect((await askAny('addDailyBook', {}, file(17, 22, 1.01))).series).toMatchObject([
      { symbol: 'A', addedDays: 2, replacedDays: 0, change: '2' },
      { symbol: 'B', addedDays: 2, replacedDays: 3, change: '2' },
    ]);
  });

  test('a refused undo names the change in its way, and changes nothing', async () => {
    const series = await seriesWith(options, between(0, 10));
    const first = (await series.post(between(4, 7, 1.01))).change;
    const second = (await series.post(between(6, 8, 1.02))).change;
    const bytes = await series.bytes();
    await expect(series.undo(first)).rejects.toMatchObject({
      code: 'later_change',
      remedies: [{ action: 'undo', change: second }],
    });
    expect(await series.bytes()).toEqual(bytes);
    const { change } = await series.undo(second);
    await expect(series.undo(second)).rejects.toMatchObject({
      code: 'already_undone',
      remedies: [{ change }],
    });
    expect(await series.undo(first)).toMatchObject({ undoes: first, replacedDays: 3 });
    for (const id of ['99', 'x', '03'])
      await expect(series.undo(id)).rejects.toMatchObject({ code: 'change_not_found' });
  });

  test.each(['live', 'replayed'])(
    'a %s feed has one entry a day, which takes that day back',
    async (when) => {
      const series = await seriesWith(options, between(0, 10));
      let bytes;
      for (const day of [10, 11]) {
        bytes = await series.bytes();
        for (const price of between(day, day + 1)) {
          if (when === 'live') setClock(price.time);
          await series.post([price]);
        }
      }
      const feeds = (await series.changes()).filter(({ feed }) => feed);
      expect(feeds.map(({ from }) => from)).toEqual([dates[11], dates[10]]);
      await series.undo(feeds[0].id);
      expect(await series.bytes()).toEqual(bytes);
    },
  );

  test('a wrong batch in a live feed can be taken back while the feed goes on', async () => {
    const [series, today] = [await seriesWith(options, between(0, 20)), between(20, 21)];
    let wrong;
    for (const [at, { time, price }] of today.entries()) {
      setClock(time);
      const reply = await series.post([{ time, price: at === 5 ? 40 * price : price }]);
      expect(codesOf(reply).includes('other_instrument')).toBe(at === 5);
      if (at === 5) wrong = reply.change;
    }
    await series.undo(wrong);
    const expected = await seriesWith(options, between(0, 20), today.toSpliced(5, 1));
    expect(await series.bytes()).toEqual(await expected.bytes());
  });

  test('a first load stores next to nothing, and undo data past its budget goes oldest first', async () => {
    const series = await seriesWith(options, between(0, 60));
    const record = await series.store.record(symbol);
    expect((await series.store.readLog(logOf(record, 'undo'))).map(({ text }) => text.length < 500)).toEqual([
      true,
    ]);
    const [older, newer] = [
      await series.post(between(0, 20, 1.01)),
      await series.post(between(30, 60, 1.01)),
    ];
    await limitUndoData(series.store, record, 100);
    expect((await series.changes()).map(({ undoable }) => undoable)).toEqual([true, false, false]);
    await expect(series.undo(older.change)).rejects.toMatchObject({ code: 'undo_unavailable' });
    expect((await series.undo(newer.change)).replacedDays).toBe(30);
  });

  test('changes go after 30 days, with their undo data', async () => {
    const series = await seriesWith(options, between(0, 10));
    setClock(realNow() + 20 * DAY_MS);
    const { change } = await series.post(between(10, 12));
    setClock(realNow() + 31 * DAY_MS);
    expect(await series.changes()).toMatchObject([{ id: change }]);
    await expect(series.undo('2')).rejects.toMatchObject({ code: 'change_not_found' });
    await trimChanges(series.store, await series.store.record(symbol), Date.now());
    const { logs } = await series.store.read(symbol, { logs: 'all' });
    expect(logs.map(({ log, key }) => [log, parseInt(key)])).toEqual([
      ['changes', 3],
      ['undo', 3],
    ]);
  });

  test('the prices held come back in pages, within their bounds', async () => {
    const twins = between(0, 30).flatMap(({ time, price }) => [
      { time: time - 1000, price: price + 1 },
      { time, price },
    ]);
    const series = await seriesWith(options, twins);
    await series.ask('addAdjustment', { date: dates[9], split: 2 });
    const found = [];
    for (let cursor, first = true; first || cursor; first = false) {
      const page = await series.ask('listPrices', {
        from: dates[2],
        to: dates[25],
        limit: 77,
        ...(cursor && { cursor }),
      });
      found.push(...page.prices.map(({ time, price }) => ({ time: Date.parse(time), price })));
      cursor = page.nextCursor;
    }
    expect(found).toEqual(twins.slice(2 * between(0, 2).length, 2 * between(0, 26).length));
    expect((await (await seriesWith(options)).ask('listPrices')).prices).toEqual([]);
  });
});
