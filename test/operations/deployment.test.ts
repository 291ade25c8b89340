// No container engine is needed: this checks the deployment files against the service and the tools that read them.
import { spawnSync } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, parseAllDocuments, stringify } from 'yaml';
import { STREAMS } from '../../src/api/grpc/rpcs.js';
import { readSettings } from '../../src/cli/settings.js';
import { OPERATIONS } from '../../src/service/operations.js';
import { describeWithProgram } from '../support/optional.js';
import { eventually, freePort, Launched, scratchFolder } from '../support/processes.js';
import { pricesPath, simulatedDays } from '../support/simulated.js';
import { Volcast } from '../support/volcast.js';

const pathOf = (name: string) => join(__dirname, '../..', name);
const read = (name: string) => readFileSync(pathOf(name), 'utf8');
const [FULL_KEY, READ_KEY] = ['full-key-0123456789abcdef', 'read-key-0123456789abcdef'];
const bearer = (key: string) => ({ authorization: `Bearer ${key}` });

const rules = parse(read('deploy/prometheus/alerts.yml')).groups.flatMap((group) => group.rules);
const { panels } = JSON.parse(read('deploy/grafana/dashboards/volcast.json'));
const queries: string[] = [...rules, ...panels.flatMap((panel) => panel.targets)].map(({ expr }) =>
  expr.replaceAll('$__rate_interval', '1m'),
);

const days = simulatedDays(60);
let server: Volcast;
beforeAll(async () => {
  server = await Volcast.start({ VOLCAST_API_KEYS: FULL_KEY, VOLCAST_READ_KEYS: READ_KEY });
  await server.ok('POST', pricesPath('A'), days.csv(), bearer(FULL_KEY));
  await server.get('/v1/series/A/var?wait=60', bearer(READ_KEY));
  const book = { positions: [{ symbol: 'A', value: 1e6 }], limits: [{ measure: 'var', amount: 1000 }] };
  await server.ok('PUT', '/v1/portfolios/book', book, bearer(FULL_KEY));
  const metrics = () => server.get('/metrics', bearer(READ_KEY));
  await eventually(async () => (await metrics()).includes('volcast_limit_used_ratio{'), "a limit's gauge");
});

test('compose and Kubernetes give settings that volcast accepts, and probe routes that need no key', async () => {
  const image = Object.fromEntries(
    [...read('Dockerfile').matchAll(/(VOLCAST_\w+)=([\d./]\S*)/g)].map((match) => match.slice(1)),
  );
  const { services } = parse(read('docker-compose.yml').replace(/\$\{[^}]+\}/g, FULL_KEY), { merge: true });
  const containers = readdirSync(pathOf('deploy/kubernetes'))
    .flatMap((name) =>
      parseAllDocuments(read(`deploy/kubernetes/${name}`)).map((document) => document.toJS()),
    )
    .filter(({ kind }) => kind === 'Deployment')
    .map(({ spec }) => spec.template.spec.containers[0]);
  expect(containers).toHaveLength(2);
  const podSettings = containers.map(({ env }) => ({
    VOLCAST_API_KEYS: FULL_KEY,
    ...Object.fromEntries(env.map(({ name, value }) => [name, value])),
  }));
  for (const env of [services.api.environment, services.worker.environment, ...podSettings])
    expect(readSettings({ ...image, ...env })).toMatchObject({ host: '0.0.0.0', warnings: [] });
  expect(() => readSettings(image)).toThrow(/there are no keys/);
  for (const { startupProbe, livenessProbe, readinessProbe } of containers)
    for (const probe of [startupProbe, livenessProbe, readinessProbe]) await server.get(probe.httpGet.path);
});

