import fc from 'fast-check';
import { resolveTimeZone } from '../../../src/engine/market/time-zone.js';

const at = (text) => Date.parse(`${text}Z`);
const HOUR = 3_600_000;

test.each([
  'America/New_York',
  'Europe/London',
  'Australia/Lord_Howe',
  'Africa/Casablanca',
  'Asia/Kathmandu',
])('wall times in %s agree with Intl and lead back to their instant', (timeZone) => {
  const zone = resolveTimeZone(timeZone);
  const format = new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'medium' });
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 2_000_000_000 }), (seconds) => {
      const instant = seconds * 1000;
      const wall = at(format.format(instant).replace(' ', 'T'));
      expect(instant + zone.offsetAt(instant)).toBe(wall);
      expect([zone.toInstant(wall, 'earlier'), zone.toInstant(wall, 'later')]).toContain(instant);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test('the offset changes at the very millisecond', () => {
  const zone = resolveTimeZone('America/New_York');
  expect(zone.offsetAt(at('2024-03-10T07:00') - 1)).toBe(-5 * HOUR);
  expect(zone.offsetAt(at('2024-03-10T07:00'))).toBe(-4 * HOUR);
});

test('the repeated and the missing hour are visible', () => {
  const zone = resolveTimeZone('America/New_York');
  const kinds = (date, times) => times.map((time) => zone.kindOf(at(`${date}T${time}`)));
  expect(kinds('2024-11-03', ['00:59', '01:00', '01:59', '02:00']).join()).toBe(
    'unique,repeated,repeated,unique',
  );
  expect(kinds('2024-03-10', ['01:59', '02:00', '02:59', '03:00']).join()).toBe(
    'unique,missing,missing,unique',
  );
  expect(zone.toInstant(at('2024-11-03T01:30'))).toBe(at('2024-11-03T05:30'));
  expect(zone.toInstant(at('2024-11-03T01:30'), 'later')).toBe(at('2024-11-03T06:30'));
  expect(zone.toInstant(at('2024-03-10T02:30'), 'later')).toBe(at('2024-03-10T07:30'));
});

test.each([
  ['+02:00', '+02:00', 2],
  ['UTC+2', '+02:00', 2],
  ['GMT-0330', '-03:30', -3.5],
  [' 05:30', '+05:30', 5.5],
  ['utc', 'UTC', 0],
  ['Etc/GMT+5', 'Etc/GMT+5', -5],
  ['asia/tokyo', 'Asia/Tokyo', 9],
  ['Asia/Kolkata', 'Asia/Kolkata', 5.5],
  ['America/New_York 7', 'America/New_York+7', 2],
])('reads %j as %s', (text, name, hours) => {
  const zone = resolveTimeZone(text);
  expect([zone.name, zone.offsetAt(at('2024-01-15T12:00')) / HOUR]).toEqual([name, hours]);
});

test("a MetaTrader broker's clock changes with New York, not with Europe", () => {
  const zone = resolveTimeZone('America/New_York+7');
  expect(zone.toInstant(at('2024-03-08T00:00'))).toBe(at('2024-03-07T22:00'));
  expect(zone.toInstant(at('2024-03-12T00:00'))).toBe(at('2024-03-11T21:00'));
});

test.each([
  ['America/NewYork', 'Did you mean "America/New_York"'],
  ['new york', 'Did you mean "America/New_York"'],
  ['BST', 'Europe/London'],
  ['EST', '-05:00'],
  ['+25:00', 'fixed offset'],
  ['', 'IANA name'],
])('refuses %j with the remedy', (text, remedy) => {
  expect(() => resolveTimeZone(text)).toThrow(remedy);
});
