import { crc32, deflateRawSync } from 'node:zlib';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { codesOf, minutesOf, read, readBook, refusal } from './support.js';

const START = Date.parse('2024-03-15T13:35:00Z');
const TIMES = Array.from({ length: 12 }, (_, row) => START + row * 300_000);
const PRICES = TIMES.map((_, row) => 510.25 + row);
const EXPECTED = TIMES.map((time, row) => [time, PRICES[row], time, PRICES[row]]);

function zip(files: Record<string, string>): Buffer {
  const [bodies, directory]: Buffer[][] = [[], []];
  for (const [name, text] of Object.entries(files)) {
    const packed = deflateRawSync(text);
    const fields = Buffer.alloc(26);
    fields.writeUInt16LE(20, 0);
    fields.writeUInt16LE(8, 4);
    fields.writeUInt32LE(crc32(text), 10);
    fields.writeUInt32LE(packed.length, 14);
    fields.writeUInt32LE(Buffer.byteLength(text), 18);
    fields.writeUInt16LE(name.length, 22);
    const place = Buffer.alloc(14);
    place.writeUInt32LE(Buffer.concat(bodies).length, 10);
    directory.push(Buffer.from('PK\x01\x02\x14\0'), fields, place, Buffer.from(name));
    bodies.push(Buffer.from('PK\x03\x04'), fields, Buffer.from(name), packed);
  }
  const end = Buffer.alloc(22);
  end.write('PK\x05\x06');
  for (const at of [8, 10]) end.writeUInt16LE(Object.keys(files).length, at);
  end.writeUInt32LE(Buffer.concat(directory).length, 12);
  end.writeUInt32LE(Buffer.concat(bodies).length, 16);
  return Buffer.concat([...bodies, ...directory, end]);
}

/** `{ serial }` is a cell formatted as a date. */
function workbook(sheets: Record<string, any[][]>, firstRow = 1): Buffer {
  const cell = (value, place: string) =>
    typeof value === 'string'
      ? `<c r="${place}" t="inlineStr"><is><t>${value}</t></is></c>`
      : `<c r="${place}" s="${value.serial === undefined ? 0 : 1}"><v>${value.serial ?? value}</v></c>`;
  const sheet = (rows: any[][]) =>
    `<worksheet><sheetData>${rows.map((cells, row) => `<row r="${row + firstRow}">${cells.map((value, column) => cell(value, 'ABCD'[column] + (row + firstRow))).join('')}</row>`).join('')}</sheetData></worksheet>`;
  const names = Object.keys(sheets);
  const types = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  return zip({
    'xl/workbook.xml': `<workbook xmlns:r="${types}"><sheets>${names.map((name, at) => `<sheet name="${name}" sheetId="${at + 1}" r:id="s${at}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, at) => `<Relationship Id="s${at}" Type="${types}/worksheet" Target="worksheets/sheet${at + 1}.xml"/>`).join('')}<Relationship Id="styles" Type="${types}/styles" Target="styles.xml"/></Relationships>`,
    'xl/styles.xml': '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>',
    ...Object.fromEntries(names.map((name, at) => [`xl/worksheets/sheet${at + 1}.xml`, sheet(sheets[name])])),
  });
}

describe('zip archives', () => {
  const csv = TIMES.map((time, row) => `${time},${PRICES[row]}\n`).join('');

  test('the one table is read, and the notes beside it are not', async () => {
    expect(
      minutesOf(await read(zip({ 'report.txt': 'No gaps', 'a.csv': csv, '__MACOSX/._a.csv': 'x' }))),
    ).toEqual(EXPECTED);
  });

  test('several tables are not blended', async () => {
    expect((await refusal(read(zip({ 'a.csv': csv, 'b.csv': csv })))).detail).toContain('"b.csv"');
  });

  test('Zip64, as Python writes it, is read, and so is an archive with a line break after it', async () => {
    const zip64 = Buffer.from(
      'UEsDBC0AAAAAAAAAIQDx6ovC//////////8FABQAYS5jc3YBABAAHAAAAAAAAAAcAAAAAAAAADIwMjQtMDMtMTVUMTM6MzU6MDBaLDUxMC4yNQpQSwECLQMtAAAAAAAAACEA8eqLwv//////////BQAUAAAAAAAAAAAAgAEAAAAAYS5jc3YBABAAHAAAAAAAAAAcAAAAAAAAAFBLBgYsAAAAAAAAAC0ALQAAAAAAAAAAAAEAAAAAAAAAAQAAAAAAAABHAAAAAAAAAFMAAAAAAAAAUEsGBwAAAACaAAAAAAAAAAEAAABQSwUGAAAAAAEAAQBHAAAAUwAAAAAA',
      'base64',
    );
    for (const archive of [zip64, Buffer.concat([zip64, Buffer.from('\r\n')])])
      expect((await read(archive)).latest).toEqual({ time: '2024-03-15T13:35:00Z', price: 510.25 });
  });

  test('damage anywhere is refused or harmless', async () => {
    const sound = zip({ 'a.csv': csv });
    for (let at = 4; at < sound.length; at++) {
      await refusal(read(sound.subarray(0, Math.min(at, sound.length - 3))));
      const reading = read(sound.map((byte, index) => (index === at ? byte ^ 0x55 : byte)));
      await reading.then(
        (batch) => expect(minutesOf(batch)).toEqual(EXPECTED),
        () => refusal(reading),
      );
    }
  });
});

