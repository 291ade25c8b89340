/** What a column's name says that it holds. `other` is known to be none of the rest. */
export type Role = keyof typeof NAMES;

/** In the form that `plainName` gives. Within a role, the earlier name is preferred. */
const NAMES = {
  time: `time timestamp datetime tsevent t ts times timestamps datetimes dateandtime dt epoch unix unixtime unixtimestamp
    epochtime tradetime transacttime siptimestamp eventtime exchangetime exchangetimestamp bartime quotetime ticktime
    timeofday mts timedate zeit uhrzeit zeitstempel zeitpunkt datumzeit datumuhrzeit heure dateheure dateetheure horodatage
    temps hora fechahora fechayhora datahora horario tiempo ora dataora orario tijd tid czas godzina saat время датавремя
    时间 時間 时刻 時刻 日時 日期时间 成交时间 交易时间 时间戳 시간 일시 thoigian`,
  date: `date day tradedate tradingday tradingdate dates dtyyyymmdd yyyymmdd datum tag handelstag jour fecha dia data giorno
    dato tarih дата 日期 交易日期 交易日 日付 날짜 일자 ngay traddt dlycaldt caldt observationdate asof asofdate navdate
    pricedate valuationdate timeperiod paiva paivamaara tanggal ημερομηνία`,
  startTime:
    'opentime starttime start periodstart timeperiodstart timeopen windowstart barstart begin startedat 开盘时间 开始时间',
  endTime: 'closetime endtime end periodend timeperiodend timeclose barend 收盘时间 结束时间',
  price: `price last lastprice tradeprice p px prices lasttradedprice ltp lastpx lasttrade trdprc1 mid midprice midpoint preis kurs
    letzter letzterkurs zuletzt prix cours dernier precio ultimo cotizacion preco cotacao prezzo koers prijs pris cena fiyat
    цена 最新价 成交价 成交价格 价格 现价 最新價 成交價 價格 価格 現在値 約定値 株価 가격 현재가 체결가 gia
    laatste senaste siste sidste ostatnio simdi terakhir viimeisin`,
  open: `open o openprice firsttradeprice priceopen opening openingprice pxopen mido midopen eroffnung eroffnungskurs eroeffnung eroffn erster ouverture
    apertura abertura otwarcie acilis acılıs открытие откр 开盘 开盘价 開盤 開盤價 始値 시가 mocua opnpric primo ouv openingskoers
    oppning oppningskurs abningskurs apning apningskurs avaus pembukaan`,
  high: `high h highprice pricehigh max maximum pxhigh midh midhigh hoch hochstkurs haut plushaut maximo maxima massimo hoog
    najwyzszy yuksek максимум макс 最高 最高价 最高價 高値 고가 hghpric hghprice tageshoch hoogste hoogst hogsta hogst hogstakurs hojeste
    hoyeste ylin tertinggi caonhat`,
  low: `low l lowprice pricelow min minimum pxlow midl midlow tief tiefstkurs bas plusbas minimo minima laag najnizszy dusuk
    минимум мин 最低 最低价 最低價 安値 저가 lwpric tagestief laagste laagst lagsta lagst lagstakurs laveste alin
    terendah thapnhat`,
  close: `close c closeprice priceclose closing closingprice closelast pxlast closes midc midclose schluss schlusskurs cloture
    fermeture cierre fechamento chiusura slot slotkoers zamkniecie kapanis kapanıs закрытие 收盘 收盘价 收盤 收盤價 終値 종가 dongcua
    clspric fecho clot stangning stangningskurs slutkurs sluttkurs lukkekurs paatos paatoskurssi penutupan`,
  adjustedClose: `adjclose adjustedclose closeadj adjusted adjustedcloseprice adjcloseprice adjustedclosingprice adjprice
    adjustedprice closeadjusted adjschluss clotureajustee cierreajustado fechamentoajustado chiusuraaggiustata 調整後終値 수정종가`,
  bid: `bid bidprice bestbid bestbidprice bidpx bp bid1 bidprice1 bidpx00 bids0price bidsprice geld geldkurs achat compra denaro бид 买价 买一价
    买一 買価 買気配`,
  ask: `ask askprice bestask bestaskprice askpx ap ask1 askprice1 askpx00 asks0price asksprice offer offerprice ofr brief briefkurs vente
    venta venda lettera аск 卖价 卖一价 卖一 売価 売気配`,
  bidOpen: 'bidopen openbid bido',
  askOpen: 'askopen openask asko',
  bidClose: 'bidclose closebid bidc',
  askClose: 'askclose closeask askc',
  symbol: `symbol ticker sym tckrsymb instrument pair symbols tickers tic ric tradingsymbol symroot secid security securityid instrumentid
    instrumentname productid currencypair stock asset contract isin tscode stockcode code wkn wertpapier symbole simbolo ativo
    titolo тикер инструмент 证券代码 股票代码 合约代码 代码 代碼 銘柄 銘柄コード コード 종목코드 permno`,
  other: `volume vol v vw vwap wap average n qty quantity size amount count trades tradecount barcount tickvol tickvolume spread
    openinterest openint oi turnover id tradeid index unnamed0 no nr row seq sequence exchange exch ex x z venue side type flag
    flags condition conditions cond tape session currency ccy source status per period interval timeframe tz timezone zone
    change chg dividends stocksplits capitalgains return returns note notes comment year month weekday hour minute
    volumen volumenes volumi umsatz stuck
    wahrung объем 成交量 成交额 成交笔数 方向 市场代码 出来高 거래량`,
};

