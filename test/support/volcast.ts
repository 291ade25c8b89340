// Runs the built package as its users do. `npm test` builds it first.
import { join } from 'node:path';
import { Launched, scratchFolder } from './processes.js';

export const EXECUTABLE = join(__dirname, '../../dist/cli/main.js');

/** `wrapper` is a command that runs the one after it. */
export function launchVolcast(args: string[], env = {}, wrapper: string[] = []) {
  const [command, ...rest] = [...wrapper, process.execPath, EXECUTABLE, ...args];
  return new Launched(command, rest, env);
}

export class Volcast {
  private constructor(
    readonly process: Launched,
    readonly env: Record<string, string | number>,
    readonly command: string,
    readonly url: string,
    readonly grpcPort: number,
  ) {}

  /** On ports that the system picks, and a data folder of its own unless `settings` name one. */
  static async start(settings = {}, command = 'serve', wrapper: string[] = []) {
    const env = {
      VOLCAST_DATA_DIR: scratchFolder(),
      VOLCAST_HTTP_PORT: 0,
      VOLCAST_GRPC_PORT: 0,
      VOLCAST_WORKERS: 1,
      ...settings,
    };
    const process = launchVolcast([command], env, wrapper);
    const { url, grpcPort } = JSON.parse((await process.says(/^\{.*"url":.*\}$/m))[0]);
    return new Volcast(process, env, command, url, grpcPort);
  }

  /** A string or a buffer is sent as it is, and any other body as JSON. */
  async send(method: string, path: string, body?, headers = {}) {
    const plain = body === undefined || typeof body === 'string' || ArrayBuffer.isView(body);
    const reply = await fetch(this.url + path, {
      method,
      body: plain ? (body as any) : JSON.stringify(body),
      headers,
    });
    const text = await reply.text();
    const isJson = text !== '' && reply.headers.get('content-type')?.includes('json');
    return { status: reply.status, headers: reply.headers, body: isJson ? JSON.parse(text) : text };
  }

  async ok(method: string, path: string, body?, headers?) {
    const reply = await this.send(method, path, body, headers);
    if (reply.status >= 300)
      throw new Error(`${method} ${path}: ${reply.status} ${JSON.stringify(reply.body)}`);
    return reply.body;
  }

  get(path: string, headers?) {
    return this.ok('GET', path, undefined, headers);
  }

  /** Waits for a job to succeed, and gives the path of its result. */
  async finish(job) {
    while (['queued', 'running'].includes(job.state)) job = await this.get(`/v1/jobs/${job.id}?wait=30`);
    if (job.state !== 'succeeded') throw new Error(`The job is ${job.state}: ${JSON.stringify(job.error)}`);
    return job.result;
  }

  /** Another process with the same settings and data. */
  restart() {
    return Volcast.start(this.env, this.command);
  }
}

export const csvOf = ({ times, prices }, start = 0, end = times.length) =>
  `time,price\n${Array.from(times.slice(start, end), (time, row) => `${new Date(time as number).toISOString()},${prices[start + row]}\n`).join('')}`;
