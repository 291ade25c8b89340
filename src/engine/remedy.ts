// What to do about a problem or a warning, as data. The code that finds the trouble states the facts and picks a remedy.
// REST, gRPC, the command line and the dashboard then each put that remedy into their own words.

/** The kinds of file that have a route of their own: of one series or of many, with intraday prices or daily rows. */
export type FileKind = 'prices' | 'price-book' | 'daily' | 'daily-book';

export type Advice =
  /** Give a request's option this value. Without one the user must choose, and `example` shows how it is written. */
  | { action: 'set'; option: string; value?: string; example?: string }
  /** This option's value is at fault. The sentence around its name says how. */
  | { action: 'change'; option: string }
  | { action: 'unset'; option: string }
  /** Change an option that is stored with the series. */
  | { action: 'configure'; option: string; value?: string }
  | { action: 'adjust' | 'readjust'; date: string; factor: number }
  | { action: 'unadjust'; date: string }
  | { action: 'undo'; change: string }
  | { action: 'delete-prices'; from?: string; to?: string }
  | { action: 'read-as'; value: FileKind }
  | { action: 'create-series' }
  | { action: 'send-rows'; example: string }
  /** Describe the market by its zone and sessions, as `example` does in JSON. */
  | { action: 'give-hours'; example: string };

/** Advice, with the words that say it in a message's `detail`, and the index at which they begin. */
export type Remedy = Advice & { text: string; at: number };

export interface Message {
  /** Names the cause and the remedy, in the API's terms. */
  detail: string;
  remedies?: Remedy[];
}

/** One interface's words for each action: a clause in the imperative, or for `change` the option's name. */
export type Phrasebook = {
  [Action in Advice['action']]: (advice: Advice & { action: Action }) => string;
};

const FILE_ROUTES: Record<FileKind, string> = {
  prices: 'POST /v1/series/{symbol}/prices',
  'price-book': 'POST /v1/prices',
  daily: 'PUT /v1/series/{symbol}/realized',
  'daily-book': 'POST /v1/daily',
};

/** These words are stored in `detail`, so that a client which knows nothing of remedies still reads one. */
const API_PHRASES: Phrasebook = {
  set: ({ option, value, example }) =>
    `say ${option}${value === undefined ? '' : `=${value}`}${example ? `, such as ${option}=${example}` : ''}`,
  change: ({ option }) => option,
  unset: ({ option }) => `leave ${option} out`,
  configure: ({ option, value }) =>
    value === undefined
      ? `change ${option} with PUT /v1/series/{symbol}`
      : `PUT {"${option}": ${/^[\d.]+$/.test(value) ? value : JSON.stringify(value)}} on the series`,
  adjust: ({ date, factor }) => `add ${JSON.stringify({ date, factor })} to the series' adjustments`,
  readjust: ({ date, factor }) => `replace that entry by ${JSON.stringify({ date, factor })}`,
  unadjust: () => 'remove that entry from adjustments',
  undo: ({ change }) => `undo it with POST .../changes/${change}/undo`,
  'delete-prices': ({ from, to }) =>
    from === undefined
      ? 'remove it with DELETE /v1/series/{symbol}/prices?from&to'
      : `send the right one for that time, or remove it with DELETE .../prices?from=${from}&to=${to}`,
  'read-as': ({ value }) => `send the file to ${FILE_ROUTES[value]}`,
  'create-series': () =>
    'create it with PUT /v1/series/{symbol}, or post its first prices with ?calendar=XNYS (or FX, 24x7, ...)',
  'send-rows': ({ example }) => `send at least one, such as ${example}`,
  'give-hours': ({ example }) => `give timezone and sessions, as in ${example}`,
};

function phrase(advice: Advice, phrases: Phrasebook, before: string): string {
  const words = (phrases[advice.action] as (advice: Advice) => string)(advice);
  const opensSentence = advice.action !== 'change' && /(^|[.?] )$/.test(before);
  return opensSentence ? words[0].toUpperCase() + words.slice(1) : words;
}

/** A template tag that builds a message from text, advice and other messages: advise`It is late. ${setOption('wait', 5)}.` */
export function advise(
  texts: TemplateStringsArray,
  ...parts: (string | number | Advice | Message)[]
): Message {
  let detail = texts[0];
  const remedies: Remedy[] = [];
  parts.forEach((part, index) => {
    const at = detail.length;
    if (typeof part !== 'object') {
      detail += part;
    } else if ('action' in part) {
      const text = phrase(part, API_PHRASES, detail);
      remedies.push({ ...part, text, at });
      detail += text;
    } else {
      for (const remedy of part.remedies ?? []) remedies.push({ ...remedy, at: at + remedy.at });
      detail += part.detail;
    }
    detail += texts[index + 1];
  });
  return remedies.length > 0 ? { detail, remedies } : { detail };
}

/** Text, or anything that holds a message, as a message and nothing more. */
export function messageOf(message: string | Message): Message {
  return advise`${message}`;
}

/** A message in another interface's words. One that has no remedies, as older stored ones do not, stays as it is. */
export function reword({ detail, remedies = [] }: Message, phrases: Phrasebook): string {
  let [words, done] = ['', 0];
  for (const remedy of remedies) {
    // A newer server may know more actions than this client does.
    if (!Object.hasOwn(phrases, remedy.action) || !detail.startsWith(remedy.text, remedy.at)) continue;
    words += detail.slice(done, remedy.at);
    words += phrase(remedy, phrases, words);
    done = remedy.at + remedy.text.length;
  }
  return words + detail.slice(done);
}

export function setOption(option: string, value?: string | number): Advice {
  return { action: 'set', option, ...(value !== undefined && { value: String(value) }) };
}

export function chooseOption(option: string, example: string): Advice {
  return { action: 'set', option, example };
}

export function optionName(option: string): Advice {
  return { action: 'change', option };
}

export function configureSeries(option: string, value?: string | number): Advice {
  return { action: 'configure', option, ...(value !== undefined && { value: String(value) }) };
}

export function readAs(value: FileKind): Advice {
  return { action: 'read-as', value };
}