describe('workbooks', () => {
  const serial = (time: number) => time / 86_400_000 + 25_569;
  const table = [
    ['Time', 'Price'],
    ...TIMES.map((time, row) => [{ serial: serial(time + 3_600_000) }, PRICES[row]]),
  ];
  const options = { timezone: 'Europe/Berlin' };

  test('date cells are local times, and sheets of notes are passed over', async () => {
    const batch = await read(
      workbook({ Notes: [['Exported', { serial: 45_367 }]], Data: [['Prices'], ...table] }),
      options,
    );
    expect([minutesOf(batch), batch.detected.format, batch.warnings]).toEqual([EXPECTED, 'xlsx', []]);
  });

  test('dates and times of day in two columns', async () => {
    const rows = TIMES.map((time, row) => [{ serial: 45_366 }, { serial: serial(time) % 1 }, PRICES[row]]);
    expect(minutesOf(await read(workbook({ Data: [['Date', 'Time', 'Price'], ...rows] })))).toEqual(EXPECTED);
  });

  test('a CSV file that lies in one column', async () => {
    expect(
      minutesOf(await read(workbook({ Data: TIMES.map((time, row) => [`${time},${PRICES[row]}`]) }))),
    ).toEqual(EXPECTED);
  });

  test('each sheet of prices is a symbol', async () => {
    const book = workbook({ AAA: table, BBB: table });
    expect((await readBook(book, options)).map(({ symbol }) => symbol)).toEqual(['AAA', 'BBB']);
    expect((await refusal(read(book))).code).toBe('many_symbols');
  });

  test('one that is broken or vast is refused', async () => {
    expect((await refusal(read(zip({ 'xl/workbook.xml': '<workbook' })))).code).toBe('damaged_file');
    expect((await refusal(read(workbook({ Data: table }, 900_000_000)))).code).toBe('too_many_values');
  });
});

describe('Parquet', () => {
  const parquet = (isAdjustedToUTC: boolean) =>
    Buffer.from(
      parquetWriteBuffer({
        columnData: [
          { name: 'price', data: PRICES },
          { name: '__index_level_0__', data: TIMES.map((time) => BigInt(time) * 1_000_000n) },
        ],
        schema: [
          { name: 'root', num_children: 2 },
          { name: 'price', type: 'DOUBLE', repetition_type: 'REQUIRED' },
          {
            name: '__index_level_0__',
            type: 'INT64',
            repetition_type: 'REQUIRED',
            logical_type: { type: 'TIMESTAMP', isAdjustedToUTC, unit: 'NANOS' },
          },
        ],
        rowGroupSize: 5,
      }),
    );

  test('timestamps in UTC are instants, and the others local times', async () => {
    expect(minutesOf(await read(parquet(true), { timezone: '+02:00' }))).toEqual(EXPECTED);
    expect((await read(parquet(false), { timezone: '+02:00' })).earliest.time).toBe('2024-03-15T11:35:00Z');
    expect(codesOf(await read(parquet(false)))).toEqual(['timezone_assumed']);
  });

  test('a row group that is larger than a slice is read whole', async () => {
    const times = Float64Array.from({ length: 5000 }, (_, row) => START + row * 60_000);
    const filler = Array.from({ length: 420 }, (_, at) => ({
      name: `volume ${at}`,
      data: new Int32Array(times.length),
    }));
    const columnData = [
      { name: 'time', data: times },
      { name: 'price', data: times.map((_, row) => 500 + row) },
      ...filler,
    ];
    const batch = await read(Buffer.from(parquetWriteBuffer({ columnData, rowGroupSize: times.length })));
    expect([...batch.minutes.lastPrice]).toEqual([...columnData[1].data]);
  });

  test('a file cut short is refused', async () => {
    expect((await refusal(read(parquet(true).subarray(0, -9)))).code).toBe('damaged_file');
  });
});
