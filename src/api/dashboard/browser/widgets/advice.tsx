import { createContext, type ComponentChildren, type VNode } from 'preact';
import { useContext } from 'preact/hooks';
import { useMayWrite } from '../client/session.js';
import { seriesSubject } from '../client/subject.js';
import { subjectLink } from '../shell/location.js';
import { inPageTerms } from '../wording.js';
import { offersFor, type Advised, type Offer, type Scope } from './offers.js';
import { WriteButton } from './write-button.js';

const ScopeContext = createContext<Scope>({});

/** Tells the warnings and errors within it which remedies can be carried out there. It adds to the scope around it. */
export function RemedyScope({ children, ...scope }: Scope & { children: ComponentChildren }): VNode {
  return (
    <ScopeContext.Provider value={{ ...useContext(ScopeContext), ...scope }}>
      {children}
    </ScopeContext.Provider>
  );
}

function Control({ offer }: { offer: Offer }): VNode {
  if ('write' in offer) return <WriteButton write={offer.write}>{offer.label}</WriteButton>;
  if ('field' in offer)
    return (
      <a href={subjectLink(seriesSubject(offer.symbol), ['data'], { edit: offer.field })}>{offer.label}</a>
    );
  return (
    <button type="button" class="link" onClick={offer.apply}>
      {offer.label}
    </button>
  );
}

/** A warning or an error in the page's terms, with a control for each of its remedies. `children` are further controls. */
export function Advice({ message, children }: { message: Advised; children?: ComponentChildren }): VNode {
  const mayWrite = useMayWrite();
  const offers = offersFor(message, useContext(ScopeContext));
  const allowed = offers.filter((offer) => mayWrite || 'apply' in offer);
  return (
    <>
      {inPageTerms(message)}
      {allowed.length < offers.length && ' Your key may only read, so that is for whoever keeps the data.'}
      <span class="remedies">
        {allowed.map((offer) => (
          <Control key={message.detail + offer.label} offer={offer} />
        ))}
        {children}
      </span>
    </>
  );
}
