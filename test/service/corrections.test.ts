import { codesOf, market, seriesWith, symbol } from '../support/changes.js';

const { options, dates, closes, between } = market('XNYS', 320);
const rows = (from: number, to: number, factor = 1) =>
  dates.slice(from, to).map((date, at) => ({ date, close: closes[from + at] * factor }));
const risk = (series, model = 'ewma') => series.ask('getVar', { model, wait: 60 });

describe('other_instrument', () => {
  test.each([
    ['replace the last days', 316, 320, 13, 320],
    ['replace days in the middle, at half the price', 310, 314, 0.5, 320],
    ['replace days at a like price', 310, 314, 0.8, 320],
    ['follow the last day', 316, 320, 13.5, 316],
  ])(
    'names prices that %s, on the upload and on forecasts, with undo as the remedy',
    async (_, from, to, factor, held) => {
      const series = await seriesWith(options, between(0, held));
      const [before, wrong] = [await risk(series), between(from, to, factor)];
      const dry = await series.post(wrong, { dryRun: true });
      expect([codesOf(dry), dry.warnings[0].remedies]).toEqual([['other_instrument'], undefined]);
      const { change, warnings } = await series.post(wrong);
      const named = [
        {
          code: 'other_instrument',
          severity: 'critical',
          date: dates[from],
          remedies: [{ action: 'undo', change }],
        },
      ];
      expect(warnings).toMatchObject(named);
      expect((await risk(series)).warnings).toMatchObject(named);
      await series.undo(change);
      expect({ ...(await risk(series)), dataVersion: 0 }).toEqual({ ...before, dataVersion: 0 });
    },
  );

  test('names a step that comes back, and daily rows of another level or other returns', async () => {
    const gapped = await seriesWith(options, between(0, 40), between(44, 50));
    expect(codesOf(await gapped.post(between(40, 44, 0.5)))).toEqual(['other_instrument']);
    const daily = await seriesWith(options);
    await daily.putRows(rows(0, 60));
    expect(codesOf(await daily.putRows(rows(50, 60, 3), { dryRun: true }))).toContain('other_instrument');
    expect(codesOf(await daily.putRows(rows(60, 64, 13.5), { dryRun: true }))).toContain('other_instrument');
    const other = rows(30, 60).map(({ date }, at) => ({
      date,
      return: Math.log(closes[at + 101] / closes[at + 100]),
    }));
    expect(codesOf(await daily.putRows(other))).toContain('other_instrument');
  });

  test("leaves a step by a split's ratio to likely_split, with undo beside it, unless the volatility changes too", async () => {
    const series = await seriesWith(options, between(0, 50));
    const quarter = between(50, 54, 0.25);
    const calm = quarter.map(({ time, price }) => ({
      time,
      price: quarter[0].price * (price / quarter[0].price) ** 0.2,
    }));
    expect(codesOf(await series.post(calm, { dryRun: true }))).toEqual(['other_instrument']);
    expect((await series.post(quarter, { dryRun: true })).warnings).toMatchObject([
      { remedies: [{ action: 'adjust' }] },
    ]);
    const { warnings, change } = await series.post(quarter);
    expect(warnings).toMatchObject([
      {
        code: 'likely_split',
        remedies: [
          { action: 'adjust', factor: 0.25 },
          { action: 'undo', change },
        ],
      },
    ]);
    expect((await series.ask('addAdjustment', { date: dates[50], split: 4 })).warnings).toEqual([]);
  });

  test('is silent on a small revision and on the right file after the wrong one', async () => {
    const series = await seriesWith(options, between(0, 50));
    expect(codesOf(await series.post(between(20, 50, 1.001)))).toEqual([]);
    await series.post(between(40, 44, 13));
    expect(codesOf(await series.post(between(40, 44)))).toEqual([]);
    expect(codesOf(await series.ask('getSeries'))).toEqual([]);
  });
});

