import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { Problem } from '../../src/engine/problem.js';
import { readDailyRows } from '../../src/ingest/read-daily-rows.js';
import { readPrices } from '../../src/ingest/read-prices.js';
import { ALWAYS_OPEN, minutesOf, read, sourceOf } from './support.js';

const SEED = 20240315;
const pad = (value: number, digits = 2) => String(value).padStart(digits, '0');

/** Half-hourly prices from a day whose date reads both ways, across the autumn clock changes of Europe and America. */
const PRICES = Array.from({ length: 460 }, (_, row) => ({
  time: Date.UTC(2024, 9, 26) + row * 1_800_000 + (row % 3) * 1000,
  price: (123_400 + ((row * 7919) % 1000)) / 100,
}));

/** Clock readings come from Intl, not from the zones under test. */
const ZONES = {
  UTC: ['UTC', 0],
  '+05:30': ['Asia/Kolkata', 0],
  'America/New_York': ['America/New_York', 0],
  'Europe/Berlin': ['Europe/Berlin', 0],
  'America/New_York+7': ['America/New_York', 7],
} as const;
const WALL_TIMES = Object.fromEntries(
  Object.entries(ZONES).map(([name, [timeZone, hours]]) => {
    const format = new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'medium' });
    return [name, PRICES.map(({ time }) => Date.parse(`${format.format(time)}Z`) + hours * 3_600_000)];
  }),
);

function spell(style: string, time: number, wall: number): string[] {
  const [date, clock] = new Date(wall).toISOString().slice(0, 19).split('T');
  const [year, month, day] = date.split('-');
  const hour = Number(clock.slice(0, 2));
  const offset = Math.abs(wall - time) / 60_000;
  return {
    offset: [`${date}T${clock}${wall < time ? '-' : '+'}${pad(Math.floor(offset / 60))}:${pad(offset % 60)}`],
    seconds: [String(time / 1000)],
    nanoseconds: [`${time}000000`],
    local: [`${date} ${clock}`],
    european: [`${day}.${month}.${year} ${clock}`],
    american: [
      `${Number(month)}/${Number(day)}/${year} ${hour % 12 || 12}${clock.slice(2)} ${hour < 12 ? 'AM' : 'PM'}`,
    ],
    compact: [`${year}${month}${day}${clock.replaceAll(':', '')}`],
    serial: [(wall / 86_400_000 + 25_569).toFixed(8)],
    split: [`${year}.${month}.${day}`, clock],
  }[style] as string[];
}

