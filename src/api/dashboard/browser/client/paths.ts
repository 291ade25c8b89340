export type Query = Record<string, string | number | boolean | readonly (string | number)[] | undefined>;

/** Leaves out what is undefined or empty. */
export function withQuery(path: string, query: Query): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== '');
  const text = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return text === '' ? path : `${path}?${text.replaceAll('%2C', ',')}`;
}

export function seriesPath(symbol: string, route = '', query: Query = {}): string {
  return withQuery(`/v1/series/${encodeURIComponent(symbol)}${route}`, query);
}
