import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithPythonGrpc, PYTHON } from '../support/optional.js';
import { Launched, scratchFolder } from '../support/processes.js';
import { simulatedDays } from '../support/simulated.js';
import { Volcast } from '../support/volcast.js';

describeWithPythonGrpc('a Python client built from the .proto files', () => {
  test('sends prices and gets the VaR that REST gives', async () => {
    const [key, days, file] = [
      'full-key-0123456789abcdef',
      simulatedDays(60),
      join(scratchFolder(), 'a.csv'),
    ];
    writeFileSync(file, days.csv());
    const server = await Volcast.start({ VOLCAST_API_KEYS: key });
    const args = [
      join(__dirname, '../../examples/grpc_client.py'),
      `127.0.0.1:${server.grpcPort}`,
      'A',
      file,
    ];
    const client = new Launched(PYTHON, args, { VOLCAST_KEY: key });
    expect([await client.exit, client.output]).toEqual([
      0,
      expect.stringContaining(`${days.times.length} prices accepted`),
    ]);
    const { forDate, results } = await server.get('/v1/series/A/var', { authorization: `Bearer ${key}` });
    expect(client.output).toContain(`99% VaR for ${forDate}: ${results[0].var} (ES ${results[0].es})`);
  });
});
