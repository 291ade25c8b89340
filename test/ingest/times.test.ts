import { codesOf, minutesOf, NEW_YORK, read, refusal } from './support.js';

const INSTANT = '2024-03-15T13:35:00Z';
const file = (times: string[]) =>
  `time;price\n${times.map((time, row) => `${time};${100 + row}`).join('\n')}\n`;
const timesOf = (batch) => minutesOf(batch).map(([time]) => new Date(time).toISOString().slice(5, 16));

describe('spellings of one time', () => {
  test.each([
    '2024-03-15T13:35:00Z',
    '2024-03-15t13:35z',
    '2024-03-15 09:35:00-04:00',
    '2024-03-15 19:05:00+0530',
    '2024-03-15 14:35:00+01',
    '2024-03-15 13:35:00.000000000 UTC',
    '15.03.2024 16:35:00.000 GMT+0300',
    '2024-03-15 09:35:00 EDT',
    '2024-03-15 09:35:00 -0400 EDT',
    '20240315 09:35:00 US/Eastern',
    '2024-03-15T14:35:00+01:00[Europe/Paris]',
    'Fri, 15 Mar 2024 13:35:00 GMT',
    'Fri Mar 15 2024 09:35:00 GMT-0400 (Eastern Daylight Time)',
    'Fri Mar 15 09:35:00 EDT 2024',
    '20240315T133500Z',
    '1710509700',
    '1710509700.0',
    '1710509700000',
    '1710509700000000',
    '1710509700000000000',
    '/Date(1710509700000)/',
  ])('%s carries its zone', async (time) => {
    const batch = await read(file([time]), {}, NEW_YORK);
    expect([batch.latest.time, batch.warnings]).toEqual([INSTANT, []]);
  });

  test.each([
    '2024-03-15 13:35',
    '2024/3/15 13:35:00',
    '2024.03.15 13:35',
    '15/03/2024 13:35',
    '3/15/2024 1:35:00 PM',
    '3/15/24 1:35 p.m.',
    '3/15/2024, 1:35:00\u202fPM',
    '15-Mar-2024 13:35',
    '15-Mar-24 13:35',
    'March 15, 2024 at 1:35pm',
    '15. März 2024 13:35 Uhr',
    '15 mars 2024 13h35',
    '15MAR2024:13:35:00',
    '2024年3月15日 13:35',
    '2024年03月15日 13时35分00秒',
    '2024/3/15 下午 1:35:00',
    '2024. 3. 15. 오후 1:35:00',
    '15.3.2024 13.35.00',
    '20240315 133500',
    '20240315 133500000',
    '20240315 133500 0000000',
    '20240315-13:35:00.000',
    '20240315  13:35:00',
    '2024-03-15 13:35:00,000',
    '202403151335',
    '20240315133500',
    '20240315133500000',
    '45366.5659722222',
    '45366,565972',
    '45366.56597',
    '638461065000000000',
  ])('%s is local', async (time) => {
    expect((await read(file([time]), { timezone: '+02:00' })).latest.time).toBe('2024-03-15T11:35:00Z');
  });

  test.each([
    ['2024-03-15', '13:35'],
    ['15.03.2024', '1:35:00 PM'],
    ['20240315', '133500'],
    ['20240315', '1335'],
    ['20240315', '133500000'],
    ['45366', '0.565972222'],
    ['2024-03-15 00:00:00', '13:35:00'],
    ['150324', '133500'],
  ])('%s and %s in two columns', async (date, clock) => {
    expect((await read(`Date;Time;Price\n${date};${clock};100\n`)).latest.time).toBe(INSTANT);
    expect((await read(`Time;Price;Date\n${clock};100;${date}\n`)).latest.time).toBe(INSTANT);
  });

  test('midnight and noon', async () => {
    const batch = await read(
      file(['3/15/2024 12:05 AM', '3/15/2024 12:05 PM', '3/15/2024 24:00', '3/17/2024']),
    );
    expect(timesOf(batch)).toEqual(['03-15T00:05', '03-15T12:05', '03-16T00:00', '03-17T00:00']);
  });

  test.each([
    '2024-02-30 10:00',
    '2024-03-15 25:00',
    '2024-03-15 13:35 soon',
    '13:35:00',
    '1.71051E+12',
    '17105',
    '1969-01-01 10:00',
    '',
  ])('%j is refused by line', async (time) => {
    const { code, detail } = await refusal(read(file([INSTANT, time, INSTANT])));
    expect([code, detail]).toEqual(['bad_time', expect.stringMatching(/^Line 3: /)]);
    expect(detail).toContain(time);
  });
});

describe('the order of day and month', () => {
  const early = Array.from({ length: 1000 }, () => '02/03/2024 10:00');

  test('is settled by a date far down the file', async () => {
    expect(timesOf(await read(file([...early, '13/03/2024 10:00'])))).toEqual(['03-02T10:00', '03-13T10:00']);
    expect(timesOf(await read(file([...early, '02/13/2024 10:00'])))).toEqual(['02-03T10:00', '02-13T10:00']);
  });

  test('is asked for when no date settles it, unless it makes no difference', async () => {
    expect((await refusal(read(file(early)))).detail).toMatch(/"02\/03\/2024".*dateOrder=dmy/);
    expect(timesOf(await read(file(early), { dateOrder: 'dmy' }))).toEqual(['03-02T10:00']);
    expect(timesOf(await read(file(['03/03/2024 10:00'])))).toEqual(['03-03T10:00']);
  });

  test('must hold throughout', async () => {
    expect((await refusal(read(file(['13/03/2024 10:00', '03/14/2024 10:00'])))).detail).toMatch(
      /^Line 3.*dmy/,
    );
  });

  test('a two-digit year is the end that stands still', async () => {
    for (const dates of [
      ['24/03/14 10:00', '24/03/15 11:00'],
      ['14/03/24 10:00', '15/03/24 11:00'],
    ]) {
      const batch = await read(file(dates), { timezone: 'UTC' });
      expect([batch.latest.time, batch.warnings]).toEqual(['2024-03-15T11:00:00Z', []]);
    }
    expect(codesOf(await read(file(['24/03/15 10:00'])))).toContain('date_order_assumed');
  });
});