describe('adjustments', () => {
  test('are added and removed one at a time, and a repeated request changes nothing', async () => {
    const series = await seriesWith(options, between(0, 30), between(30, 40, 0.25));
    const split = { date: dates[30], factor: 0.25 };
    expect(await series.ask('addAdjustment', { date: dates[30], split: 4 })).toMatchObject({
      adjustments: [split],
      warnings: [],
    });
    expect((await series.days())[30].return).toBeCloseTo(Math.log(closes[30] / closes[29]), 12);

    // The dividend is in the units of its own time, before the later split.
    const dividend = { date: dates[20], factor: expect.closeTo(1 - 0.5 / closes[19], 12) };
    const pay = () => series.ask('addAdjustment', { date: dates[20], dividend: 0.5 });
    expect(await pay()).toMatchObject({
      ...dividend,
      adjustments: [dividend, split],
      change: expect.any(String),
    });
    expect((await pay()).change).toBeUndefined();
    expect((await series.days())[20].return).toBeCloseTo(Math.log(closes[20] / (closes[19] - 0.5)), 12);

    expect(codesOf(await series.ask('addAdjustment', { date: dates[30], factor: 0.5 }))).toEqual([
      'doubtful_adjustment',
    ]);
    await expect(series.ask('deleteAdjustment', { date: dates[30] })).rejects.toMatchObject({
      code: 'ambiguous_adjustment',
    });
    await series.ask('deleteAdjustment', { date: dates[30], factor: 0.5 });
    expect((await series.ask('deleteAdjustment', { date: dates[20] })).adjustments).toEqual([split]);
  });

  test.each([
    ['addAdjustment', { date: dates[5] }, 'invalid_adjustment'],
    ['addAdjustment', { date: dates[5], factor: 2, split: 2 }, 'invalid_adjustment'],
    ['addAdjustment', { date: dates[5], dividend: 1e6 }, 'invalid_adjustment'],
    ['addAdjustment', { date: dates[12], dividend: 1 }, 'no_previous_close'],
    ['addAdjustment', { date: 'soon', factor: 2 }, 'invalid_date'],
    ['deleteAdjustment', { date: dates[5] }, 'adjustment_not_found'],
    ['acknowledgeFinding', { date: dates[5] }, 'finding_not_found'],
    ['reopenFinding', { date: dates[5] }, 'finding_not_found'],
  ])('%s refuses %j', async (name, input, code) => {
    await expect((await seriesWith(options, between(0, 10))).ask(name, input)).rejects.toMatchObject({
      code,
    });
  });
});

describe('a gap that was news', () => {
  const withGap = () => seriesWith(options, [...between(0, 310), ...between(310, 320, 0.88)]);
  const date = dates[310];

  test("once acknowledged leaves a series' and a portfolio's warnings, and no number changes", async () => {
    const series = await withGap();
    await series.askAny('putPortfolio', { name: 'P', positions: [{ symbol, value: 1e6 }] });
    const both = async () => [
      await risk(series),
      await series.askAny('getPortfolioVar', { name: 'P', wait: 60 }),
    ];
    const before = await both();
    for (const { warnings } of before)
      expect(warnings).toContainEqual(
        expect.objectContaining({ code: 'likely_roll', severity: 'warning', date }),
      );
    const { codes, change } = await series.ask('acknowledgeFinding', { date, note: 'Profit warning' });
    expect(codes).toEqual(['likely_roll']);
    const after = await both();
    expect(after.flatMap(codesOf)).not.toContain('likely_roll');
    expect(after.map(({ results, fitId }) => [results, fitId])).toEqual(
      before.map(({ results, fitId }) => [results, fitId]),
    );
    expect(await series.ask('getSeries')).toMatchObject({
      warnings: [],
      quality: [{ date, acknowledged: true, note: 'Profit warning' }],
    });
    await series.undo(change);
    expect(codesOf(await risk(series))).toEqual(['likely_roll']);
  });

  test.each([
    [0.88, [dates[310]], []],
    [0.6, { timing: 'after-close', dates: [dates[309]] }, []],
    [0.88, { timing: 'after-close', dates: [dates[310]] }, ['likely_roll']],
    [0.5, [dates[310]], ['likely_split']],
  ])('a fall to %s with the announcements %j draws %j', async (factor, earnings, codes) => {
    const series = await seriesWith({ ...options, announcements: { earnings } }, between(270, 310));
    expect(codesOf(await series.post(between(310, 314, factor)))).toEqual(codes);
  });

  test('counts again when it is withdrawn or its day changes, and not for an adjustment elsewhere', async () => {
    const series = await withGap();
    const codes = async () => codesOf(await series.ask('getSeries'));
    await series.ask('acknowledgeFinding', { date, code: 'likely_roll' });
    await series.ask('addAdjustment', { date: dates[315], dividend: 0.1 });
    expect(await codes()).toEqual([]);
    await series.ask('reopenFinding', { date });
    expect(await codes()).toEqual(['likely_roll']);
    await series.ask('acknowledgeFinding', { date });
    await series.post(between(310, 320, 0.87));
    expect(await codes()).toEqual(['likely_roll']);
  });
});

