import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { Problem } from '../../engine/problem.js';
import { quote } from '../../engine/wording.js';
import type { AccessSettings } from './guard.js';

/** A page can point a name of its own at this machine (DNS rebinding), but cannot make an address or localhost its own. */
function isOwnHost(host: string, allowedHosts: readonly string[]): boolean {
  const name = host.replace(/:\d*$/, '').toLowerCase();
  return (
    name === '127.0.0.1' ||
    name === 'localhost' ||
    isIP(name.replace(/^\[(.*)\]$/, '$1')) !== 0 ||
    allowedHosts.includes(name) ||
    allowedHosts.includes('*')
  );
}

/** Keeps web pages of other origins from reading or changing an instance that has no keys to do so. */
export function checkBrowserRequest(
  headers: IncomingHttpHeaders,
  { allowedHosts, corsOrigins }: AccessSettings,
): void {
  const { host = '', origin } = headers;
  if (!isOwnHost(host, allowedHosts)) {
    const detail = `This service has no keys, and does not answer as ${quote(host)}. Add that name to VOLCAST_ALLOWED_HOSTS, or set VOLCAST_API_KEYS.`;
    throw new Problem('forbidden', 'host_not_allowed', detail);
  }
  // An image or a script tag sends no Origin, but the browser still says where it comes from.
  const foreign =
    origin === undefined
      ? headers['sec-fetch-site']?.endsWith('-site') === true && headers['sec-fetch-dest'] !== 'document'
      : origin.replace(/^https?:\/\//, '') !== host &&
        !corsOrigins.includes(origin) &&
        !corsOrigins.includes('*');
  if (foreign) {
    const detail = `A page from ${origin === undefined ? 'another site' : quote(origin)} may not call this service. To allow it, add its origin to VOLCAST_CORS_ORIGINS.`;
    throw new Problem('forbidden', 'origin_not_allowed', detail);
  }
}
