// A series' options as the texts of a form, and back.
import type { Series } from '../client/replies.js';

type Options = Series['options'];

export function settingTexts(options: Options): Record<string, string> {
  return {
    calendar: options.calendar ?? '',
    samplingMinutes: String(options.samplingMinutes ?? ''),
    jumpConfidence: String(options.jumpConfidence ?? ''),
    returns: options.returns ?? '',
    holidays: (options.holidays ?? []).join(', '),
    earlyCloses: (options.earlyCloses ?? []).map(({ date, close }) => `${date} ${close}`).join(', '),
  };
}

/** Text that is no number goes to the service as it is, whose error then quotes it. */
const numberOf = (text: string): number | string => (Number.isFinite(Number(text)) ? Number(text) : text);

const READERS: Partial<Record<string, (text: string) => unknown>> = {
  samplingMinutes: numberOf,
  jumpConfidence: numberOf,
  holidays: (text) => text.split(/[\s,;]+/).filter(Boolean),
  earlyCloses: (text) =>
    text
      .split(/[,;\n]/)
      .filter((entry) => entry.trim() !== '')
      .map((entry) => {
        const [date, ...time] = entry.trim().split(/\s+/);
        return { date, close: time.join(' ').replace(/^\d:/, '0$&') };
      }),
};

/** Only what was edited is sent, so that what others changed meanwhile stays. An emptied field resets its option. */
export function editedOptions(options: Options, field: (name: string) => string): Record<string, unknown> {
  const edited = Object.entries(settingTexts(options)).filter(([name, text]) => field(name) !== text);
  return Object.fromEntries(
    edited.map(([name]) => [name, field(name) === '' ? null : (READERS[name] ?? String)(field(name))]),
  );
}