describe.each(['XNYS', '24x7'])('on %s, a daily row for a day that the feed', (calendar) => {
  const { options, dates, closes, between } = market(calendar, 320);
  const move = (day: number) => Math.log(closes[day] / closes[day - 1]);

  test.each([
    ['missed', [], { close: closes[315] }],
    ['left thin', between(315, 316).slice(0, 3), { close: closes[315] }],
    ['missed, with a return alone,', [], { return: move(315) }],
  ])('%s takes its move from the next day', async (_, thin, row) => {
    const series = await seriesWith(options, [...between(0, 315), ...thin, ...between(316, 320)]);
    const bytes = await series.bytes();
    const receipt = await series.putRows([{ date: dates[315], ...row }]);
    expect([receipt.addedDays, receipt.replacedDays]).toEqual(thin.length > 0 ? [0, 1] : [1, 0]);
    const [days, whole] = [await series.days(), await (await seriesWith(options, between(0, 320))).days()];
    expect(days.slice(315, 317)).toMatchObject([
      { status: 'final', coverage: null, return: expect.closeTo(move(315), 12) },
      { return: expect.closeTo(move(316), 12), rv: expect.closeTo(whole[316].rv, 14) },
    ]);
    expect(codesOf(await series.ask('getSeries'))).toEqual([]);
    for (const model of ['auto', 'har'])
      expect((await risk(series, model)).results[0].var).toBeGreaterThan(0);
    await series.undo(receipt.change);
    expect(await series.bytes()).toEqual(bytes);
  });

  test('has not reached yields to its prices, and takes the adjustments', async () => {
    const series = await seriesWith(options, between(0, 20));
    await series.putRows([20, 21].map((day) => ({ date: dates[day], close: closes[day] })));
    await series.ask('addAdjustment', { date: dates[21], factor: 0.99 });
    expect((await series.days()).slice(20).map((day) => day.return)).toEqual([
      expect.closeTo(move(20), 12),
      expect.closeTo(move(21) - Math.log(0.99), 12),
    ]);
    expect(codesOf(await series.post(between(20, 22)))).toEqual(['daily_rows_replaced']);
    expect((await series.days())[21].coverage).toBe(1);
  });
});

test('fits and backtests say when the days under them have changed, and only then', async () => {
  const series = await seriesWith(options, between(0, 300));
  await series.askAny('putPortfolio', { name: 'P', positions: [{ symbol, value: 1e6 }] });
  const made = async (job) => (await series.askAny('getJob', { id: (await job).id, wait: 60 })).result.id;
  const request = { models: ['ewma'], from: dates[280], to: dates[290], horizons: [1] };
  const fit = await made(series.ask('createFit', { model: 'ewma', asOf: dates[290] }));
  const backtest = await made(series.ask('createBacktest', request));
  const joint = await made(series.askAny('createPortfolioBacktest', { name: 'P', ...request }));
  const expectChanged = async (dataChanged: boolean) => {
    const whole = [
      await series.ask('getFit', { id: fit }),
      await series.ask('getBacktest', { id: backtest }),
      await series.askAny('getPortfolioBacktest', { name: 'P', id: joint }),
    ];
    const listed = [(await series.ask('listFits')).fits[0], (await series.ask('listBacktests')).backtests[0]];
    const own = { dataVersion: 2, dataChanged };
    expect([...whole, ...listed]).toMatchObject([own, own, { dataChanged }, own, own]);
    for (const reply of whole) expect(codesOf(reply).includes('data_changed')).toBe(dataChanged);
  };
  await expectChanged(false);
  const { change } = await series.post(between(200, 201, 1.01));
  await expectChanged(true);
  expect(codesOf(await series.ask('getVar', { fit, wait: 60 }))).toContain('fit_outdated');
  await series.undo(change);
  await series.post(between(300, 310, 1 / 3));
  await series.ask('addAdjustment', { date: dates[300], split: 3 });
  await expectChanged(false);
});
