// Replays real days, estimates the pooled weights of live risk, and prints the tables of docs/live.md.
import { Option } from 'commander';
import { runStudy } from './command.mjs';
import { nextDay } from './live/next-day.mjs';
import { replayInstruments } from './live/replay.mjs';
import { restOfDay } from './live/rest-of-day.mjs';

let replayed;
const replay = ({ folders }) => (replayed ??= replayInstruments(folders));

runStudy({
  name: 'live-study',
  description: 'Prints the weights and the out-of-sample scores of live risk.',
  parts: {
    'rest-of-day': (flags) => restOfDay(replay(flags)),
    'next-day': (flags) => nextDay(replay(flags)),
  },
  flags: [
    new Option('--folders <folders...>', 'each holds manifest.json and its prices').default([
      '../shared/data',
      '../shared/panel',
    ]),
  ],
});
