import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** Real market data and vendor files, which are not part of the project. */
export const SHARED = join(__dirname, '../../../shared');

/** A `describe` for suites with an outside need: skipped with advice when it is missing, but failed in CI. */
function describeWith(available: boolean, advice: string) {
  return (name: string, suite: () => void) => {
    if (available) return describe(name, suite);
    if (process.env.CI) {
      return test(name, () => {
        throw new Error(`This suite may not be skipped in CI: ${advice}`);
      });
    }
    process.stderr.write(`Skipping "${name}": ${advice}\n`);
    return test.skip(name, () => {});
  };
}

export const findProgram = (name: string) =>
  (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);

export const describeWithProgram = (program: string, install: string) =>
  describeWith(findProgram(program) !== undefined, `${program} is not on the PATH. Get it with ${install}.`);

export const describeWithRedis = describeWithProgram(
  'redis-server',
  '`apt-get install redis-server` or `brew install redis`',
);

/** Runs the command that follows it as process 1 of a container, with its own mounts. */
export const CONTAINER = ['unshare', '--map-root-user', '--mount', '--pid', '--fork', '--kill-child'];

export const describeWithContainers = (name: string, suite: () => void) =>
  describeWith(
    spawnSync(CONTAINER[0], [...CONTAINER.slice(1), 'true']).status === 0,
    'it needs Linux with user namespaces, and `apt-get install util-linux`.',
  )(name, suite);

export const describeWithRealData = describeWith(
  existsSync(join(SHARED, 'data/manifest.json')),
  'it reads real market data from ../shared, which is not distributed with the project.',
);

/** The system's own, for which Debian installs its packages. */
export const PYTHON = '/usr/bin/python3';

export const describeWithPythonGrpc = (name: string, suite: () => void) =>
  describeWith(
    findProgram('protoc') !== undefined &&
      spawnSync(PYTHON, ['-c', 'import grpc, google.protobuf']).status === 0,
    'it needs `apt-get install python3-grpcio python3-protobuf protobuf-compiler libprotobuf-dev`.',
  )(name, suite);
