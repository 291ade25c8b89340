import { gzipSync } from 'node:zlib';
import { readPrices } from '../../src/ingest/read-prices.js';
import { ALWAYS_OPEN, read, readBook, refusal } from './support.js';

const ROW = '2024-03-15T13:35:00Z,510.12\n';

/** A source without end, which counts what was taken from it. */
function endless(start: string, piece: Buffer) {
  const state = { pieces: 0, closed: false };
  const source = function* () {
    try {
      yield Buffer.from(start);
      for (; ; state.pieces++) yield piece;
    } finally {
      state.closed = true;
    }
  };
  return { state, reading: readPrices(source, {}, ALWAYS_OPEN) };
}

test.each([
  ['a line', 'time,price\n', '1', 'line_too_long'],
  ['a quoted cell', `time,price\n${ROW}"`, 'a', 'line_too_long'],
  ['a string', '{"note": "', 'a', 'line_too_long'],
  ['a number', '[', '1', 'line_too_long'],
  ['nesting', '', '[', 'json_too_deep'],
  ['a row', '', '1,', 'too_many_columns'],
])('%s without end is refused early, and the source released', async (_, start, fill, code) => {
  const { state, reading } = endless(start, Buffer.alloc(2 ** 17, fill));
  expect(await refusal(reading)).toMatchObject({ kind: 'too-large', code });
  expect(state.pieces).toBeLessThan(10);
  expect(state.closed).toBe(true);
});

test('a bad row ends the reading', async () => {
  const { state, reading } = endless(`${ROW}soon,1\n`, Buffer.from(ROW.repeat(5000)));
  expect((await refusal(reading)).code).toBe('bad_time');
  expect(state.pieces).toBeLessThan(2);
});

test.each(['\n', ' \r\n', '\0'])('a gzip bomb of %j is refused', async (fill) => {
  const member = gzipSync(Buffer.alloc(2 ** 23, fill));
  const bomb = Buffer.concat(Array.from({ length: 200 }, () => member));
  expect((await refusal(read(bomb))).code).toBe(fill === '\0' ? 'unreadable_file' : 'file_too_large');
});

test('gzip may be applied twice, but not three times', async () => {
  const twice = gzipSync(gzipSync(ROW));
  expect((await read(twice)).accepted).toBe(1);
  expect((await refusal(read(gzipSync(twice)))).code).toBe('unsupported_file');
});

test('symbols are counted', async () => {
  const rows = Array.from({ length: 5001 }, (_, row) => `S${row},${ROW}`);
  expect((await refusal(readBook(`symbol,time,price\n${rows.join('')}`))).code).toBe('too_many_symbols');
});

test.each([
  ['\xd0\xcf\x11\xe0\xa1\xb1', '.xls'],
  ['\x28\xb5\x2f\xfd', 'Zstandard'],
  ['ARROW1\0\0', 'Feather'],
  ['<!DOCTYPE html><title>404</title>', 'HTML'],
  [`--boundary\r\nContent-Disposition: form-data\r\n\r\n${ROW}`, '--data-binary'],
])('%j is refused by name', async (start, name) => {
  expect(await refusal(read(Buffer.from(start, 'latin1')))).toMatchObject({
    kind: 'unsupported',
    detail: expect.stringContaining(name),
  });
});
