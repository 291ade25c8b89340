import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { Message } from '../../../../engine/remedy.js';
import { RemedyScope, Advice } from '../widgets/advice.js';
import { Card } from '../widgets/card.js';
import { Loading } from '../widgets/loaded.js';
import { Failure, Notice, Warnings } from '../widgets/notice.js';
import { offersFor } from '../widgets/offers.js';
import { asksFor } from '../wording.js';
import { Destination, OWN_HOURS } from './destination.js';
import { chosenFiles, dismissFile } from './dropped-file.js';
import { HintFields, hintsFor } from './hints.js';
import { fillsFewDays } from './market-fit.js';
import { OwnHours } from './own-hours.js';
import { isBook, type Kind, type Reading } from './reading.js';
import { replacedBy, warningsOf } from './receipts.js';
import { storeFile } from './storing.js';
import { Understood } from './understood.js';
import { useStoring } from './use-storing.js';
import { useTrial } from './use-trial.js';

interface Props {
  file: File;
  /** The series that the service holds. */
  existing: ReadonlySet<string>;
  first: Reading;
}

/** Shows how a file is understood, asks what it leaves open, and stores it. */
export function Review({ file, existing, first }: Props): VNode {
  const [typed, setTyped] = useState(first);
  const [hours, setHours] = useState({ timezone: '', sessions: '' });
  const change = (changes: Partial<Reading>): void => setTyped((old) => ({ ...old, ...changes }));
  const [symbol, isMany] = [typed.symbol.trim(), isBook(typed.kind)];
  const exists = !isMany && existing.has(symbol);
  const hasOwnHours = !exists && typed.calendar === OWN_HOURS;
  const needsHours = hasOwnHours && (hours.timezone === '' || hours.sessions === '');
  const reading: Reading = {
    ...typed,
    symbol: symbol || first.symbol,
    calendar: hasOwnHours ? first.calendar : typed.calendar,
    marketHours: hasOwnHours && !needsHours ? `${hours.timezone} ${hours.sessions}` : undefined,
  };
  const trial = useTrial({ file, existing }, reading);
  const { receipt, error, pending } = trial;
  const lacking = needsHours
    ? "Give the market's time zone and hours."
    : !isMany && !symbol
      ? 'Name the series.'
      : undefined;
  const storing = useStoring(trial, lacking, () => storeFile({ file, existing }, reading));
  // Until the hours are given, the trial is of another market, and its doubts are not this file's.
  const found = receipt && !needsHours ? warningsOf(receipt) : [];
  // Without its symbol a warning offers no correction of the series, which would be a write.
  const warnings = found.map((warning) => ({ ...warning, symbol: undefined }));
  const replaced = receipt && replacedBy(receipt);

  // A question stays once it has been asked, so that its answer can be changed.
  const asked = useRef(new Set<string>()).current;
  const names = hintsFor(reading.kind);
  const isRaisedBy = (message: Message): string[] => names.filter((name) => asksFor(message, name));
  for (const name of (error ? [error] : warnings).flatMap(isRaisedBy)) asked.add(name);
  const fields = (shown: string[]): VNode => (
    <HintFields names={shown} hints={reading.hints} onChange={(hints) => change({ hints })} />
  );
  const scope = {
    options: [...names, 'kind', ...(exists ? [] : ['calendar'])],
    set: (option: string, value: string): void => {
      if (option === 'kind') change({ kind: value === 'price-book' ? 'book' : (value as Kind), hints: {} });
      else
        change(option === 'calendar' ? { calendar: value } : { hints: { ...typed.hints, [option]: value } });
    },
  };
  const hasLaterRemedies = found.some((warning) =>
    offersFor(warning, scope).some((offer) => !('apply' in offer)),
  );

  return (
    <RemedyScope {...scope}>
      <Card
        title="How the file was understood"
        about={`${file.name} · ${storing.busy ? 'being stored' : 'nothing is stored yet'}`}
      >
        {!receipt && !error && <Loading label="Reading the file" height={104} />}
        <div class="loaded" aria-busy={pending}>
          {receipt && <Understood receipt={receipt} knowsHours={!needsHours} />}
          <Warnings warnings={warnings} />
          {hasLaterRemedies && (
            <p class="muted">Corrections to the series itself are offered once the file is stored.</p>
          )}
          {error &&
            (isRaisedBy(error).length > 0 ? (
              <Notice level="caution" title="The file needs your answer">
                <Advice message={error} />
              </Notice>
            ) : (
              <Failure error={error} retry={trial.retry} />
            ))}
        </div>
        {asked.size > 0 && fields(names.filter((name) => asked.has(name)))}
        <details class="part">
          <summary>Read it differently</summary>
          {fields(names.filter((name) => !asked.has(name)))}
        </details>
      </Card>
      <Card title="Where it goes">
        <Destination reading={typed} exists={exists} onChange={change} />
        {hasOwnHours && <OwnHours hours={hours} onChange={setHours} />}
        {replaced && (
          <Notice level="caution" title={`This replaces ${replaced}`}>
            The values held for those days differ from the file's, so the VaR will change. It can be undone
            afterwards.
            {!isMany && ' If the file is of another instrument, change the name.'}
          </Notice>
        )}
        {exists && receipt && !replaced && (
          <Notice level="note" title={`${symbol} exists already`}>
            These rows will join it, and change none of its closed days.
          </Notice>
        )}
        {receipt && !needsHours && fillsFewDays(receipt) && (
          <Notice level="caution" title="These prices fill too little of this market's day">
            Most days would be left out. Check the market, its hours and the file's time zone.
            {!exists && ' For a market that is not listed, choose “Another market”.'}
          </Notice>
        )}
        <div class="actions">
          <button class="primary" disabled={storing.busy} onClick={storing.ask}>
            {storing.busy ? 'Storing…' : replaced ? 'Replace and store' : 'Store and forecast'}
          </button>
          <button class="quiet" disabled={storing.busy} onClick={() => dismissFile(file)}>
            {chosenFiles.value.length > 1 ? 'Skip this file' : 'Choose another file'}
          </button>
        </div>
        {storing.held && (
          <Notice level="caution" title="Not stored yet">
            {storing.held}
          </Notice>
        )}
        {storing.error && <Failure error={storing.error} />}
      </Card>
    </RemedyScope>
  );
}
