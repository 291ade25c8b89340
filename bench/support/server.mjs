import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { createInterface } from 'node:readline';
import { buffer } from 'node:stream/consumers';
import { launchNode, scratchPath, VOLCAST } from './processes.mjs';

const CSV = { 'content-type': 'text/csv' };
const JSON_BODY = { 'content-type': 'application/json' };

/** A process that prints a line of JSON with its `url` once it listens, and a client for it. */
export class Server {
  #agent = new Agent({ keepAlive: true });
  /** Sent with every request. */
  headers = {};

  static async start(args, env) {
    const server = new Server();
    const started = performance.now();
    server.process = launchNode(args, env);
    const lines = createInterface({ input: server.process.child.stdout });
    const listening = new Promise((resolve) =>
      lines.on('line', (line) => line.includes('"url":') && resolve(JSON.parse(line).url)),
    );
    server.url = await Promise.race([listening, server.process.finished]);
    server.startMs = performance.now() - started;
    return server;
  }

  /** With default settings, one worker unless more are asked for, and an empty store unless one is named. */
  static volcast({ workers = 1, dataDir = scratchPath('data'), env } = {}) {
    return Server.start([VOLCAST, 'serve'], {
      VOLCAST_DATA_DIR: dataDir,
      VOLCAST_HTTP_PORT: '0',
      VOLCAST_GRPC_PORT: '0',
      VOLCAST_WORKERS: String(workers),
      ...env,
    });
  }

  async bytes(method, path, body, headers) {
    const call = request(this.url + path, {
      method,
      headers: { ...this.headers, ...headers },
      agent: this.#agent,
    }).end(body);
    const [reply] = await once(call, 'response');
    const bytes = await buffer(reply);
    if (reply.statusCode >= 300) throw new Error(`${method} ${path}: ${reply.statusCode} ${bytes}`);
    return bytes;
  }

  async json(method, path, body, headers) {
    return JSON.parse(await this.bytes(method, path, body, headers));
  }

  send(method, path, fields) {
    return this.json(method, path, JSON.stringify(fields), JSON_BODY);
  }

  postPrices(symbol, csv, calendar = 'XNYS') {
    return this.json('POST', `/v1/series/${symbol}/prices?calendar=${calendar}`, csv, CSV);
  }

  async putDays(symbol, csv, calendar) {
    await this.bytes('PUT', `/v1/series/${symbol}`, JSON.stringify({ calendar }), JSON_BODY);
    await this.bytes('PUT', `/v1/series/${symbol}/realized`, csv, CSV);
  }

  async valueAtRisk(symbol, horizon = 1) {
    const reply = await this.json('GET', `/v1/series/${symbol}/var?horizon=${horizon}&wait=60`);
    if (!reply.results) throw new Error(`No VaR of ${symbol} within a minute.`);
    return reply;
  }

  /** From the request to the report in hand. */
  async backtest(name, settings, kind = 'series') {
    let job = await this.send('POST', `/v1/${kind}/${name}/backtests`, settings);
    while (['queued', 'running'].includes(job.state))
      job = await this.json('GET', `/v1/jobs/${job.id}?wait=60`);
    if (job.state !== 'succeeded') throw new Error(`The backtest failed: ${JSON.stringify(job.error)}`);
    return { path: job.result, report: await this.json('GET', job.result) };
  }

  /** Does the work and stops. Gives the work's result with the process's peak memory. */
  async use(work) {
    let result;
    try {
      result = await work(this);
    } finally {
      this.#agent.destroy();
      this.process.child.kill();
    }
    return { ...result, peakMb: (await this.process.finished).peakMb };
  }
}

export async function withVolcast(work, settings) {
  return (await Server.volcast(settings)).use(work);
}
