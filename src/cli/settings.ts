import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { createSecureContext } from 'node:tls';
import type { AccessSettings } from '../api/access/guard.js';
import type { Tls } from '../api/gateway.js';
import { Problem } from '../engine/problem.js';
import { nearestName, quote } from '../engine/wording.js';
import type { Workload } from '../jobs/job.js';
import type { RedisAddress } from '../store/redis/connection.js';

export interface StoreSettings {
  dataDir: string;
  /** When set, it takes the place of the data folder. */
  redis?: RedisAddress;
  /** The room that cached results may take. Without it, the store chooses. */
  cacheBytes?: number;
}

export interface Settings extends StoreSettings {
  host: string;
  httpPort: number;
  grpcPort: number;
  workers: number;
  jobLeaseSeconds: number;
  queueLimits: Record<Workload, number>;
  access: AccessSettings;
  tls?: Tls;
  logLevel: string;
  /** About variables that look like ours, but are not. */
  warnings: string[];
}

const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'];
const SHORTEST_KEY = 16;

function refuse(detail: string): Problem {
  return new Problem('invalid', 'invalid_setting', detail);
}

/** The VOLCAST_ variables. An empty one counts as unset. */
class Variables {
  private readonly known = new Set<string>();

  constructor(private readonly env: NodeJS.ProcessEnv) {}

  text(name: string): string | undefined {
    this.known.add(name);
    return this.env[name]?.trim() || undefined;
  }

  integer(name: string, fallback: number, most: number, least = 0): number {
    const text = this.text(name);
    if (text === undefined) return fallback;
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw refuse(`${name} is ${quote(text)}. Give a whole number from ${least} to ${most}.`);
  }

  choice(name: string, choices: readonly string[], fallback: string): string {
    const text = this.text(name) ?? fallback;
    if (choices.includes(text.toLowerCase())) return text.toLowerCase();
    throw refuse(`${name} is ${quote(text)}. Choose from ${choices.join(', ')}.`);
  }

  flag(name: string): boolean {
    return this.choice(name, ['true', 'false'], 'false') === 'true';
  }

  list(name: string): string[] {
    return (this.text(name) ?? '')
      .split(',')
      .map((each) => each.trim())
      .filter(Boolean);
  }

  /** Only warnings, because Kubernetes adds variables of its own for a service named volcast. */
  misspelt(): string[] {
    return Object.keys(this.env)
      .filter((name) => name.startsWith('VOLCAST_') && !this.known.has(name))
      .map((name) => {
        const nearest = nearestName(name, [...this.known]);
        return `${name} is not a setting, and is ignored.${nearest ? ` Did you mean ${nearest}?` : ''}`;
      });
  }
}

/** No message shows a key. */
function readKeys(variables: Variables, name: string): string[] {
  const keys = variables.list(name);
  if (keys.length === 0 && variables.text(name) !== undefined)
    throw refuse(`${name} is set, but holds no key.`);
  if (keys.every((key) => /^[!-~]+$/.test(key))) return keys;
  throw refuse(
    `A key in ${name} has a space or a character outside ASCII. Make one with: openssl rand -hex 24`,
  );
}

function readAccess(variables: Variables): AccessSettings {
  const corsOrigins = variables.list('VOLCAST_CORS_ORIGINS');
  const stray = corsOrigins.find(
    (origin) => origin !== '*' && !(URL.canParse(origin) && new URL(origin).origin === origin),
  );
  if (stray !== undefined) {
    throw refuse(
      `VOLCAST_CORS_ORIGINS holds ${quote(stray)}. Write each origin without a path, as in https://risk.example.com.`,
    );
  }
  return {
    apiKeys: readKeys(variables, 'VOLCAST_API_KEYS'),
    readKeys: readKeys(variables, 'VOLCAST_READ_KEYS'),
    rateLimit: variables.integer('VOLCAST_RATE_LIMIT', 0, 1e6),
    corsOrigins,
    allowedHosts: variables
      .list('VOLCAST_ALLOWED_HOSTS')
      .map((host) => host.toLowerCase().replace(/:\d+$/, '')),
  };
}