test('the operations page explains every setting, metric and alert', async () => {
  const page = read('docs/operations.md');
  const own = (await server.get('/metrics', bearer(READ_KEY))).matchAll(
    /^# TYPE (volcast_(?!process|nodejs)\w+)/gm,
  );
  const names = [
    ...read('src/cli/settings.ts').match(/VOLCAST_[A-Z_]+/g),
    ...[...own].map((match) => match[1]),
    ...rules.map(({ alert }) => alert),
  ];
  expect(names.filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});

test('the panel of answer times leaves out the calls that wait on purpose, and no others', () => {
  const { expr } = panels.find(({ title }) => title === 'Time to answer, p99').targets[0];
  const excluded = new RegExp(`^(${/operation!~"(.*?)"/.exec(expr)[1]})$`);
  const names = Object.keys({ ...OPERATIONS, ...STREAMS });
  const waiting = names.filter((name) => name === 'getJob' || (STREAMS[name] && !STREAMS[name].inParts));
  expect(names.filter((name) => excluded.test(name))).toEqual(waiting);
});

describeWithProgram('promtool', '`apt-get install prometheus`')('Prometheus', () => {
  const promtool = (args: string[], input?: string) => {
    const { status, stdout, stderr } = spawnSync('promtool', args, { input, encoding: 'utf8' });
    expect([status, stdout + stderr]).toEqual([0, expect.anything()]);
  };

  test('promtool accepts the configuration, the rules and /metrics', async () => {
    promtool(['check', 'config', '--syntax-only', pathOf('deploy/prometheus/prometheus.yml')]);
    promtool(['check', 'rules', pathOf('deploy/prometheus/alerts.yml')]);
    promtool(['check', 'metrics'], await server.get('/metrics', bearer(READ_KEY)));
  });

  test('each alert fires on its own fault, and on no other', () => {
    const healthy = {
      'up{job="volcast"}': '1+0x70',
      volcast_store_up: '1+0x70',
      volcast_workers: '2+0x70',
      'volcast_series{state="stale"}': '0+0x70',
      'volcast_store_bytes{state="used"}': '50+0x70',
      'volcast_store_bytes{state="free"}': '50+0x70',
    };
    const faults = [
      ['none', {}],
      ['VolcastDown', { 'up{job="volcast"}': '0+0x70' }],
      ['VolcastDown', { 'volcast_series{state="stale"}': '0' }],
      ['VolcastStoreDown', { volcast_store_up: '0+0x70', 'volcast_series{state="stale"}': '0' }],
      ['VolcastStoreFull', { 'volcast_requests_unserved_total{cause="storage_full"}': '0+1x70' }],
      ['VolcastStoreNearlyFull', { 'volcast_store_bytes{state="free"}': '8+0x70' }],
      ['VolcastNoWorkers', { volcast_workers: '0+0x70' }],
      ['VolcastQueueBacklog', { 'volcast_queue_jobs{lane="interactive",state="queued"}': '500+0x70' }],
      ['VolcastQueueFull', { 'volcast_requests_unserved_total{cause="queue_full"}': '0+1x70' }],
      ['VolcastInternalErrors', { 'volcast_requests_unserved_total{cause="internal_error"}': '0+1x70' }],
      ['VolcastJobsFailing', { 'volcast_jobs_total{kind="fit",outcome="failed"}': '0+1x70' }],
      ['VolcastSeriesStale', { 'volcast_series{state="stale"}': '1+0x70' }],
      ['none', { 'volcast_calendar_remaining_seconds{calendar="XSHG"}': `${91 * 86400}+0x70` }],
      [
        'VolcastCalendarExpiring',
        { 'volcast_calendar_remaining_seconds{calendar="XSHG"}': `${90 * 86400}+0x70` },
      ],
      ['none', { 'volcast_limit_used_ratio{portfolio="book",limit="1"}': '1+0x70' }],
      [
        'VolcastLimitBreached',
        {
          'volcast_limit_used_ratio{portfolio="book",limit="1",instance="a"}': '1.01+0x70',
          'volcast_limit_used_ratio{portfolio="book",limit="1",instance="b"}': '1.01+0x70',
        },
      ],
      ['VolcastLimitUnwatched', { 'volcast_limits{state="unmeasured"}': '1+0x70' }],
      ['VolcastLimitUnwatched', { 'volcast_limits{state="empty"}': '1+0x70' }],
      ['VolcastEventLoopSlow', { volcast_nodejs_eventloop_lag_p99_seconds: '1+0x70' }],
    ] as const;
    expect(faults.map(([alert]) => alert)).toEqual(expect.arrayContaining(rules.map(({ alert }) => alert)));
    const tests = faults.map(([alert, fault]) => ({
      interval: '1m',
      input_series: Object.entries({ ...healthy, ...fault }).map(([series, values]) => ({ series, values })),
      promql_expr_test: [
        {
          expr: 'count by (alertname) (ALERTS{alertstate="firing"})',
          eval_time: '65m',
          exp_samples: alert === 'none' ? [] : [{ labels: `{alertname="${alert}"}`, value: 1 }],
        },
      ],
    }));
    const file = join(scratchFolder(), 'tests.yml');
    writeFileSync(file, stringify({ rule_files: [pathOf('deploy/prometheus/alerts.yml')], tests }));
    promtool(['test', 'rules', file]);
  });

  test('it scrapes with a read key, and finds every metric and label that a panel or an alert names', async () => {
    const [folder, address] = [scratchFolder(), `127.0.0.1:${await freePort()}`];
    const config = parse(read('deploy/prometheus/prometheus.yml'));
    const [job] = config.scrape_configs;
    delete job.dns_sd_configs;
    Object.assign(job, { scrape_interval: '1s', static_configs: [{ targets: [new URL(server.url).host] }] });
    writeFileSync((job.authorization.credentials_file = join(folder, 'key')), READ_KEY);
    writeFileSync(join(folder, 'prometheus.yml'), stringify(config));
    copyFileSync(pathOf('deploy/prometheus/alerts.yml'), join(folder, 'alerts.yml'));
    await new Launched('prometheus', [
      `--config.file=${folder}/prometheus.yml`,
      `--storage.tsdb.path=${folder}/data`,
      `--web.listen-address=${address}`,
    ]).says(/Server is ready/);
    const ask = async (query: string) => {
      const reply: any = await (
        await fetch(`http://${address}/api/v1/query?${new URLSearchParams({ query })}`)
      ).json();
      expect([query, reply.status]).toEqual([query, 'success']);
      return reply.data.result;
    };
    await eventually(async () => (await ask('up{job="volcast"} == 1')).length, 'a scrape');

    expect((await ask('volcast_prices_accepted_total'))[0].value[1]).toBe(String(days.times.length));
    for (const query of queries) await ask(query);
    const unmatched = [];
    for (const selector of new Set(queries.flatMap((query) => query.match(/volcast_\w+(\{.*?\})?/g))))
      if ((await ask(selector)).length === 0) unmatched.push(selector);
    expect(unmatched).toEqual([]);
  });
});
