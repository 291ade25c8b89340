/*
 * BullMQ holds a job only while it is queued or running, so its refusal of a known id is all that equal jobs
 * need to run once. The hash tag keeps every key in one slot of a Redis Cluster.
 *
 *   volcast:{jobs}:TIER:...        BullMQ's own; TIER:ID is a job, and TIER:ID:lock a worker's lease on it
 *   volcast:{jobs}:TIER:turns      the start tag of each waiting job
 *   volcast:{jobs}:TIER:shares     the clock of those tags, each job's line, and each line's size and finish tag
 *   volcast:{jobs}:ended:ID        the status of the job's last run, with an expiry
 *   volcast:{jobs}:cancelled:ID    its status once it is cancelled, which is also the sign for its worker
 *   volcast:{jobs}:recent          the keys of the ended forecast jobs, by their time
 */
import type { Tier } from '../tiers.js';

export const PREFIX = 'volcast:{jobs}';
export const RECENT_KEY = `${PREFIX}:recent`;
export const endedKey = (id: string): string => `${PREFIX}:ended:${id}`;
export const cancelledKey = (id: string): string => `${PREFIX}:cancelled:${id}`;
export const tierKeys = (tier: Tier, ...names: string[]): string[] =>
  names.map((name) => `${PREFIX}:${tier}:${name}`);
