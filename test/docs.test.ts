// Runs each page's examples in order, in an empty folder, against a service of its own.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { describeWithProgram, findProgram } from './support/optional.js';
import { scratchFolder } from './support/processes.js';
import { EXECUTABLE, Volcast } from './support/volcast.js';

const ROOT = join(__dirname, '..');
const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md'));
const read = (page: string) => readFileSync(join(ROOT, page), 'utf8');

const examplesOf = (page: string) =>
  [...read(page).matchAll(/(<!-- example: shown only -->\s+)?^```(sh|js|python)\n([^]*?)^```/gm)]
    .filter(([, shownOnly]) => !shownOnly)
    .map(([, , language, code]) => ({ language, code }));

const RUNNERS = {
  sh: ['bash', '-euo', 'pipefail', '-c'],
  js: [process.execPath, '--input-type=module', '-e'],
  python: ['/usr/bin/python3', '-c'],
};

/** A folder in which `volcast` is a command and a package, and curl fails on an HTTP error. */
function workplace() {
  const folder = scratchFolder();
  const bin = join(folder, 'node_modules/.bin');
  mkdirSync(bin, { recursive: true });
  symlinkSync(ROOT, join(folder, 'node_modules/volcast'));
  writeFileSync(join(bin, 'volcast'), `#!/bin/sh\nexec '${process.execPath}' '${EXECUTABLE}' "$@"\n`, {
    mode: 0o755,
  });
  writeFileSync(
    join(bin, 'curl'),
    `#!/bin/sh\nexec '${findProgram('curl')}' --silent --show-error --fail-with-body "$@"\n`,
    { mode: 0o755 },
  );
  return { cwd: folder, env: { PATH: `${bin}:${process.env.PATH}`, no_proxy: '*' }, maxBuffer: 2 ** 26 };
}

describeWithProgram('curl', '`apt-get install curl jq python3-requests`')('the examples', () => {
  test.each(PAGES.filter((page) => examplesOf(page).length > 0))(
    'of %s run',
    async (page) => {
      const service = await Volcast.start();
      const options = workplace();
      for (const { language, code } of examplesOf(page)) {
        const [program, ...flags] = RUNNERS[language];
        const local = code.replace(/(http:\/\/)?(127\.0\.0\.1|localhost):8080/g, service.url);
        const failure = await promisify(execFile)(program, [...flags, local], options).then(
          () => undefined,
          ({ stdout, stderr }) => `${code}\n${stdout.slice(-500)}\n${stderr}`,
        );
        expect(failure).toBeUndefined();
      }
      await service.process.kill();
    },
    180_000,
  );
});

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const anchorsOf = (text: string) =>
    [...text.matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\p{L}\d _-]/gu, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)/g)].filter(
    ([, file, anchor]) => {
      const target = file === '' ? page : join(dirname(page), file);
      return (
        !existsSync(join(ROOT, target)) || (anchor !== undefined && !anchorsOf(read(target)).includes(anchor))
      );
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});
