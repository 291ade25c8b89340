// Repeats GETs until it is ended, and drops the replies. `{n}` in a path becomes a new number each time.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { Agent, get } from 'node:http';

const { url, key, clients } = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const options = { agent: new Agent({ keepAlive: true }), headers: { authorization: `Bearer ${key}` } };
const statuses = {};
let sent = 0;

process.on('SIGTERM', () => {
  console.log(JSON.stringify(statuses));
  process.exit(0);
});
for (const path of clients) {
  void (async () => {
    for (;;) {
      const [reply] = await once(get(url + path.replace('{n}', ++sent), options), 'response');
      await once(reply.resume(), 'end');
      statuses[reply.statusCode] = (statuses[reply.statusCode] ?? 0) + 1;
    }
  })();
}
