// Times the job that a file describes, and prints the times with the job's last result.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { deserialize } from 'node:v8';
import { CLOCK, cpuMs, elapsed, firstAndWarm } from '../support/timing.mjs';
import * as JOBS from './engine-jobs.mjs';

const { job, input, repeats } = deserialize(readFileSync(process.argv[2]));
const work = JOBS[job](input);
// Node is still compiling its own module loader, which is no part of the job.
await sleep(300);
let result;
const timing = await firstAndWarm(
  () => elapsed(() => (result = work()), CLOCK === 'cpu' ? cpuMs : undefined),
  repeats,
);
console.log(JSON.stringify({ ...timing, ...result }));