describe('zones', () => {
  test('come from the option, then the file, then the calendar with a warning', async () => {
    const named = 'Gmt time,price\n2024-03-15 13:35,100\n';
    expect(await read(named, {}, NEW_YORK)).toMatchObject({ latest: { time: INSTANT }, warnings: [] });
    expect(codesOf(await read(named, { timezone: '-01:00' }, NEW_YORK))).toEqual(['timezone_overridden']);
    const assumed = await read(file(['2024-03-15 09:35']), {}, NEW_YORK);
    expect([assumed.latest.time, codesOf(assumed)]).toEqual([INSTANT, ['timezone_assumed']]);
    const saved = { ...NEW_YORK, saved: { timezone: 'America/New_York+7' } };
    expect(await read(file(['2024-03-15 16:35']), {}, saved)).toMatchObject({
      latest: { time: INSTANT },
      warnings: [],
    });
  });

  test('a title can name the zone', async () => {
    expect((await read(`Time zone: Asia/Tokyo\n${file(['2024-03-15 22:35'])}`)).latest.time).toBe(INSTANT);
  });

  test('of two time columns, the one that needs no zone wins', async () => {
    expect((await read('time,price,unix\n2024-03-15 22:35,100,1710509700\n')).latest.time).toBe(INSTANT);
    expect(
      (await read('date,time,price,utc_stamp_time\n2024-03-15,22:35,100,2024-03-15T13:35Z\n')).latest.time,
    ).toBe(INSTANT);
  });

  test('an abbreviation with several meanings, or out of season, is asked about', async () => {
    expect((await refusal(read(file(['2024-03-15 08:35 CST'])))).code).toBe('ambiguous_timezone');
    expect((await refusal(read(file(['2024-07-15 08:35 EST'])))).code).toBe('ambiguous_timezone');
    expect((await read(file(['2024-03-15 21:35 CST']), { timezone: 'Asia/Shanghai' })).latest.time).toBe(
      INSTANT,
    );
  });

  test('prices outside the session get the zone that would fit', async () => {
    const tokyo = ['23:00', '23:30']
      .map((clock) => `2024-03-14 ${clock}`)
      .concat(['01:00', '03:00', '04:45'].map((clock) => `2024-03-15 ${clock}`));
    const { warnings } = await read(file(tokyo), {}, NEW_YORK);
    expect(warnings.find(({ code }) => code === 'outside_session')?.detail).toContain('timezone=Asia/Tokyo');
  });

  test('a morning of extended hours is not blamed on the zone', async () => {
    // 04:00 to 11:55 in New York: longer than a session, so no zone fits all of it.
    const times = Array.from({ length: 96 }, (_, at) =>
      new Date(Date.UTC(2024, 0, 3, 9, 5 * at)).toISOString(),
    );
    const remedy = async (rows: string[], options = {}) =>
      (await read(file(rows), options, NEW_YORK)).warnings.find(({ code }) => code === 'outside_session')
        .detail;
    expect(await remedy(times)).not.toContain('timezone=');
    const zoneless = times.map((time) => time.slice(0, 19));
    expect(await remedy(zoneless, { timezone: 'UTC' })).toMatch(
      /extended hours, that is right.*8\d% would fit/,
    );
  });
});

describe('clock changes', () => {
  const options = { timezone: 'America/New_York' };
  const autumn = (clocks: string[]) => file(clocks.map((clock) => `2024-11-03 ${clock}`));
  const clocks = ['00:30', '01:00', '01:30', '01:00', '01:30', '02:00'];

  test('the repeated hour is placed by the order of the rows, either way round', async () => {
    const prices = async (text: string) => minutesOf(await read(text, options)).map(([, price]) => price);
    expect(await prices(autumn(clocks))).toEqual([100, 101, 102, 103, 104, 105]);
    expect(await prices(autumn(clocks.toReversed()))).toEqual([105, 104, 103, 102, 101, 100]);
  });

  test('is refused when the rows were sorted by their local time', async () => {
    const sorted = autumn(['01:00', '01:00', '01:20', '01:20', '01:40', '01:40']).replace('price', 'close');
    expect((await refusal(read(sorted, options))).code).toBe('ambiguous_time');
  });

  test('gets a warning when the file has it once', async () => {
    expect(codesOf(await read(autumn(['00:30', '01:00', '01:30', '02:00']), options))).toEqual([
      'repeated_hour',
    ]);
  });

  test('a time in the missing hour shows a wrong zone', async () => {
    const { code, detail } = await refusal(read(file(['2024-03-10 01:30', '2024-03-10 02:30']), options));
    expect([code, detail]).toEqual(['nonexistent_time', expect.stringMatching(/^Line 3.*02:30.*timezone/)]);
  });
});
