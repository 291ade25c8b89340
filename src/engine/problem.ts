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
export interface ProblemData {
  kind: ProblemKind;
  /** Stable and snake_case: clients branch on it. */
  code: string;
  /** Names the cause and the remedy. */
  detail: string;
}

/** An error meant for the user. Anything else that is thrown is a fault of ours. */
export class Problem extends Error implements ProblemData {
  constructor(
    readonly kind: ProblemKind,
    readonly code: string,
    readonly detail: string,
  ) {
    super(detail);
  }

  static from({ kind, code, detail }: ProblemData): Problem {
    return new Problem(kind, code, detail);
  }

  toJSON(): ProblemData {
    return { kind: this.kind, code: this.code, detail: this.detail };
  }
}

/** A doubt about a result that was returned all the same. */
export interface Warning {
  /** Stable and snake_case. */
  code: string;
  detail: string;
}

/** Stands in for a fault of ours, whose own text is for the log alone. */
export function internalError(): Problem {
  return new Problem(
    'internal',
    'internal_error',
    'volcast failed on this request. The server log has the cause.',
  );
}
