// Writes src/api/grpc/generated: the message types (ts-proto), and the descriptors that reflection serves.
import { writeFileSync } from 'node:fs';
import { fromBinary, toBinary } from '@bufbuild/protobuf';
import { FileDescriptorProtoSchema, FileDescriptorSetSchema } from '@bufbuild/protobuf/wkt';
import { runTool } from './tools.mjs';

function descriptorsOf(folder) {
  const args = ['build', folder, '--as-file-descriptor-set', '--exclude-source-info', '-o', '-'];
  const { file } = fromBinary(FileDescriptorSetSchema, runTool('@bufbuild/buf', 'buf', args, 'pipe'));
  return file.map((each) => Buffer.from(toBinary(FileDescriptorProtoSchema, each)).toString('base64'));
}

runTool('@bufbuild/buf', 'buf', ['generate']);
// Health too, since a client such as grpcurl calls only what reflection describes.
const files = ['.', 'node_modules/grpc-health-check/proto'].flatMap(descriptorsOf);
writeFileSync(
  'src/api/grpc/generated/descriptors.ts',
  `export const FILE_DESCRIPTORS: string[] = ${JSON.stringify(files, null, 2)};\n`,
);
