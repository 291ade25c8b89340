import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { describeWithRealData, SHARED } from './support/optional.js';

function study(name: string, ...args: string[]) {
  return spawnSync(process.execPath, [join(__dirname, `../studies/${name}.mjs`), ...args], {
    encoding: 'utf8',
  });
}

/** The numbers in the table row that starts with `label`. */
function figures(markdown: string, label: string) {
  const row = markdown.split('\n').find((line) => line.startsWith(`| ${label}`)) as string;
  const cells = row.split('|').slice(2, -1);
  return cells.map((cell) => parseFloat(cell.replace('−', '-')));
}

test.each(['claims', 'scores'])('%s says what to do without real prices', (name) => {
  const { status, stderr } = study(name, '--data', __dirname);
  expect(status).toBe(1);
  expect(stderr).toMatch(/has no manifest\.json.*--data/);
});

test('claims refuses a part that it does not have, and lists its own', () => {
  const { status, stderr } = study('claims', 'liao');
  expect(status).toBe(1);
  expect(stderr).toContain('var-comparison');
});

describeWithRealData('the one-day scores', () => {
  test("give garch the losses of arch's GARCH-t", () => {
    const { stdout } = study('scores', 'one-day', '--models', 'garch', '--data', join(SHARED, 'data'));
    const [qlike, quantileLoss, fz0] = figures(stdout, "arch's GARCH-t");
    expect(Math.abs(qlike - 1)).toBeLessThan(0.01);
    expect(Math.abs(quantileLoss - 1)).toBeLessThan(0.01);
    expect(Math.abs(fz0)).toBeLessThan(0.01);
  }, 120_000);
});
