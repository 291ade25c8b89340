// What the reply to a write says about its change.
import { reported, type Warning } from '../../../engine/problem.js';
import { summarizeFindings, type Finding } from '../../../engine/realized/quality/assess.js';
import { otherInstrument } from '../../../engine/realized/quality/review.js';
import type { NotedChange } from './note-change.js';

export interface UploadOutcome {
  addedDays: number;
  replacedDays: number;
  change?: string;
}

/** It has no id when nothing was stored. */
export function changeOf({ entry }: NotedChange): { change?: string } {
  return entry ? { change: String(entry.id) } : {};
}

export function outcomeOf(noted: NotedChange): UploadOutcome {
  return { addedDays: noted.addedDays, replacedDays: noted.replacedDays, ...changeOf(noted) };
}

/** The warnings for the findings on an upload's days. Its own disagreement with the series comes first, and once. */
export function uploadWarnings(findings: readonly Finding[], { suspect, entry }: NotedChange): Warning[] {
  if (!suspect || suspect.against === 'split') return summarizeFindings(findings);
  const own = otherInstrument(suspect, entry !== undefined);
  const others = findings.filter(({ code }) => code !== own.code);
  return [{ ...reported(own), date: own.date }, ...summarizeFindings(others)];
}

export interface DeletionReceipt {
  deleted: number;
  dataVersion: number;
  change?: string;
  warnings: Warning[];
}

export function deletionReceipt(deleted: number, dataVersion: number, noted: NotedChange): DeletionReceipt {
  const detail =
    'The store is full. To free room, this deletion and all earlier changes of the series can no longer be undone.';
  return {
    deleted,
    dataVersion,
    ...changeOf(noted),
    warnings: noted.entry?.bytes === 0 ? [{ code: 'undo_not_kept', detail }] : [],
  };
}
