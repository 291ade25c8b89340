import { createLocalService } from '../../src/library/local-service.js';
import { perform } from '../../src/service/operation.js';
import { OPERATIONS } from '../../src/service/operations.js';

/** The service in this process, on a store in memory. A `body` is sent as JSON, unless it is text. */
export async function localService() {
  const { service } = await createLocalService();
  const ask = (name: keyof typeof OPERATIONS, input = {}, body?): Promise<any> => {
    const bytes = body && Buffer.from(typeof body === 'string' ? body : JSON.stringify(body));
    return perform(service, OPERATIONS[name] as any, input, {
      upload: bytes && { layout: 'file', bytes },
      whole: true,
    });
  };
  return { service, ask };
}

export const rowsOf = ({ times, prices }) =>
  Array.from(times, (time: number, row) => ({ time, price: prices[row] }));
