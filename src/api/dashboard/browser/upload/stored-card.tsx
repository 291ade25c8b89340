import type { VNode } from 'preact';
import { undo } from '../client/corrections.js';
import { link } from '../shell/location.js';
import { Card } from '../widgets/card.js';
import { Failure, Warnings } from '../widgets/notice.js';
import { WriteButton } from '../widgets/write-button.js';
import type { Receipt } from './reading.js';
import { ReceiptTable } from './receipt-table.js';
import { replacedBy, warningsOf } from './receipts.js';
import type { Outcome } from './storing.js';

export function StoredCard({ fileName, receipt, error }: Outcome): VNode {
  if (!receipt)
    return <Card title={`${fileName} could not be stored`}>{error && <Failure error={error} />}</Card>;
  const replaced = replacedBy(receipt);
  return (
    <Card
      title={`${fileName} is stored`}
      about={replaced ? `It replaced ${replaced}.` : 'It replaced nothing.'}
      tools={
        <a class="button" href={link([])}>
          See the forecasts
        </a>
      }
    >
      <ReceiptTable<Receipt['series'][number]>
        series={receipt.series}
        nameOf={({ symbol }) => <a href={link(['series', symbol])}>{symbol}</a>}
        columns={['Change']}
        cellsOf={({ symbol, change }) => [
          change === undefined ? (
            'None'
          ) : (
            <WriteButton write={() => undo(symbol, change)} done="Undone.">
              Undo<span class="unseen"> for {symbol}</span>
            </WriteButton>
          ),
        ]}
      />
      <Warnings warnings={warningsOf(receipt)} />
    </Card>
  );
}