const ROLES = new Map<string, { role: Role; rank: number }>();
for (const [role, names] of Object.entries(NAMES)) {
  names.split(/\s+/).forEach((name, rank) => ROLES.set(fold(name), { role: role as Role, rank }));
}

function fold(name: string): string {
  return name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** Lower case, without accents, punctuation or the numbering of "4. close". */
export function plainName(name: string): string {
  return /^[a-z]*$/.test(name) ? name : fold(name.slice(0, 200).replace(/^\d[a-z]?\. /, ''));
}

/** pandas and R number a repeated name: "Close.1", "Close...3", "Close_y". */
export function withoutNumbering(name: string): string {
  return name.replace(/\.+\d+$|[._][xy]$/, '');
}

/** What may be added to a name without changing its meaning: "Close (USD)", "time_utc", "timestamp_ms". */
const REMARK = /\s*[([].*[)\]]\s*$/;
const TIME_REMARK =
  /^(utc|gmt|local|iso)|(utc|gmt|local|iso|e[sd]?t|ct|ce?s?t|ny|ms|us|ns|s|sec|millis|epoch|unix|date)$/;

/** Words that add nothing to the name of a price: "priceBid", "OPEN_PRC", "RateAsk", "HighTradePrice". */
const FILLER = /^(price|prc|px|rate|trade)$/i;

/** A name with fillers, or one that is given in two languages: "price/价格". */
function byWords(name: string): { role: Role; rank: number } | undefined {
  const halves = /^([ -~]+)\/([^ -~].*)$/.exec(name)?.slice(1) ?? [];
  const translated = halves.map((half) => ROLES.get(plainName(half))).find(Boolean);
  if (translated) return translated;
  const words = name.replace(/([a-z])([A-Z])/g, '$1 $2').split(/[\s_.]+/);
  const rest = plainName(words.filter((word) => !FILLER.test(word)).join(''));
  // In "C_price" and "MAX.Price", the other word is a ticker.
  return /^(open|high|low|close|bid|ask)+$/.test(rest) ? ROLES.get(rest) : undefined;
}

function lookUp(name: string): { role: Role; rank: number } | undefined {
  const exact = ROLES.get(plainName(name));
  if (exact !== undefined) return exact;
  const plain = plainName(name.slice(0, 200).replace(REMARK, ''));
  const remarked =
    ROLES.get(plain) ?? (plain.length > 6 ? ROLES.get(plain.replace(/(usdt?|eur|gbp)$/, '')) : undefined);
  if (remarked !== undefined) return remarked;
  const worded = byWords(name.slice(0, 200));
  if (worded !== undefined) return { role: worded.role, rank: worded.rank + 100 };
  const time = plain.length > 4 ? ROLES.get(plain.replace(TIME_REMARK, '')) : undefined;
  return time && isTimeRole(time.role) ? { role: time.role, rank: time.rank + 100 } : undefined;
}

export function roleOf(name: string): Role | undefined {
  return lookUp(name)?.role;
}

/** Lower for the name that is preferred within its role. */
export function rankOf(name: string): number {
  return lookUp(name)?.rank ?? 1000;
}

export function isTimeRole(role: Role | undefined): boolean {
  return role === 'time' || role === 'date' || role === 'startTime' || role === 'endTime';
}

export function isPriceRole(role: Role | undefined): boolean {
  return role !== undefined && role !== 'symbol' && role !== 'other' && !isTimeRole(role);
}

/** A price column of one symbol among several: "AAPL.Close", "close_MSFT", "('Close', 'SPY')". */
export function splitQualifiedName(
  name: string,
  isField = (field: string): boolean => field.length > 2 && roleOf(field) !== undefined,
): { symbol: string; field: string } | undefined {
  const text = name
    .slice(0, 200)
    .replace(/[()'"[\]]/g, '')
    .trim();
  const splits = [...text.matchAll(/[\s_.,:|-]+/g)].flatMap(({ index, 0: gap }) => {
    const [left, right] = [text.slice(0, index), text.slice(index + gap.length)];
    return [
      { symbol: left, field: right },
      { symbol: right, field: left },
    ];
  });
  const known = splits.filter(({ symbol, field }) => symbol !== '' && isField(field));
  return known.sort((a, b) => b.field.length - a.field.length).at(0);
}

const NOT_SYMBOLS =
  /^(BUY|SELL|BID|ASK|TRUE|FALSE|YES|NO|OK|NA|N\/A|NAN|NULL|NONE|TRADE|QUOTE|PRE|POST|REG|RTH|ETH|OPEN|CLOSED?|UP|DOWN|UTC|GMT|[AP]M|[MHD]\d+)$/;

export function looksLikeSymbol(text: string): boolean {
  return /^\^?[A-Z\d][A-Z\d./=:_!&-]{0,23}$/.test(text) && /[A-Z]/.test(text) && !NOT_SYMBOLS.test(text);
}
