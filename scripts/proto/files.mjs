// Reads and writes the .proto files of volcast.v1. It knows only the layout that it writes itself.
import { readdirSync, readFileSync } from 'node:fs';

const COMMENT = String.raw`(?<comment>(?:^ *//.*\n)*)`;
const MESSAGE = new RegExp(String.raw`${COMMENT}^message (?<name>\w+) \{(?<body>[^]*?)(?:(?<=\{)|^)\}`, 'gm');
const FIELD = new RegExp(String.raw`${COMMENT}^  (?<type>[^/\n]+) (?<name>\w+) = (?<number>\d+);`, 'gm');
const RPC = new RegExp(
  String.raw`${COMMENT}^  rpc (?<name>\w+)\((?<takes>stream )?(?<request>\w+)\) returns \((?<gives>stream )?(?<reply>\w+)\);`,
  'gm',
);
const SERVICE = new RegExp(`${COMMENT}^service VolcastService`, 'm');
const WIDTH = 110;

export function readFolder(folder) {
  return Object.fromEntries(
    readdirSync(folder).map((name) => [name, readFileSync(`${folder}/${name}`, 'utf8')]),
  );
}

/** `{messages, rpcs, comment}` from texts by file name. A field's `type` includes `optional` or `repeated`. */
export function parse(texts) {
  const byName = (text, pattern, more = () => ({})) =>
    [...text.matchAll(pattern)].map(({ groups }) => [groups.name, { ...groups, ...more(groups) }]);
  const messages = Object.entries(texts).flatMap(([file, text]) =>
    byName(text, MESSAGE, ({ body }) => ({ file, fields: new Map(byName(body, FIELD)) })),
  );
  const service = texts['volcast.proto'];
  const { comment } = SERVICE.exec(service).groups;
  return { messages: new Map(messages), rpcs: new Map(byName(service, RPC)), comment };
}

/** An indented comment, wrapped at spaces. */
export function commentOf(text) {
  const lines = text.replace(/\s+/g, ' ').match(new RegExp(String.raw`\S.{0,${WIDTH - 6}}(?= |$)|\S+`, 'g'));
  return (lines ?? []).map((line) => `  // ${line}\n`).join('');
}

/** The type of a field's values, without `optional`, `repeated` or `map<>`. */
export const valueType = (type) => /([\w.]+)>?$/.exec(type)[1];

/** The other files that a file's messages draw on. */
export function importsOf({ messages }, file) {
  const fields = [...messages.values()].flatMap((each) =>
    each.file === file ? [...each.fields.values()] : [],
  );
  const files = fields.map(({ type }) =>
    type.includes('google.') ? 'google/protobuf/struct.proto' : messages.get(valueType(type))?.file,
  );
  return [...new Set(files)].filter((other) => other && other !== file);
}

function fileText(imports, blocks) {
  const lines = imports.map((file) => `import "${file.includes('/') ? '' : 'volcast/v1/'}${file}";`).sort();
  return `${['syntax = "proto3";', 'package volcast.v1;', lines.join('\n'), ...blocks].filter(Boolean).join('\n\n')}\n`;
}

function messageText({ comment, name, fields }) {
  const lines = [...fields.values()].map(
    (each) => `${each.comment}  ${each.type} ${each.name} = ${each.number};\n`,
  );
  return `${comment}message ${name} {${lines.length > 0 ? '\n' : ''}${lines.join('')}}`;
}

function rpcText({ comment, name, takes = '', request, gives = '', reply }) {
  return `${comment}  rpc ${name}(${takes}${request}) returns (${gives}${reply});\n`;
}

/** The inverse of `parse`. RPCs with one `tag` stand together. */
export function print(proto) {
  const [messages, rpcs] = [[...proto.messages.values()], [...proto.rpcs.values()]];
  const texts = {};
  for (const file of new Set(messages.map((each) => each.file)))
    texts[file] = fileText(
      importsOf(proto, file),
      messages.filter((each) => each.file === file).map(messageText),
    );
  const groups = [...new Set(rpcs.map(({ tag }) => tag))].map((tag) =>
    rpcs
      .filter((rpc) => rpc.tag === tag)
      .map(rpcText)
      .join(''),
  );
  const used = rpcs.flatMap(({ request, reply }) =>
    [request, reply].map((name) => proto.messages.get(name).file),
  );
  const service = `${proto.comment}service VolcastService {\n${groups.join('\n')}}`;
  return { ...texts, 'volcast.proto': fileText([...new Set(used)], [service]) };
}
