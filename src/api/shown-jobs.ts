import { listJobs } from '../service/job-list.js';
import { jobReply, type JobReply } from '../service/jobs.js';
import type { AnyOperation } from '../service/operation.js';
import { pathOf } from './paths.js';

/** A job as both transports show it. */
export type ShownJob = Omit<JobReply, 'result'> & { result?: string };

export function showJob({ result, ...job }: JobReply): ShownJob {
  return result ? { ...job, result: pathOf(result) } : job;
}

/** An operation's output as it is sent. Outside the list of jobs, a job inside another reply has not ended, and so has no result to show. */
export function showOutput({ output: schema }: AnyOperation, output: unknown): object {
  if (schema === listJobs.output) {
    const list = output as { jobs: JobReply[] };
    return { ...list, jobs: list.jobs.map(showJob) };
  }
  return schema === jobReply ? showJob(output as JobReply) : (output as object);
}
