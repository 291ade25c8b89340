import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** A file of values from established packages: `{topic, about, cases, data}`. */
export const reference = (topic: string) =>
  JSON.parse(readFileSync(join(__dirname, '../fixtures/reference', `${topic}.json`), 'utf8'));

/** Asserts |actual − expected| ≤ abs + rel·|expected| for a number, or for every number in an array or object. */
export function expectNear(actual, expected, { rel = 0, abs = 0 }, path = 'value') {
  if (typeof expected === 'object' && expected !== null) {
    if (typeof expected.length === 'number') expect(actual).toHaveLength(expected.length);
    for (const key of Object.keys(expected)) {
      expectNear(actual?.[key], expected[key], { rel, abs }, `${path}.${key}`);
    }
  } else if (typeof expected !== 'number') {
    expect({ [path]: actual }).toEqual({ [path]: expected });
  } else if (typeof actual !== 'number' || !(Math.abs(actual - expected) <= abs + rel * Math.abs(expected))) {
    throw new Error(`${path} is ${actual}, expected ${expected} (rel ${rel}, abs ${abs})`);
  }
}

/** Holds each field of `actual` against the case's expected field of that name, at the case's own tolerance. */
export function expectCase(referenceCase, actual) {
  for (const [field, value] of Object.entries(actual)) {
    expect(referenceCase.expected).toHaveProperty(field);
    const tolerance = referenceCase.tolerance[field] ?? referenceCase.tolerance.default;
    expectNear(value, referenceCase.expected[field], tolerance, `${referenceCase.name}: ${field}`);
  }
}