const ENCODERS = {
  'utf-8': (text: string) => Buffer.from(text),
  'utf-8 with a mark': (text: string) => Buffer.from(`\ufeff${text}`),
  'utf-16le': (text: string) => Buffer.from(text, 'utf16le'),
  'utf-16be with a mark': (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'windows-1252': (text: string) => Buffer.from(text, 'latin1'),
};

const dialects = fc.record({
  delimiter: fc.constantFrom(',', ';', '\t', '|', ' '),
  numbers: fc.constantFrom('1234.56', '1234,56', '1,234.56', '1.234,56'),
  quoteAll: fc.boolean(),
  lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
  encoding: fc.constantFrom(...Object.keys(ENCODERS)),
  names: fc.constantFrom(
    undefined,
    ['date', 'time', 'price'],
    ['DATUM', 'UHRZEIT', 'KURS'],
    ['Fecha', 'Hora', 'Último'],
  ),
  title: fc.boolean(),
  footer: fc.boolean(),
  extraColumn: fc.boolean(),
  times: fc.constantFrom(
    'offset',
    'seconds',
    'nanoseconds',
    'local',
    'european',
    'american',
    'compact',
    'serial',
    'split',
  ),
  timezone: fc.constantFrom(...Object.keys(ZONES)),
  order: fc.constantFrom('oldest first', 'newest first', 'shuffled'),
  packed: fc.boolean(),
  chunkBytes: fc.constantFrom(101, 4096, Infinity),
});

function write(dialect): Buffer {
  const { delimiter, numbers, names, times } = dialect;
  const line = (cells: string[]) =>
    cells
      .map((cell) =>
        dialect.quoteAll || (delimiter !== ' ' && cell.includes(delimiter)) ? `"${cell}"` : cell,
      )
      .join(delimiter);
  let rows = PRICES.map(({ time, price }, row) => {
    const digits = price.toFixed(2);
    const written =
      digits[0] + (numbers.length > 7 ? numbers[1] : '') + digits.slice(1).replace('.', numbers.at(-3));
    return line([
      ...spell(times, time, WALL_TIMES[dialect.timezone][row]),
      written,
      ...(dialect.extraColumn ? [String(3 ** (row % 7))] : []),
    ]);
  });
  if (dialect.order === 'newest first') rows.reverse();
  // Local times cannot be shuffled, as only their order places the repeated hour.
  if (dialect.order === 'shuffled' && /offset|seconds/.test(times))
    rows = rows.map((_, row, all) => all[(row * 211) % all.length]);
  if (names)
    rows.unshift(
      line([...names.slice(times === 'split' ? 0 : 1), ...(dialect.extraColumn ? ['Stück'] : [])]),
    );
  if (dialect.title) rows.unshift('Données exportées', '');
  if (dialect.footer) rows.push('', 'End of report');
  const bytes = ENCODERS[dialect.encoding](rows.join(dialect.lineEnd) + dialect.lineEnd);
  return dialect.packed ? gzipSync(bytes) : bytes;
}

test('one set of prices gives the same minutes in any dialect, encoding, zone and order', async () => {
  const expected = PRICES.map(({ time, price }) => [time, price, time, price]).join('\n');
  const property = fc.asyncProperty(dialects, async (dialect) => {
    const batch = await readPrices(
      sourceOf(write(dialect), dialect.chunkBytes),
      { timezone: dialect.timezone },
      ALWAYS_OPEN,
    );
    expect(minutesOf(batch).join('\n')).toBe(expected);
  });
  await fc.assert(property, { seed: SEED, numRuns: Number(process.env.RUNS ?? 80) });
});

/** A reading's result or its refusal. Any other error fails the test. */
const outcomeOf = <Result>(reading: Promise<Result>) =>
  reading.catch((error) => {
    if (error instanceof Problem) return error;
    throw error;
  });

test('lines read from their bytes give what the general reader gives', async () => {
  const time = fc.oneof(
    fc
      .tuple(
        fc.integer({ min: 1.6e12, max: 1.8e12 }),
        fc.constantFrom(16, 19, 21, 23),
        fc.constantFrom('Z', '', '+05:30', '-04:00', '456789Z', '+15:00', 'x'),
      )
      .map(([instant, length, zone]) => new Date(instant).toISOString().slice(0, length) + zone),
    fc
      .integer({ min: 1.6e12, max: 1.8e12 })
      .chain((instant) => fc.constantFrom(`${instant}`, `${instant}123`, `${instant}`.slice(0, 10))),
    fc.constantFrom(
      '2023-02-29 10:00',
      '2024.02.29 10:00',
      '2024-00-10 10:00',
      '2024-03-10 02:30',
      '2024-03-15 24:00',
      '20240315133500',
      '1970-01-01 00:00',
    ),
  );
  const price = fc.oneof(
    fc.stringMatching(/^\d{1,9}(\.\d{0,12})?$/),
    fc.stringMatching(/^\d{1,3}\.\d\d$/),
    fc.constantFrom('', '.', '-1', '1e3', '1.2.3', '0'),
  );
  const header = fc.constantFrom('time,open,close,note', 'time,bid,ask,note', 'time,size,price,note');
  const property = fc.asyncProperty(
    header,
    fc.array(fc.tuple(time, price, price), { minLength: 40, maxLength: 80 }),
    async (names, random) => {
      // The first 300 rows always go to the general reader, as does a line with a quote.
      const rows = [...PRICES.slice(0, 300).map(({ time, price }) => [time, price, price]), ...random];
      const [plain, general] = await Promise.all(
        ['a', '"a"'].map((note) =>
          read([names, ...rows.map((row) => [...row, note].join()), ''].join('\n'), {
            onError: 'skip',
            timezone: 'America/New_York',
          }),
        ),
      );
      expect({ ...plain, minutes: minutesOf(plain).join(), detected: 0 }).toEqual({
        ...general,
        minutes: minutesOf(general).join(),
        detected: 0,
      });
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: Number(process.env.RUNS ?? 40) });
});

test('random bytes are refused', async () => {
  const start = fc.constantFrom(
    '',
    '\x1f\x8b\x08',
    'PK\x03\x04',
    'PAR1\x15',
    '\xff\xfe',
    '{"prices":[',
    '[[',
    'time,price\n',
  );
  const property = fc.asyncProperty(
    start,
    fc.uint8Array({ maxLength: 600, size: 'max' }),
    async (magic, noise) => {
      const bytes = Buffer.concat([Buffer.from(magic, 'latin1'), noise]);
      expect(await outcomeOf(read(bytes))).toBeInstanceOf(Problem);
      expect(await outcomeOf(readDailyRows(sourceOf(bytes), {}, ALWAYS_OPEN))).toBeInstanceOf(Problem);
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: Number(process.env.RUNS ?? 150) });
});

test('any JSON, and any jumble of likely cells, is read or refused', async () => {
  const word = fc.constantFrom(
    'time',
    'date',
    'price',
    'open',
    'close',
    'bid',
    'symbol',
    'data',
    'index',
    'columns',
    'rv',
    'AAA',
    '0',
    '__proto__',
    '',
    '2024-03-15',
    '13:35',
    '2024-03-15T13:35:00Z',
    '1710509700000',
    '45366.5',
    '1,5',
    '"',
  );
  const { json } = fc.letrec((tie) => ({
    json: fc.oneof(
      { maxDepth: 4 },
      word,
      fc.constantFrom(null, 1.5, 1710509700, true),
      fc.array(tie('json'), { maxLength: 4 }),
      fc.dictionary(word, tie('json'), { maxKeys: 4 }),
    ),
  }));
  const csv = fc.array(fc.array(word, { maxLength: 5 }), { maxLength: 5 }).map((rows) => rows.join('\n'));
  const property = fc.asyncProperty(fc.oneof(csv, json), async (body) => {
    const batch = await outcomeOf(read(body));
    if (!(batch instanceof Problem))
      expect(
        minutesOf(batch)
          .flat()
          .every((value) => value > 0),
      ).toBe(true);
    await outcomeOf(readDailyRows(sourceOf(body), {}, ALWAYS_OPEN));
  });
  await fc.assert(property, { seed: SEED, numRuns: Number(process.env.RUNS ?? 400) });
});

describe('a file cut short', () => {
  const rows = PRICES.slice(0, 8).map(({ time, price }) => ({
    time: new Date(time).toISOString(),
    price: price.toFixed(2),
  }));
  const csv = `time,price\n${rows.map(({ time, price }) => `${time},${price}\n`).join('')}`;

  test.each([
    ['JSON', Buffer.from(JSON.stringify({ prices: rows }))],
    ['gzip', gzipSync(csv)],
  ])('is refused wherever %s is cut', async (_, bytes) => {
    for (let length = 0; length < bytes.length; length++)
      expect(await outcomeOf(read(bytes.subarray(0, length)))).toBeInstanceOf(Problem);
  });

  test('never gives a wrong last price in silence', async () => {
    for (let length = csv.length - 66; length < csv.length; length++) {
      const batch = await outcomeOf(read(csv.slice(0, length)));
      if (batch instanceof Problem || batch.warnings.length > 0) continue;
      expect(batch.latest.price).toBe(PRICES[batch.accepted - 1].price);
    }
  });
});
