// Records the golden numbers of new and changed models from the build in dist, or from the library that is named.
import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import * as golden from './numbers.mjs';

const library = await import(pathToFileURL(process.argv[2] ?? 'dist/library/index.js').href);
const { version } = library;
const inputs = await golden.loadInputs(library);

const outdated = [];
for (const { id } of library.listModels()) {
  const [record, numbers] = [golden.recordOf(id), await golden.numbersOf(inputs, id)];
  const changes = record ? golden.differences(record.numbers, numbers) : [];
  if (!record || changes.length > 0) outdated.push({ id, numbers, changes });
}

const changed = outdated.filter(({ changes }) => changes.length > 0);
for (const { id, changes } of changed) console.log(`${id} has changed:\n  ${changes.join('\n  ')}`);
if (changed.length > 0 && !golden.isRaised(version, golden.confirmedVersion())) {
  console.error(
    `Nothing was recorded. If the change is meant, raise ENGINE_VERSION above ${golden.confirmedVersion()}.`,
  );
  process.exit(1);
}

for (const { id, numbers } of outdated) {
  const lines = Object.entries(numbers).map(([name, list]) => `    "${name}": ${JSON.stringify(list)}`);
  const text = `{\n  "engineVersion": "${version}",\n  "numbers": {\n${lines.join(',\n')}\n  }\n}\n`;
  writeFileSync(golden.fileOf(id), text);
}
writeFileSync(golden.CONFIRMED, `${version}\n`);
console.log(`Confirmed for ${version}. Recorded: ${outdated.map(({ id }) => id).join(', ') || 'nothing'}.`);
