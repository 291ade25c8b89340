import { createReadStream } from 'node:fs';
import { Problem, type Warning } from '../engine/problem.js';
import { quote } from '../engine/wording.js';
import type { Upload } from '../jobs/upload.js';

/** Calls a running service over REST. Its refusals come back as Problems. */
export class Client {
  constructor(
    private readonly url: string,
    private readonly key?: string,
  ) {
    if (!/^https?:\/\//.test(url) || !URL.canParse(url) || new URL(url).username !== '') {
      throw new Problem(
        'invalid',
        'invalid_url',
        '--url must look like http://127.0.0.1:8080, without a user or a password.',
      );
    }
    if (key !== undefined && !/^[!-~]+$/.test(key))
      throw new Problem('invalid', 'invalid_key', 'The key has a space or a character outside ASCII.');
  }

  async call<Reply>(
    method: string,
    path: string,
    query: object = {},
    body?: Upload | string,
  ): Promise<Reply> {
    const search = new URLSearchParams(
      Object.entries(query).flatMap(([name, value]) =>
        value === undefined ? [] : [[name, String(value)] as [string, string]],
      ),
    );
    const reply = await fetch(`${this.url.replace(/\/+$/, '')}${path}?${search.toString()}`, {
      method,
      headers: this.key === undefined ? {} : { authorization: `Bearer ${this.key}` },
      body: typeof body === 'object' ? ('path' in body ? createReadStream(body.path) : body.bytes) : body,
      duplex: 'half',
      redirect: 'error',
    }).catch((error: Error) => {
      const { message } = (error.cause ?? error) as Error;
      throw new Problem(
        'unavailable',
        'unreachable',
        `Cannot reach ${this.url} (${message}). Start it with \`volcast serve\`, or give --url.`,
      );
    });
    const content = (await reply.json().catch(() => undefined)) as Partial<Warning> | undefined;
    if (reply.ok && content) return content as Reply;
    const detail =
      content?.detail ?? `${quote(this.url)} answered ${reply.status}, and not as volcast does. Check --url.`;
    throw new Problem(
      'invalid',
      content?.code ?? 'unexpected_reply',
      reply.status === 401
        ? 'The service wants a valid key. Set VOLCAST_KEY.'
        : { detail, remedies: content?.remedies },
    );
  }
}
