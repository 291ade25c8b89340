import { fromBinary } from '@bufbuild/protobuf';
import { FileDescriptorProtoSchema } from '@bufbuild/protobuf/wkt';
import { FILE_DESCRIPTORS } from '../../src/api/grpc/generated/descriptors.js';
import { OPERATIONS } from '../../src/service/operations.js';

const files = FILE_DESCRIPTORS.map((text) =>
  fromBinary(FileDescriptorProtoSchema, Buffer.from(text, 'base64')),
);
const messages = new Map(
  files.flatMap((file) =>
    file.messageType.map((message) => [`.${file.package}.${message.name}`, message] as const),
  ),
);
const methods = files.flatMap((file) => file.service).flatMap((service) => service.method);

/** The paths of a schema's fields that the message lacks, or in which it could not tell null from zero. */
function gaps(schema, typeName: string, path = '') {
  if (typeName.startsWith('.google.')) return [];
  return Object.entries<any>((schema.items ?? schema).properties ?? {}).flatMap(([name, field]) => {
    const twin = messages.get(typeName).field.find(({ jsonName }) => jsonName === name);
    if (!twin) return [path + name];
    if (twin.typeName) return gaps(field, twin.typeName, `${path}${name}.`);
    const types = [field.type].flat();
    return types.includes('null') && !types.includes('array') && !twin.proto3Optional
      ? [`${path}${name} is not optional`]
      : [];
  });
}

test.each(Object.entries(OPERATIONS))(
  '%s has an RPC with every field of its request and its reply',
  (name, { input, output }) => {
    const method = methods.find((each) => each.name.toLowerCase() === name.toLowerCase());
    expect([...gaps(input, method.inputType), ...gaps(output, method.outputType)]).toEqual([]);
  },
);
