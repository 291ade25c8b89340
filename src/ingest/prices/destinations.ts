import { Problem } from '../../engine/problem.js';
import { advise, optionName, readAs, setOption } from '../../engine/remedy.js';
import type { BadRows } from '../bad-rows.js';
import type { PriceBatch, ReadOptions, SeriesContext } from '../contract.js';
import type { Hindsight } from '../hindsight.js';
import { MAX_SYMBOLS, tooManySymbols } from '../limits.js';
import { SymbolChoice } from '../symbol-choice.js';
import { type Origin, SeriesFeed } from './series-feed.js';

/** Where an upload's rows go. */
export interface Destination {
  /** Undefined for a symbol that is not wanted. */
  feedFor(
    symbol: string | undefined,
    origin: Origin,
  ): Promise<SeriesFeed | undefined> | SeriesFeed | undefined;
  /** `strays` are the bad rows that belong to no known series. */
  finish(strays: BadRows): PriceBatch[];
}

export class OneSeries implements Destination {
  private readonly choice: SymbolChoice;
  private feed?: SeriesFeed;

  constructor(
    private readonly series: SeriesContext,
    private readonly options: ReadOptions,
    hindsight: Hindsight,
  ) {
    const remedy = advise`Pick one with ${optionName('fileSymbol')} or ${optionName('priceColumn')}, or ${readAs('price-book')} to fill a series for each. If they are one instrument, ${setOption('symbolColumn', 'none')}.`;
    this.choice = new SymbolChoice(options.symbol ?? series.saved?.symbol, series.symbol, hindsight, remedy);
  }

  feedFor(symbol: string | undefined, origin: Origin): SeriesFeed | undefined {
    if (!this.choice.wants(symbol)) return undefined;
    this.feed?.checkKind(origin);
    return (this.feed ??= new SeriesFeed(this.series, this.options, origin, symbol));
  }

  finish(strays: BadRows): PriceBatch[] {
    const warnings = this.choice.finish();
    if (this.feed === undefined) throw strays.nothingRead();
    this.feed.badRows.absorb(strays);
    this.feed.warnings.push(...warnings);
    if (!this.feed.hasRows && this.feed.emptyRows > 0) throw onlyEmptyRows();
    return [this.feed.finish()];
  }
}

function onlyEmptyRows(): Problem {
  return new Problem(
    'invalid',
    'empty_batch',
    advise`The rows have times but no prices. Check the export, or name another column with ${optionName('priceColumn')}.`,
  );
}

export class ManySeries implements Destination {
  private readonly feeds = new Map<string, SeriesFeed>();
  private hasNamelessRows = false;

  constructor(
    private readonly contextOf: (symbol: string) => Promise<SeriesContext>,
    private readonly options: ReadOptions,
  ) {}

  async feedFor(symbol: string | undefined, origin: Origin): Promise<SeriesFeed | undefined> {
    // Refused only at the end, as a JSON envelope may name its symbol after its rows.
    if (symbol === undefined) this.hasNamelessRows = true;
    if (symbol === undefined || symbol !== (this.options.symbol ?? symbol)) return undefined;
    const known = this.feeds.get(symbol);
    known?.checkKind(origin);
    if (known) return known;
    if (this.feeds.size >= MAX_SYMBOLS) throw tooManySymbols();
    const feed = new SeriesFeed(await this.contextOf(symbol), this.options, origin, symbol);
    this.feeds.set(symbol, feed);
    return feed;
  }

  finish(strays: BadRows): PriceBatch[] {
    if (this.hasNamelessRows) {
      const message = advise`The file does not say whose prices it holds. Name the column of symbols with ${optionName('symbolColumn')}, or ${readAs('prices')}.`;
      throw new Problem('invalid', 'no_symbol_column', message);
    }
    const all = [...this.feeds.values()];
    const filled = all.filter((feed) => feed.hasRows);
    for (const feed of all) if (!feed.hasRows) strays.absorb(feed.badRows);
    if (filled.length === 0)
      throw all.length > 0 && strays.skipped === 0 ? onlyEmptyRows() : strays.nothingRead();
    filled[0].badRows.absorb(strays);
    return filled.map((feed) => feed.finish());
  }
}
