import { Problem, type Warning } from '../engine/problem.js';
import { advise, optionName, type Message } from '../engine/remedy.js';
import { count, quote } from '../engine/wording.js';
import { looksLikeSymbol } from './columns/names.js';
import { listNames } from './columns/sample.js';
import { type Hindsight, ReadAgain } from './hindsight.js';
import { MAX_SYMBOLS } from './limits.js';

/** EUR/USD, eur_usd and EURUSD are one symbol. */
function looseSpelling(symbol: string): string {
  return symbol.toUpperCase().replace(/[/_ -]/g, '');
}

/** Decides which of a file's symbols goes to one series: the one asked for, else the only one, else the series' own. */
export class SymbolChoice {
  private readonly seen = new Set<string>();
  private readonly chosen = new Set<string>();

  constructor(
    private readonly asked: string | undefined,
    private readonly own: string | undefined,
    private readonly hindsight: Hindsight,
    /** For a file of many symbols. */
    private readonly remedy: Message,
  ) {}

  wants(symbol = ''): boolean {
    if (this.seen.size < MAX_SYMBOLS) this.seen.add(symbol);
    if (this.seen.size > 1 && !this.hindsight.manySymbols) {
      this.hindsight.manySymbols = true;
      throw new ReadAgain();
    }
    const isWanted = this.matches(symbol);
    if (isWanted && this.chosen.add(symbol).size > 1) throw this.manySymbols();
    return isWanted;
  }

  finish(): Warning[] {
    const [chosen] = this.chosen;
    if (chosen === undefined) {
      if (this.seen.size === 0) return [];
      if (this.asked === undefined) throw this.manySymbols();
      const message = advise`${optionName('fileSymbol')} is ${quote(this.asked)}, but the file holds only ${listNames([...this.seen])}. Spell it as the file does.`;
      throw new Problem('invalid', 'symbol_not_in_file', message);
    }
    if (this.asked !== undefined || this.own === undefined) return [];
    if (this.seen.size > 1) {
      const detail = `The file holds ${count(this.seen.size, 'symbol')}, and only the rows of ${quote(chosen)} were read.`;
      return [{ code: 'other_symbols_ignored', detail }];
    }
    const [written, own] = [looseSpelling(chosen), looseSpelling(this.own)];
    if (!looksLikeSymbol(chosen) || written.includes(own) || own.includes(written)) return [];
    return [
      {
        code: 'other_symbol',
        detail: `The file's rows are of ${quote(chosen)}, and went to the series ${quote(this.own)}.`,
      },
    ];
  }

  private matches(symbol: string): boolean {
    if (!this.hindsight.manySymbols && (this.asked === undefined || symbol === '')) return true;
    if (this.asked !== undefined) return symbol === this.asked;
    return this.own !== undefined && looseSpelling(symbol) === looseSpelling(this.own);
  }

  private manySymbols(): Problem {
    const message = advise`The file holds ${count(this.seen.size, 'symbol')} (${listNames([...this.seen])}), which are never blended into one series. ${this.remedy}`;
    return new Problem('invalid', 'many_symbols', message);
  }
}
