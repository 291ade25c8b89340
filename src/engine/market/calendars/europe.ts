import type { EpochDay } from '../dates.js';
import {
  christmasDays,
  dateOf,
  datesOf,
  easterSunday,
  FRIDAY,
  lastWeekday,
  listedIn,
  MONDAY,
  mondayIfSunday,
  nthWeekday,
  weekdayFrom,
  weekdayOnOrAfter,
  weekdayOnOrBefore,
  when,
  type DateTable,
} from './holiday-rules.js';
import { hours, type CalendarRules } from './rules.js';

/** New Year's Day, Good Friday, Easter Monday, 1 May and two days at Christmas, with a market's `further` dates. */
function continentalHolidays(year: number, further?: string): EpochDay[] {
  const easter = easterSunday(year);
  return [
    easter - 2,
    easter + 1,
    ...datesOf(year, '01-01 05-01 12-25 12-26'),
    ...(further ? datesOf(year, further) : []),
  ];
}

const XETRA_CLOSURES: DateTable = { 2007: '05-28', 2017: '10-31' };

export const XETRA: CalendarRules = {
  timezone: 'Europe/Berlin',
  sessions: hours('09:00-17:30'),
  years: [2000],
  exceptions(year) {
    const easter = easterSunday(year);
    return {
      holidays: [
        ...continentalHolidays(year, '12-24 12-31'),
        ...when(year >= 2015 && year <= 2021, easter + 50), // Whit Monday
        ...when(year >= 2014 && year <= 2021, dateOf(year, 10, 3)), // Day of German Unity
        ...listedIn(XETRA_CLOSURES, year),
      ],
      earlyCloses: { '14:00': when(year >= 2010, weekdayOnOrBefore(dateOf(year, 12, 30))) },
    };
  },
};

export const EUREX: CalendarRules = {
  timezone: 'Europe/Berlin',
  sessions: hours('08:00-22:00'),
  years: [2000],
  exceptions: (year) => ({ holidays: continentalHolidays(year, '12-24 12-31') }),
};

function euronext(timezone: string, closures: DateTable): CalendarRules {
  return {
    timezone,
    sessions: hours('09:00-17:30'),
    years: [2000],
    exceptions: (year) => ({
      holidays: continentalHolidays(year, closures[year]),
      earlyCloses: { '14:05': datesOf(year, '12-24 12-31') },
    }),
  };
}

export const EURONEXT_PARIS = euronext('Europe/Paris', { 2000: '06-12 07-14', 2001: '06-04 12-31' });
export const EURONEXT_AMSTERDAM = euronext('Europe/Amsterdam', {
  2000: '06-01 06-12',
  2001: '04-30 06-04 12-31',
});

export const EURONEXT_MILAN: CalendarRules = {
  timezone: 'Europe/Rome',
  sessions: hours('09:00-17:30'),
  years: [2000],
  exceptions: (year) => ({ holidays: continentalHolidays(year, '08-15 12-24 12-31') }),
};

export const MADRID_STOCK_EXCHANGE: CalendarRules = {
  timezone: 'Europe/Madrid',
  sessions: hours('09:00-17:30'),
  years: [2000],
  exceptions: (year) => ({
    holidays: [
      ...continentalHolidays(year, year === 2004 ? '08-16' : undefined),
      ...when(year <= 2006, dateOf(year, 1, 6)),
      ...when(year <= 2004, ...datesOf(year, '08-15 10-12 11-01 12-06 12-08')),
      ...when(year <= 2010 || year === 2021, ...datesOf(year, '12-24 12-31')),
    ],
    earlyCloses: { '14:00': datesOf(year, '12-24 12-31') },
  }),
};

export const SIX_SWISS_EXCHANGE: CalendarRules = {
  timezone: 'Europe/Zurich',
  sessions: hours('09:00-17:30'),
  years: [2000],
  exceptions: (year) => ({
    holidays: [
      ...continentalHolidays(year, '01-02 08-01 12-24 12-31'),
      easterSunday(year) + 39, // Ascension Day
      easterSunday(year) + 50, // Whit Monday
    ],
  }),
};

export const NASDAQ_STOCKHOLM: CalendarRules = {
  timezone: 'Europe/Stockholm',
  sessions: hours('09:00-17:30'),
  years: [2000],
  exceptions(year) {
    const easter = easterSunday(year);
    const allSaintsEve = weekdayFrom(dateOf(year, 10, 30), FRIDAY);
    return {
      holidays: [
        ...continentalHolidays(year, '01-06 12-24 12-31'),
        easter + 39, // Ascension Day
        year < 2005 ? easter + 50 : dateOf(year, 6, 6), // National Day took the place of Whit Monday.
        weekdayFrom(dateOf(year, 6, 19), FRIDAY), // Midsummer Eve
      ],
      earlyCloses: { '13:00': [...datesOf(year, '01-05 04-30'), easter - 3, easter + 38, allSaintsEve] },
    };
  },
};

/** The hours and holidays of Brent and gasoil futures. */
export const ICE_FUTURES_EUROPE: CalendarRules = {
  timezone: 'Europe/London',
  sessions: hours('01:00-23:00'),
  years: [2014],
  exceptions: (year) => ({
    holidays: [...datesOf(year, '01-01 12-25').map(mondayIfSunday), easterSunday(year) - 2],
  }),
};

/** Royal occasions and anniversaries, with the bank holidays that were moved for them. */
const LONDON_CLOSURES: DateTable = {
  2002: '06-03..06-04',
  2011: '04-29',
  2012: '06-04..06-05',
  2020: '05-08',
  2022: '06-02..06-03 09-19',
  2023: '05-08',
};

export const LONDON_STOCK_EXCHANGE: CalendarRules = {
  timezone: 'Europe/London',
  sessions: hours('08:00-16:30'),
  years: [2000],
  exceptions(year) {
    const easter = easterSunday(year);
    return {
      holidays: [
        weekdayOnOrAfter(dateOf(year, 1, 1)),
        easter - 2,
        easter + 1,
        ...when(year !== 2020, nthWeekday(year, 5, MONDAY, 1)),
        ...when(![2002, 2012, 2022].includes(year), lastWeekday(year, 5, MONDAY)),
        lastWeekday(year, 8, MONDAY),
        ...christmasDays(year),
        ...listedIn(LONDON_CLOSURES, year),
      ],
      earlyCloses: { '12:30': [24, 31].map((day) => weekdayOnOrBefore(dateOf(year, 12, day))) },
    };
  },
};
