import { Random } from '../../numerics/random.js';
import { Problem } from '../../problem.js';
import { advise, optionName, type Message } from '../../remedy.js';
import { count, quote, suggestName } from '../../wording.js';
import type { Calendar, Session } from '../calendar.js';
import { MINUTE_MS, type EpochDay } from '../dates.js';
import { JumpDiffusion, PERCENT } from './jump-diffusion.js';
import { SIMULATOR_PRESET_NAMES, SIMULATOR_PRESETS, type PriceProcess } from './presets.js';

export interface SimulationRequest {
  calendar: Calendar;
  /** The first day is the first trading day from this date on. */
  from: EpochDay;
  /** Trading days. Asking for more extends the same path. */
  days: number;
  seed: number;
  stepMinutes: number;
  /** One of `SIMULATOR_PRESET_NAMES`; `equity` by default. */
  preset?: string;
  /** Replaces some of the preset's parameters. */
  process?: Partial<PriceProcess>;
}

/** What really happened on a day, in decimal log-return units. */
export interface TrueDay {
  date: EpochDay;
  overnightReturn: number;
  /** The variance from which the night was drawn. */
  overnightVariance: number;
  intradayReturn: number;
  /** Of the session's diffusive moves: what `bv` and `medRv` estimate. */
  integratedVariance: number;
  /** The sum of the squared jumps. `rv` estimates it plus `integratedVariance`. */
  jumpVariation: number;
  /** `time` is that of the first price to include the jump. */
  jumps: { time: number; size: number }[];
}

export interface SimulatedPrices {
  times: Float64Array;
  prices: Float64Array;
  truth: TrueDay[];
}

const FIRST_PRICE = 100;
const MOST_DAYS = 100_000;
const MOST_PRICES = 30_000_000;
const NIGHT_DEGREES_OF_FREEDOM = 6;

function checkRequest({ calendar, days, seed, stepMinutes }: SimulationRequest): void {
  const refuse = (message: string | Message): Problem =>
    new Problem('invalid', 'invalid_simulation', message);
  const { fullDayMinutes } = calendar;
  if (!Number.isInteger(days) || days < 1 || days > MOST_DAYS) {
    throw refuse(
      advise`${optionName('days')} is ${quote(days)}. Give a whole number from 1 to ${count(MOST_DAYS, 'day')}.`,
    );
  }
  if (!Number.isInteger(stepMinutes) || stepMinutes < 1 || stepMinutes > fullDayMinutes) {
    throw refuse(
      advise`${optionName('stepMinutes')} is ${quote(stepMinutes)}. Give a whole number from 1 to ${fullDayMinutes}.`,
    );
  }
  if (!Number.isSafeInteger(seed))
    throw refuse(advise`${optionName('seed')} is ${quote(seed)}. Give a whole number.`);
  if ((days * fullDayMinutes) / stepMinutes > MOST_PRICES) {
    throw refuse(`That is more than ${count(MOST_PRICES, 'price')}. Ask for fewer days or a longer step.`);
  }
}

function processOf({ preset = 'equity', process }: SimulationRequest): PriceProcess {
  const name = SIMULATOR_PRESET_NAMES.find((known) => known.toLowerCase() === preset.toLowerCase());
  const parameters = SIMULATOR_PRESETS.get(name ?? preset);
  if (parameters !== undefined) return { ...parameters, ...process };
  const detail = `The simulator has no preset ${quote(preset)}. ${suggestName(preset, SIMULATOR_PRESET_NAMES)}`;
  throw new Problem('invalid', 'unknown_preset', detail);
}

/**
 * The variance's multiple at a share u of the session: (1 + p (e^(−10u) + e^(−10(1−u))/3))², over its mean.
 * The mean leaves out terms in e^(−10).
 */
function intradayActivity(u: number, p: number): number {
  const volatility = 1 + p * (Math.exp(-10 * u) + Math.exp(-10 * (1 - u)) / 3);
  return (volatility * volatility) / (1 + (4 * p) / 15 + (p * p) / 18);
}

class PricePath {
  readonly times: number[] = [];
  readonly prices: number[] = [];
  private logPrice = 0;
  private readonly random: Random;
  private readonly diffusion: JumpDiffusion;

  constructor(
    private readonly request: SimulationRequest,
    private readonly process: PriceProcess,
  ) {
    this.random = new Random(request.seed);
    this.diffusion = new JumpDiffusion(process, this.random);
  }

  addDay(date: EpochDay): TrueDay {
    const { calendar } = this.request;
    const hasNight = this.times.length > 0 && !calendar.roundTheClock;
    const overnightVariance = hasNight ? this.process.nightShare * this.diffusion.variance * PERCENT ** 2 : 0;
    const overnightReturn =
      overnightVariance && Math.sqrt(overnightVariance) * this.random.studentT(NIGHT_DEGREES_OF_FREEDOM);
    const day: TrueDay = {
      date,
      overnightReturn,
      overnightVariance,
      intradayReturn: 0,
      integratedVariance: 0,
      jumpVariation: 0,
      jumps: [],
    };
    this.logPrice += overnightReturn;
    this.diffusion.openDay();

    const sessions = calendar.sessions(date);
    const { open } = sessions[0];
    // A price on the boundary with the day before would close that day.
    if (open !== this.times.at(-1)) this.record(calendar.tradingDayAt(open) === date ? open : open + 1000);
    this.trade(sessions, day);
    return day;
  }

  private trade(sessions: readonly Session[], day: TrueDay): void {
    const step = this.request.stepMinutes * MINUTE_MS;
    const fullDay = this.request.calendar.fullDayMinutes * MINUTE_MS;
    const length = sessions.reduce((total, { open, close }) => total + close - open, 0);
    let elapsed = 0;
    for (const { open, close } of sessions) {
      for (let start = open; start < close; start += step) {
        const span = Math.min(step, close - start);
        const activity = intradayActivity((elapsed + span / 2) / length, this.process.periodicity);
        const move = this.diffusion.diffuse(span / fullDay, activity) * PERCENT;
        const size = this.diffusion.jump(span / fullDay) * PERCENT;
        if (size !== 0) day.jumps.push({ time: start + span, size });
        day.integratedVariance += this.diffusion.stepVariance * PERCENT ** 2;
        day.jumpVariation += size * size;
        day.intradayReturn += move + size;
        this.logPrice += move + size;
        this.record(start + span);
        elapsed += span;
      }
    }
  }

  private record(time: number): void {
    this.times.push(time);
    this.prices.push(FIRST_PRICE * Math.exp(this.logPrice));
  }
}

/** A price at each day's open and at the end of each step, from 100, with the truth behind them. */
export function simulatePrices(request: SimulationRequest): SimulatedPrices {
  checkRequest(request);
  const path = new PricePath(request, processOf(request));
  const truth: TrueDay[] = [];
  for (let date = request.from - 1; truth.length < request.days;) {
    date = request.calendar.nextTradingDay(date);
    truth.push(path.addDay(date));
  }
  return { times: Float64Array.from(path.times), prices: Float64Array.from(path.prices), truth };
}
