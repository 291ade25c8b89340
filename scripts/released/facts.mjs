// Facts about commands and settings. Each says that something works, so an addition only adds facts.
import { isDeepStrictEqual } from 'node:util';

/** The defaults and the bounds of the settings, and a value of each other kind. */
const TRIED = [
  ...['0', '1', '10', '100', '1024', '3600', '8080', '10000', '50051', '65535', '1000000', '10000000'],
  ...['true', 'false', 'debug', 'info', 'warn', 'error', 'silent', '*', 'a,b', '127.0.0.1', './volcast-data'],
  ...['https://risk.example.com', 'redis://host:6379', 'rediss://user:password@host:6380/0'],
];

/** From a command's help: its arguments, and each flag with its values and its default. */
export function flagFacts(command, help) {
  const usage = /^Usage: .*/.exec(help)[0].replace('[options]', '');
  const [needed, optional] = [/<.+?>/g, /\[.+?\]/g].map((pattern) => usage.match(pattern)?.length ?? 0);
  const facts = Array.from(
    { length: optional + 1 },
    (_, more) => `${command} takes ${needed + more} arguments`,
  );
  const unwrapped = help.replace(/\n {8,}/g, ' ');
  for (const [, names, value, text] of unwrapped.matchAll(
    /^ {2}(-[\w-]+(?:, -[\w-]+)?)(?: ([<[].*?[>\]]))?(?: (.*))?$/gm,
  )) {
    const usual = /\(default: (.*?)(\)$|, env)/.exec(text)?.[1];
    const choices = value?.slice(1, -1).split('|') ?? [];
    for (const flag of names.split(', ').map((name) => `${command} ${name}`)) {
      facts.push(`${flag} takes ${value ? 'a' : 'no'} value`);
      if (choices.length > 1) facts.push(...choices.map((choice) => `${flag} accepts ${choice}`));
      if (usual) facts.push(`${flag} defaults to ${usual}`);
    }
  }
  return facts;
}

function succeeds(action) {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}

/** By trial: the variables that `readSettings` looks at, the values that each accepts, and which is its default. */
export function variableFacts(readSettings) {
  const names = new Set();
  const usual = readSettings(new Proxy({}, { get: (_env, name) => void names.add(name) }));
  return [...names].flatMap((name) => {
    const settingsWith = (value) => readSettings({ [name]: value });
    const accepted = TRIED.filter((value) => succeeds(() => settingsWith(value)));
    const idle = accepted.filter((value) => isDeepStrictEqual(settingsWith(value), usual));
    return [
      `variable ${name}`,
      ...(accepted.includes('a,b') ? ['any text'] : accepted).map(
        (value) => `variable ${name} accepts ${value}`,
      ),
      ...(idle.length === 1 ? [`variable ${name} defaults to ${idle[0]}`] : []),
    ];
  });
}
