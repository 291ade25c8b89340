import { codesOf, NEW_YORK, read } from './support.js';

const bars = (date: string) =>
  [0, 5, 10].map((minute) => `${date}\t17:${10 + minute}:00\t10\t11\t9\t10.5\n`).join('');
const exported = (date: string) => `<DATE>\t<TIME>\t<OPEN>\t<HIGH>\t<LOW>\t<CLOSE>\n${bars(date)}`;
const HINTS = { timezone: 'America/New_York+7', barLabel: 'end' } as const;

test('a second export of one program is read like the first, and says so', async () => {
  const lastFile = (await read(exported('2024.03.14'), HINTS, NEW_YORK)).memory;
  const second = await read(exported('2024.03.15'), {}, { ...NEW_YORK, lastFile });
  expect([second.earliest.time, second.detected.barLabel]).toEqual(['2024-03-15T14:10:00Z', 'end']);
  expect(codesOf(second)).toEqual(['timezone_assumed', 'bar_label_assumed']);
  expect(second.warnings[0].detail).toContain('America/New_York+7');
  expect(second.memory).toEqual(lastFile);
});

test("another layout is read in the calendar's zone, with the last file's as a remedy", async () => {
  const lastFile = (await read(exported('2024.03.14'), HINTS, NEW_YORK)).memory;
  const other = await read('time,price\n2024-03-15 10:10,10\n', {}, { ...NEW_YORK, lastFile });
  expect(other.earliest.time).toBe('2024-03-15T14:10:00Z');
  expect(other.warnings.find(({ code }) => code === 'timezone_changed')?.remedies).toContainEqual(
    expect.objectContaining({ action: 'set', option: 'timezone', value: HINTS.timezone }),
  );
  const zoned = await read('time,price\n2024-03-15T14:10Z,10\n', {}, { ...NEW_YORK, lastFile });
  expect([zoned.warnings, zoned.memory]).toEqual([[], undefined]);
});
