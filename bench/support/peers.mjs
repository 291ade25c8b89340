import { launch, program, scratchFile } from './processes.mjs';
import { CLOCK, REPEATS } from './timing.mjs';

const PYTHON = process.env.BENCH_PYTHON ?? 'python3';
const ONE_THREAD = { OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1', MKL_NUM_THREADS: '1' };

async function runPython(args) {
  const { stdout } = await launch(PYTHON, [program('peers.py'), ...args], ONE_THREAD).finished;
  return JSON.parse(stdout);
}

let found;
const findPeers = () =>
  (found ??= runPython([]).catch((error) => {
    if (error.code === 'ENOENT') return {};
    throw error;
  }));

export async function peerVersions() {
  const versions = Object.entries(await findPeers()).map(([name, version]) => `${name} ${version}`);
  return versions.join(', ') || `no ${PYTHON}, so no peers (set BENCH_PYTHON)`;
}

/** Times a job of peers.py in a process of its own, or says that the package is `missing`. */
export async function timePeer(name, job, input, repeats = REPEATS) {
  if (!(name in (await findPeers()))) return { missing: name };
  const request = JSON.stringify({ job, input, repeats, clock: CLOCK }, (_, value) =>
    ArrayBuffer.isView(value) ? Array.from(value) : value,
  );
  return { name, ...(await runPython([scratchFile(job, request)])) };
}
