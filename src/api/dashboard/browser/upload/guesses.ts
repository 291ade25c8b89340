// First guesses from a file's name. The reader sees them, and can change them.

const NOT_SYMBOLS = /^(DAT|ASCII|CSV|OHLCV?|BID|ASK|UTC|GMT|BATS|NYSE|NASDAQ|AMEX|BINANCE|FX|[MHD]\d+)$/;
const CURRENCY = '(USD|EUR|JPY|GBP|CHF|AUD|NZD|CAD|SEK|NOK|CNH|HKD|SGD|MXN|ZAR|TRY|PLN|XAU|XAG)';

const CALENDAR_SIGNS: [RegExp, string][] = [
  [/^(BTC|XBT|ETH|SOL|XRP|DOGE)[-/_]?(USD|EUR|$)|USD[TC]$/, '24x7'],
  [new RegExp(`^${CURRENCY}[/_-]?${CURRENCY}$|=X$`), 'FX'],
  [/=F$/, 'CME'],
  [/\.DE$|^\^?G?DAXI?$/, 'XETR'],
  [/\.L$|^\^?FTSE/, 'XLON'],
  [/\.T$|^\^?N225$/, 'XTKS'],
  [/\.HK$|^\^?HSI$/, 'XHKG'],
  [/\.(SS|SH|SZ)$/, 'XSHG'],
  [/\.(NS|BO)$|NIFTY/, 'XNSE'],
  [/\.PA$/, 'XPAR'],
  [/\.AS$/, 'XAMS'],
  [/\.MI$/, 'XMIL'],
  [/\.MC$/, 'XMAD'],
  [/\.SW$/, 'XSWX'],
  [/\.ST$/, 'XSTO'],
  [/\.TO$/, 'XTSE'],
  [/\.SA$/, 'BVMF'],
  [/\.AX$/, 'XASX'],
  [/\.K[SQ]$/, 'XKRX'],
  [/\.TW$/, 'XTAI'],
  [/\.SI$/, 'XSES'],
  [/\.JO$/, 'XJSE'],
  [/\.SR$/, 'XSAU'],
];

/** "DAT_ASCII_EURUSD_M1_2020.csv" is EURUSD. A name that holds no ticker is kept whole. */
export function guessSymbol(fileName: string): string {
  const stem = fileName.replace(/(\.(csv|tsv|txt|json|ndjson|jsonl|xlsx|parquet|gz|zip))+$/i, '');
  const ticker = stem
    .split(/[_ ,]+|-(?=[\da-z])/)
    .find((word) => /^[A-Z\d^][A-Z\d.=-]*$/.test(word) && /[A-Z]/.test(word) && !NOT_SYMBOLS.test(word));
  return ticker ?? (stem.replaceAll(',', ' ').trim().slice(0, 100) || 'prices');
}

export function calendarOfSymbol(symbol: string): string | undefined {
  return CALENDAR_SIGNS.find(([sign]) => sign.test(symbol.toUpperCase()))?.[1];
}
