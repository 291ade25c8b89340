import { messageOf, type Message, type Remedy } from './remedy.js';

/** What went wrong, in terms that each transport maps to a status of its own. */
export type ProblemKind =
  | 'invalid' // the request or its content is malformed
  | 'unprocessable' // it is well formed, but the data cannot answer it
  | 'not-found'
  | 'conflict'
  | 'too-large'
  | 'unsupported' // a file type or encoding that is not read
  | 'unauthenticated'
  | 'forbidden'
  | 'busy'
  | 'unavailable'
  | 'storage-full'
  | 'internal';

/** A problem as plain data, which crosses threads and is stored with failed jobs. */
export interface ProblemData extends Message {
  kind: ProblemKind;
  /** Stable and snake_case: clients branch on it. */
  code: string;
}

/** An error meant for the user. Anything else that is thrown is a fault of ours. */
export class Problem extends Error implements ProblemData {
  readonly detail: string;
  declare readonly remedies?: Remedy[];

  constructor(
    readonly kind: ProblemKind,
    readonly code: string,
    message: string | Message,
  ) {
    const { detail, remedies } = messageOf(message);
    super(detail);
    this.detail = detail;
    if (remedies) this.remedies = remedies;
  }

  static from(data: ProblemData): Problem {
    return new Problem(data.kind, data.code, data);
  }

  toJSON(): ProblemData {
    return { kind: this.kind, ...reported(this) };
  }
}

/** A doubt about a result that was returned all the same. */
export interface Warning extends Message {
  /** Stable and snake_case. */
  code: string;
  /** How many findings it stands for, where it sums up several. */
  count?: number;
  /** The day that it is about, as YYYY-MM-DD; the latest, where it sums up several. */
  date?: string;
  /** The service adds it, from the code. */
  severity?: 'info' | 'warning' | 'critical';
}

/** What a reply shows of a problem or a finding: its code and its message. */
export function reported(trouble: Warning): Warning {
  return { code: trouble.code, ...messageOf(trouble) };
}

/** Stands in for a fault of ours, whose own text is for the log alone. */
export function internalError(): Problem {
  return new Problem(
    'internal',
    'internal_error',
    'volcast failed on this request. The server log has the cause.',
  );
}
