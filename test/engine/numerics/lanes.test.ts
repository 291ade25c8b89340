import { CappedMean, CappedMeanLanes } from '../../../src/engine/models/parts/har/capped-mean.js';
import { StudentT } from '../../../src/engine/numerics/distributions/student-t.js';
import { tabulate } from '../../../src/engine/numerics/distributions/tabulated.js';
import { LANES, Lanes } from '../../../src/engine/numerics/lanes/lanes.js';
import { LaneQuantiles } from '../../../src/engine/numerics/lanes/quantiles.js';
import { Random } from '../../../src/engine/numerics/random.js';
import { expectNear } from '../../support/reference.js';

const random = new Random(1);
const between = (low: number, high: number) =>
  Array.from({ length: LANES }, () => low + (high - low) * random.uniform());

/** Gives `work` the inputs as columns, after one for the output, and returns that output. */
function inLanes(work, ...inputs: number[][]) {
  const lanes = Lanes.open();
  const { length } = inputs[0];
  lanes.seek(new Random(7), 1000, length);
  const [to, ...columns] = [[], ...inputs].map((values) => {
    const column = lanes.column();
    lanes.doubles.set(values, column / 8);
    return column;
  });
  work(lanes, to, ...columns);
  return [...lanes.doubles.subarray(to / 8, to / 8 + length)];
}

test("each lane draws its own path's random numbers", () => {
  const plain = new Random(7);
  const expected = Array.from({ length: 13 }, (_, lane) => {
    plain.seek(1000 + lane, 249);
    plain.uniform();
    return plain.uniform();
  });
  expect(inLanes((lanes, to) => lanes.uniform(to, 249, 2), expected)).toEqual(expected);
});

test('the exponential is the exact one to 1e-11, and overflows as it does', () => {
  const exponentials = (x) => inLanes((lanes, to, from) => lanes.kernels.exponential(to, 1, from), x);
  for (const x of [between(-700, 700), between(-2, 2)]) {
    const errors = exponentials(x).map((value, lane) => Math.abs(value / Math.exp(x[lane]) - 1));
    expect(Math.max(...errors)).toBeLessThan(1e-11);
  }
  expect(exponentials([0, -Infinity, Infinity, NaN, 710, -800])).toEqual([1, 0, Infinity, NaN, Infinity, 0]);
});

test('quantiles are those of the table, in the centre and in both tails', () => {
  const distribution = tabulate(new StudentT(4));
  for (const ranks of [between(0, 1), between(0, 0.02), between(0.98, 1), [1e-13, 1 - 1e-13, 0.5]]) {
    const found = inLanes((lanes, to, from) => new LaneQuantiles(lanes, distribution).write(to, from), ranks);
    expect(found).toEqual(ranks.map((rank) => distribution.quantile(rank)));
  }
});

test.each([
  ['usual', between(-3, 2), between(0.3, 0.35)],
  ['around the cap', between(3, 5), between(0.5, 0.51)],
  ['beyond the nodes', between(-9, -8), between(0, 0.02)],
  ['around the largest tabulated spread', between(-3, 2), between(7.99, 8.01)],
  ['any', between(-30, 8), between(0, 10)],
])('capped means are the plain ones: %s', (_name, logMeans, spreads) => {
  const plain = new CappedMean(new StudentT(5), 40);
  const found = inLanes(
    (lanes, ...columns) => {
      const capped = new CappedMeanLanes(lanes, plain, 1.3);
      // The first calls teach it which rows it needs.
      for (let call = 0; call < 9; call++) capped.write(columns[0], columns[1], columns[2]);
    },
    logMeans,
    spreads,
  );
  expectNear(
    found,
    logMeans.map((logMean, lane) => 1.3 * plain.at(logMean, spreads[lane])),
    { rel: 1e-10 },
  );
});
