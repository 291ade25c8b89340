import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

const CONNECTIONS = 16;
/** Requests are pipelined on bare sockets, so that the server sets the pace and not this client. */
const PIPELINED = 10;
const STATUS = 'HTTP/1.1 200';

/** Replies with the status 200 that a server on this machine gives in a second. Several paths take turns. */
export async function requestRate(url, paths, forMs) {
  const { hostname, port, host } = new URL(url);
  const requests = [paths].flat().map((path) => `GET ${path} HTTP/1.1\r\nHost: ${host}\r\n\r\n`);
  const batches = Array.from({ length: Math.ceil(requests.length / PIPELINED) }, (_, batch) =>
    Buffer.from(
      Array.from({ length: PIPELINED }, (_, at) => requests[(batch * PIPELINED + at) % requests.length]).join(
        '',
      ),
    ),
  );
  let sent = 0;
  const nextBatch = () => batches[sent++ % batches.length];
  const sockets = Array.from({ length: CONNECTIONS }, () => connect({ host: hostname, port, noDelay: true }));
  await Promise.all(sockets.map((socket) => once(socket, 'connect')));

  let replies = 0;
  const started = performance.now();
  for (const socket of sockets) {
    let [answered, unread] = [0, ''];
    socket.setEncoding('latin1').on('data', (chunk) => {
      const text = unread + chunk;
      for (let at = text.indexOf(STATUS); at >= 0; at = text.indexOf(STATUS, at + 1)) {
        replies++;
        if (++answered % PIPELINED === 0) socket.write(nextBatch());
      }
      unread = text.slice(1 - STATUS.length);
    });
    socket.write(nextBatch());
  }
  await sleep(forMs);
  const rate = (1000 * replies) / (performance.now() - started);
  for (const socket of sockets) socket.destroy();
  return rate;
}
