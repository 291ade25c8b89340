import { WEEKDAYS } from '../series-options.js';
import { KOREA_EXCHANGE, SINGAPORE_EXCHANGE, TAIWAN_STOCK_EXCHANGE } from './asia.js';
import { TORONTO_STOCK_EXCHANGE } from './canada.js';
import { HONG_KONG_EXCHANGE, SHANGHAI_STOCK_EXCHANGE } from './china.js';
import {
  EUREX,
  EURONEXT_AMSTERDAM,
  EURONEXT_MILAN,
  EURONEXT_PARIS,
  ICE_FUTURES_EUROPE,
  LONDON_STOCK_EXCHANGE,
  MADRID_STOCK_EXCHANGE,
  NASDAQ_STOCKHOLM,
  SIX_SWISS_EXCHANGE,
  XETRA,
} from './europe.js';
import { NATIONAL_STOCK_EXCHANGE_OF_INDIA } from './india.js';
import { TOKYO_STOCK_EXCHANGE } from './japan.js';
import { hours, type CalendarRules } from './rules.js';
import { SAUDI_EXCHANGE } from './saudi-arabia.js';
import { AUSTRALIAN_SECURITIES_EXCHANGE, B3, JOHANNESBURG_STOCK_EXCHANGE } from './southern.js';
import { CME_GLOBEX, NEW_YORK_STOCK_EXCHANGE } from './united-states.js';

export const PRESETS: ReadonlyMap<string, CalendarRules> = new Map<string, CalendarRules>([
  ['XNYS', NEW_YORK_STOCK_EXCHANGE],
  ['XETR', XETRA],
  ['XLON', LONDON_STOCK_EXCHANGE],
  ['XTKS', TOKYO_STOCK_EXCHANGE],
  ['XHKG', HONG_KONG_EXCHANGE],
  ['XSHG', SHANGHAI_STOCK_EXCHANGE],
  ['XNSE', NATIONAL_STOCK_EXCHANGE_OF_INDIA],
  ['CME', CME_GLOBEX],
  ['FX', { timezone: 'America/New_York', sessions: hours('17:00-17:00') }],
  ['24x7', { timezone: 'UTC', sessions: hours('00:00-24:00'), weekdays: WEEKDAYS }],
  ['XPAR', EURONEXT_PARIS],
  ['XAMS', EURONEXT_AMSTERDAM],
  ['XMIL', EURONEXT_MILAN],
  ['XMAD', MADRID_STOCK_EXCHANGE],
  ['XSWX', SIX_SWISS_EXCHANGE],
  ['XSTO', NASDAQ_STOCKHOLM],
  ['XEUR', EUREX],
  ['IFEU', ICE_FUTURES_EUROPE],
  ['XTSE', TORONTO_STOCK_EXCHANGE],
  ['XASX', AUSTRALIAN_SECURITIES_EXCHANGE],
  ['XKRX', KOREA_EXCHANGE],
  ['XTAI', TAIWAN_STOCK_EXCHANGE],
  ['XSES', SINGAPORE_EXCHANGE],
  ['BVMF', B3],
  ['XJSE', JOHANNESBURG_STOCK_EXCHANGE],
  ['XSAU', SAUDI_EXCHANGE],
  // For daily rows of any other market. Its day ends when the Americas have closed.
  ['weekdays', { timezone: 'UTC', sessions: hours('00:00-21:00'), anyMarket: true }],
]);

/** What people call these markets, and others that keep the same hours and holidays. */
export const COMMON_NAMES: Readonly<Record<string, readonly string[]>> = {
  XNYS: ['NYSE', 'NASDAQ', 'XNAS', 'AMEX', 'XASE', 'ARCA', 'ARCX', 'BATS', 'US'],
  XETR: ['XETRA', 'FRANKFURT', 'DAX'],
  XLON: ['LSE', 'LONDON', 'FTSE'],
  XTKS: ['TSE', 'JPX', 'XJPX', 'TOKYO'],
  XHKG: ['HKEX', 'SEHK', 'HONG KONG'],
  XSHG: ['SSE', 'SZSE', 'XSHE', 'SHANGHAI', 'SHENZHEN'],
  XNSE: ['NSE', 'BSE', 'XBOM', 'NIFTY'],
  CME: ['CMES', 'XCME', 'GLOBEX', 'CBOT', 'NYMEX', 'COMEX'],
  FX: ['FOREX', '24X5', '24/5'],
  '24x7': ['CRYPTO', '24/7'],
  XPAR: ['EURONEXT', 'PARIS', 'CAC', 'XBRU'],
  XAMS: ['AMSTERDAM', 'AEX'],
  XMIL: ['MILAN', 'MTAA'],
  XMAD: ['MADRID', 'BME', 'IBEX'],
  XSWX: ['SIX', 'ZURICH', 'SMI'],
  XSTO: ['STOCKHOLM', 'OMX'],
  XEUR: ['EUREX'],
  IFEU: ['ICE', 'BRENT'],
  XTSE: ['TSX', 'TORONTO'],
  XASX: ['ASX', 'SYDNEY'],
  XKRX: ['KRX', 'KOSPI', 'SEOUL'],
  XTAI: ['TWSE', 'TAIWAN'],
  XSES: ['SGX', 'SINGAPORE'],
  BVMF: ['B3', 'BOVESPA'],
  XJSE: ['JSE', 'JOHANNESBURG'],
  XSAU: ['TADAWUL', 'RIYADH'],
};
