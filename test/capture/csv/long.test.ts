/** Files longer than the look-ahead and than a block, which the fast readers take. */
import { expect, test } from 'vitest';
import { read, table } from './support.js';

const ROWS = 60_000;
const levelsAt = (at, width) =>
  (Math.imul(at + 1, 0x9e3779b1) >>> 0).toString(2).padStart(32, '0').repeat(2).slice(0, width);
const nanosecondsAt = (at) => Math.round((3 * at + (at % 3) + Math.floor(at / 7)) * (125 / 3)) - 5_000_000;

test.each([
  [22, ',', '\n', (time) => time.toFixed(9)],
  [40, ', ', '\r\n', (time) => time.toFixed(15)],
  [17, '\t', '\r', (time) => `${time}`],
])('%d wires with %j and %j', async (width, separator, lineEnd, format) => {
  const header = ['Time[s]', ...Array(width).keys()].join(separator);
  const text = table(header, ROWS, (at) => [format(nanosecondsAt(at) / 1e9), ...levelsAt(at, width)].join(separator));
  const got = await read(text.replaceAll('\n', lineEnd), {}, 65_521);
  const wrong = got.rows.findIndex((row, at) => row !== `${nanosecondsAt(at)}:${levelsAt(at, width)}`);
  expect([got.rows.length, got.rows[wrong], got.stretches.length]).toEqual([ROWS, undefined, 1]);
  expect(got.interval).toBeCloseTo(125 / 3, 3);
  expect(got.rounding).toBe(1);
});

test('a bad byte anywhere in a row of levels is found, with its line', async () => {
  const text = table(`Time [s],${[...Array(19).keys()]}`, 9, (at) => `0.00000${at}000,${[...levelsAt(at, 19)]}`);
  const start = text.indexOf('0.000007');
  for (let at = start; text[at] !== '\n'; at++) {
    const broken = text.slice(0, at) + (text[at] === ',' ? '-' : ':') + text.slice(at + 1);
    await expect(read(broken)).rejects.toThrow('test.csv:9:');
  }
});

const IDLE = 150_000;
const lateVolts = (idle) =>
  table('Time [s],a', IDLE + 1, (at) => `${(at / 1e6).toFixed(9)},${at < IDLE ? idle : '3.300'}`);

test('a channel that rests at 0.000 for the whole look-ahead is analog', async () => {
  expect((await read(lateVolts('0.000'))).samples[0].at(-1)).toEqual([IDLE * 1000, 3.3]);
});

test('volts in a column that began as levels are an error, not a level', () =>
  expect(read(lateVolts('0.0').replaceAll(',0.0', ',    0'))).rejects.toThrow(/:150002: "3.300".*head it "a \(V\)"/));

test.each([
  ['five digits and a stated interval', 'Model,MDO\nSample Interval,4e-10\nTIME,CH1', (time) => time.toExponential(4)],
  ['six digits', 'in s,C1 in V', (time) => time.toExponential(5)],
  ['single precision', 'X,CH1\nSecond,Volt', (time) => Math.fround(time).toExponential(8)],
])('scope times with %s keep their even steps', async (_how, header, format) => {
  const got = await read(table(header, 200_000, (at) => `${format(-2e-3 + at * 4e-10)},0.5`));
  const [[first]] = got.samples[0];
  expect(got).toMatchObject({ interval: 0.4, warnings: [] });
  expect(got.samples[0]).toHaveLength(200_000);
  expect(got.samples[0].every(([time], at) => Math.abs(time - first - at * 0.4) < 1e-3)).toBe(true);
});

test('edge times that lose digits as they grow are refused from there on', async () => {
  const timeAt = (at) => (at < 140_000 ? (2 * at + (at % 2)) * 1e-8 : 2);
  const text = table('Time [s],a,b', 140_001, (at) => `${timeAt(at).toExponential(6)},${at % 2},1`);
  await expect(read(text)).rejects.toThrow(/:140002: Its times are rounded/);
});

test('dates with padding after them keep their times', async () => {
  const dateAt = (at) => `2030-01-01T00:00:00.${String(at * 1000).padStart(9, '0')}Z`;
  const got = await read(table('Time,a', 2000, (at) => `${dateAt(at)}${[' ', '\t', ''][at % 3]},${at % 2}`));
  expect(got.rows).toEqual(Array.from({ length: 2000 }, (_, at) => `${at * 1000}:${at % 2}`));
});
