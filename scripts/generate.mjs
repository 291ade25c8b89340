// Writes src/api/grpc/generated: the message types (ts-proto), and the descriptors that reflection serves.
import { writeFileSync } from 'node:fs';
import { fromBinary, toBinary } from '@bufbuild/protobuf';
import { FileDescriptorProtoSchema, FileDescriptorSetSchema } from '@bufbuild/protobuf/wkt';
import { runTool } from './tools.mjs';

runTool('@bufbuild/buf', 'buf', ['generate']);
const set = runTool(
  '@bufbuild/buf',
  'buf',
  ['build', '--as-file-descriptor-set', '--exclude-source-info', '-o', '-'],
  'pipe',
);
const files = fromBinary(FileDescriptorSetSchema, set).file.map((file) =>
  Buffer.from(toBinary(FileDescriptorProtoSchema, file)).toString('base64'),
);
writeFileSync(
  'src/api/grpc/generated/descriptors.ts',
  `export const FILE_DESCRIPTORS: string[] = ${JSON.stringify(files, null, 2)};\n`,
);
