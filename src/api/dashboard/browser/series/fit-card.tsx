import type { VNode } from 'preact';
import type { Reply } from '../client/replies.js';
import type { Resource } from '../client/use-resource.js';
import { count, fixed, pValue, significant, titleOf, UNKNOWN } from '../format.js';
import { Card, Facts } from '../widgets/card.js';
import { Loaded } from '../widgets/loaded.js';
import { Table } from '../widgets/table.js';
import { partTitle } from './fit-terms.js';

type Fit = Reply<'getFit'>;

function diagnosticTitle(name: string): string {
  const match = /^ljungBox(Squares)?(\d+)$/.exec(name);
  return match ? `Ljung–Box${match[1] ? ' of squares' : ''}, ${match[2]} lags` : titleOf(name);
}

function Part({ part, open }: { part: Fit['parts'][number]; open: boolean }): VNode {
  const score = (value: number | null): string | undefined => (value === null ? undefined : fixed(value, 1));
  return (
    <details class="part" open={open || !part.converged}>
      <summary>
        {partTitle(part.name)} <span class="muted">{count(part.parameters.length, 'parameter')}</span>
        {!part.converged && <span class="badge fail">Not converged</span>}
      </summary>
      {part.parameters.length > 0 && (
        <Table
          label={`Parameters of ${part.name}`}
          columns={['Parameter', 'Estimate', 'Std. error', 't ratio']}
          rows={part.parameters.map(({ name, value, standardError }) => [
            name,
            significant(value),
            significant(standardError, 3),
            standardError ? fixed(value / standardError, 1) : UNKNOWN,
          ])}
        />
      )}
      {part.diagnostics.length > 0 && (
        <Table
          label={`Diagnostics of ${part.name}`}
          columns={['Diagnostic', 'Statistic', 'p-value']}
          rows={part.diagnostics.map((each) => [
            diagnosticTitle(each.name),
            significant(each.statistic),
            pValue(each.pValue),
          ])}
        />
      )}
      <Facts
        facts={{
          Observations: fixed(part.observations),
          'Log-likelihood': score(part.logLikelihood),
          AIC: score(part.aic),
          BIC: score(part.bic),
        }}
      />
    </details>
  );
}

interface Props {
  fit: Resource<Fit>;
  description?: Reply<'listModels'>['models'][number];
}

export function FitCard({ fit, description }: Props): VNode {
  return (
    <Card title={description ? `The fit of ${description.id}` : 'The fit'} about={description?.summary}>
      <Loaded resource={fit}>
        {({ parts, units }) => (
          <>
            <div>
              {parts.map((part) => (
                <Part key={part.name} part={part} open={parts.length === 1} />
              ))}
            </div>
            <p class="footnote">
              {units} {description && `Source: ${description.reference}`}
            </p>
          </>
        )}
      </Loaded>
    </Card>
  );
}
