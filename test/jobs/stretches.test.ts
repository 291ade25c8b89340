import { Random } from '../../src/engine/numerics/random.js';
import { dealStretches } from '../../src/jobs/stretches.js';

const upTo = (count: number) => Array.from({ length: count }, (_, at) => at);

test('a lone taker goes in order', () => {
  expect([...dealStretches(5, 1)[0]]).toEqual([0, 1, 2, 3, 4]);
});

test('a taker that is done helps from the far end of the longest stretch', () => {
  const [first, second, third] = dealStretches(9, 3).map((places) => places[Symbol.iterator]());
  expect([first.next().value, first.next().value]).toEqual([0, 1]);
  expect(upTo(5).map(() => third.next().value as number)).toEqual([6, 7, 8, 5, 4]);
  expect(second.next().value).toBe(3);
});

test('every place is dealt once, in whatever order the takers ask', () => {
  const random = new Random(1);
  for (const count of [0, 1, 2, 7, 64])
    for (const takers of [1, 2, 3, 16]) {
      const asking = dealStretches(count, takers).map((places) => places[Symbol.iterator]());
      const dealt: number[] = [];
      while (asking.length > 0) {
        const at = Math.floor(asking.length * random.uniform());
        const next = asking[at].next();
        if (next.done) asking.splice(at, 1);
        else dealt.push(next.value);
      }
      expect(dealt.sort((a, b) => a - b)).toEqual(upTo(count));
    }
});
