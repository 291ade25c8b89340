import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Type } from 'typebox';
import { deriveProto } from '../../scripts/proto/derive.mjs';
import { readFolder } from '../../scripts/proto/files.mjs';
import { inputOf } from '../../src/api/grpc/messages.js';
import { describeRpcs } from '../../src/api/grpc/rpcs.js';
import { toMessage } from '../../src/api/grpc/shapes.js';
import { closed, nullable, warnings } from '../../src/service/fields.js';
import { jobReply } from '../../src/service/jobs.js';
import { scratchFolder } from '../support/processes.js';

const FOLDER = 'proto/volcast/v1';
const [present, released] = [readFolder(FOLDER), readFolder(`test/fixtures/released/${FOLDER}`)];
const derive = (rpcs, from = present) => deriveProto(rpcs, from, released);

/** The RPCs, with the fields of one's input or output changed. */
const changed = (name: string, side: string, change) =>
  describeRpcs().map((rpc: any) =>
    rpc.name === name ? { ...rpc, [side]: { ...rpc[side], properties: change(rpc[side].properties) } } : rpc,
  );

test('proto/ is up to date with the schemas: if not, run `npm run proto`', () => {
  expect(present).toEqual(derive(describeRpcs()));
});

test('a new field keeps its number when another is put before it, and leaves with its schema', () => {
  const adding = (more) => changed('listJumps', 'output', (fields) => ({ ...more, ...fields }));
  const first = derive(adding({ zulu: Type.Number() }));
  const second = derive(adding({ alpha: Type.Boolean(), zulu: Type.Number() }), first);
  const number = Number(/optional double zulu = (\d+);/.exec(first['realized.proto'])[1]);
  expect(second['realized.proto']).toContain(`zulu = ${number};\n  optional bool alpha = ${number + 1};`);
  expect(derive(describeRpcs(), second)).toEqual(present);
});

test.each([
  ['is removed', ({ jumps: _, ...fields }) => fields, /ListJumpsResponse.jumps is released/],
  ['changes its type', (fields) => ({ ...fields, symbol: Type.Number() }), /symbol is string/],
  [
    'could no longer tell null',
    (fields) => ({ ...fields, symbol: nullable(Type.String()) }),
    /optional string/,
  ],
])('a released field that %s is refused', (_, change, message) => {
  expect(() => derive(changed('listJumps', 'output', change))).toThrow(message);
});

test('a new operation with maps, matrices, a job and a file passes buf, and its values cross the wire', () => {
  const matrix = Type.Array(Type.Array(Type.Number()));
  const input = closed({
    rates: Type.Optional(
      Type.Record(Type.String(), closed({ symbol: Type.String(), inverse: Type.Optional(Type.Boolean()) })),
    ),
    shocks: Type.Optional(Type.Unsafe({ type: 'object', additionalProperties: Type.Number() })),
    legs: Type.Array(closed({ amount: Type.Number() })),
    days: Type.Optional(Type.Integer({ maximum: 10 })),
    prior: Type.Optional(matrix),
  });
  const output = closed({
    results: Type.Array(closed({ horizon: Type.Integer(), covariance: matrix })),
    gaps: Type.Array(nullable(Type.Number())),
    warnings,
  });
  const rpc = {
    name: 'getSample',
    tag: 'Samples',
    summary: 'A sample',
    body: 'fields-or-file',
    job: jobReply,
  };
  const rpcs = [...describeRpcs(), { ...rpc, input, output }];
  const texts = derive(rpcs);
  expect(derive(rpcs, texts)).toEqual(texts);
  for (const line of [
    'map<string, double> shocks',
    'bytes file',
    'int32 horizon',
    'repeated Warning warnings',
    'Job job',
  ])
    expect(texts['samples.proto']).toContain(line);

  const cwd = scratchFolder();
  mkdirSync(join(cwd, FOLDER), { recursive: true });
  for (const [file, text] of Object.entries<string>(texts)) writeFileSync(join(cwd, FOLDER, file), text);
  for (const file of ['buf.yaml', 'buf.gen.yaml']) writeFileSync(join(cwd, file), readFileSync(file));
  symlinkSync(resolve('node_modules'), join(cwd, 'node_modules'));
  for (const command of ['lint', 'generate'])
    execFileSync(resolve('node_modules/.bin/buf'), [command], { cwd });

  const codecs = jest.requireActual<any>(join(cwd, 'src/api/grpc/generated/volcast/v1/samples.ts'));
  const sent = (codec, value, schema) =>
    codec.decode(codec.encode(codec.fromPartial(toMessage(value, schema))).finish());
  for (const request of [
    { legs: [] },
    {
      rates: { EUR: { symbol: 'EURUSD' }, JPY: { symbol: 'USDJPY', inverse: true } },
      shocks: { SPY: -0.1, TLT: 0 },
      legs: [{ amount: 0 }],
      days: 3,
      prior: [[1, 2], []],
    },
  ])
    expect(inputOf(sent(codecs.GetSampleRequest, request, input), input)).toEqual(request);
  const reply = {
    results: [
      {
        horizon: 1,
        covariance: [
          [1, 2],
          [3, 4],
        ],
      },
    ],
    gaps: [1, null],
    warnings: [],
  };
  expect(sent(codecs.GetSampleResponse, reply, output)).toEqual({
    ...reply,
    results: [{ horizon: 1, covariance: [{ values: [1, 2] }, { values: [3, 4] }] }],
  });
});