function readTls(variables: Variables): Tls | undefined {
  const [cert, key] = [variables.text('VOLCAST_TLS_CERT'), variables.text('VOLCAST_TLS_KEY')];
  if (cert === undefined && key === undefined) return undefined;
  if (cert === undefined || key === undefined)
    throw refuse('TLS needs both VOLCAST_TLS_CERT and VOLCAST_TLS_KEY: the paths of two PEM files.');
  try {
    const tls = { cert: readFileSync(cert), key: readFileSync(key) };
    createSecureContext(tls);
    return tls;
  } catch (error) {
    throw refuse(
      `VOLCAST_TLS_CERT and VOLCAST_TLS_KEY must name a PEM certificate and its key: ${(error as Error).message}.`,
    );
  }
}

/** The message leaves the URL out, since it may hold a password. */
function readRedisUrl(variables: Variables): string | undefined {
  const url = variables.text('VOLCAST_REDIS_URL');
  const wellEncoded = !/%(?![\da-f]{2})/i.test(url ?? '');
  if (
    url === undefined ||
    (/^rediss?:\/\/[^/#?]+(\/\d*)?(\?.*)?$/.test(url) && URL.canParse(url) && wellEncoded)
  )
    return url;
  throw refuse(
    'VOLCAST_REDIS_URL must look like redis://host:6379, or rediss://user:password@host:6380/0 for TLS. ' +
      'Percent-encode any / ? # or % in the password.',
  );
}

function readStore(variables: Variables): StoreSettings {
  const [url, cluster] = [readRedisUrl(variables), variables.flag('VOLCAST_REDIS_CLUSTER')];
  if (cluster && url === undefined)
    throw refuse('VOLCAST_REDIS_CLUSTER needs VOLCAST_REDIS_URL: the address of one node.');
  return {
    dataDir: variables.text('VOLCAST_DATA_DIR') ?? './volcast-data',
    redis: url === undefined ? undefined : { url, cluster },
    cacheBytes: 2 ** 20 * variables.integer('VOLCAST_CACHE_MB', 0, 1e7, 1) || undefined,
  };
}

export function storeName({ redis, dataDir }: StoreSettings): string {
  return redis ? `the Redis at ${new URL(redis.url).host}` : dataDir;
}

/** For commands that open the store and listen on nothing. */
export function readStoreSettings(env: NodeJS.ProcessEnv): StoreSettings {
  return readStore(new Variables(env));
}

function isLoopback(host: string): boolean {
  return host === 'localhost' || host === '::1' || /^127(\.\d+){3}$/.test(host);
}

/** Reads and checks every setting, so that a wrong one stops the start and not a request hours later. */
export function readSettings(env: NodeJS.ProcessEnv): Settings {
  const variables = new Variables(env);
  const settings = {
    host: variables.text('VOLCAST_HOST') ?? '127.0.0.1',
    httpPort: variables.integer('VOLCAST_HTTP_PORT', 8080, 65_535),
    grpcPort: variables.integer('VOLCAST_GRPC_PORT', 50_051, 65_535),
    ...readStore(variables),
    workers: variables.integer('VOLCAST_WORKERS', availableParallelism(), 1024),
    jobLeaseSeconds: variables.integer('VOLCAST_JOB_LEASE_SECONDS', 10, 3600, 1),
    queueLimits: {
      interactive: variables.integer('VOLCAST_MAX_QUEUED_JOBS', 10_000, 1e7, 1),
      batch: variables.integer('VOLCAST_MAX_QUEUED_BACKTESTS', 100, 1e7, 1),
    },
    access: readAccess(variables),
    tls: readTls(variables),
    logLevel: variables.choice('VOLCAST_LOG_LEVEL', LOG_LEVELS, 'info'),
  };
  const keys = [...settings.access.apiKeys, ...settings.access.readKeys];
  const mayBeOpen = variables.flag('VOLCAST_ALLOW_NO_KEYS');
  if (keys.length === 0 && !isLoopback(settings.host) && !mayBeOpen) {
    throw refuse(
      `VOLCAST_HOST is ${quote(settings.host)} and there are no keys, so anyone who can reach this machine could read and change its data. ` +
        'Set VOLCAST_API_KEYS, or VOLCAST_ALLOW_NO_KEYS=true if something else guards it.',
    );
  }
  const weak = keys.some((key) => key.length < SHORTEST_KEY)
    ? [`A key has fewer than ${SHORTEST_KEY} characters, and could be guessed.`]
    : [];
  return { ...settings, warnings: [...weak, ...variables.misspelt()] };
}
