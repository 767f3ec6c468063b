import { expect, test } from 'vitest';
import { piped, read } from './reading.js';
import { seeded, vcd } from './writers.js';

const withHead = (head, options = {}, body = '#0 0!\n#3 1!\n') => read(piped(vcd(['a'], body, head)), options);

test.each([
  ['1ns', 1e9],
  ['100 ps', 1e10],
  ['\n 10\tus\n', 1e5],
  ['1 µs', 1e6],
  ['1 fs', 1e15],
  ['250 ns', 4e6],
  ['1s', 1],
])('a simulation with a timescale of %j is exact', async (timescale, ticksPerSecond) => {
  const { timebase } = await withHead(`$timescale ${timescale} $end`);
  expect(timebase).toEqual({ ticksPerSecond, sampleIntervalTicks: 0, roundingTicks: 0, source: 'simulation' });
});

test('a timescale that is no time is refused', () =>
  expect(withHead('\n$timescale 5 apples $end')).rejects.toThrow(/:2: The timescale "5 apples"/));

test.each([
  ['$comment Acquisition with 1/8 channels at 8 MHz $end', 125, 0],
  ['$comment Acquisition with 1/8 channels at 16 MHz $end', 62.5, 1],
  ['META samplerate: 100000000\n', 10, 0],
])('%j states the sample interval', async (note, sampleIntervalTicks, roundingTicks) => {
  const { timebase, dialect } = await withHead(`${note} $timescale 1 ns $end`);
  expect({ ...timebase, dialect }).toMatchObject({
    sampleIntervalTicks,
    roundingTicks,
    source: 'stated',
    dialect: 'sigrok',
  });
});

test('--sample-rate changes the interval but not the times', async () => {
  const head = '$comment Acquisition with 1/8 channels at 16 MHz $end $timescale 1 ns $end';
  const timebase = { ticksPerSecond: 1e9, roundingTicks: 0, source: 'option' };
  expect((await withHead(head, { sampleRateHz: 50e6 })).timebase).toEqual({ ...timebase, sampleIntervalTicks: 20 });
  expect((await withHead(head, { sampleRateHz: 'exact' })).timebase).toEqual({ ...timebase, sampleIntervalTicks: 0 });
});

test('an analyzer that states no rate gets the interval of its grid', async () => {
  const random = seeded(3);
  const body = Array.from({ length: 500 }, (_, at) => `#${Math.round(((at * 9 + random(7)) * 1e3) / 24)} ${at % 2}!\n`);
  const { timebase } = await withHead('$version Saleae Logic $end $timescale 1ns $end', {}, body.join(''));
  expect(timebase).toMatchObject({ sampleIntervalTicks: expect.closeTo(41.667, 1), source: 'grid' });
});

test('without a timescale the rate is asked for, and fractions of a sample are kept', async () => {
  await expect(withHead('')).rejects.toThrow(/no time base.*--sample-rate.*--sample-per-clock/);
  const { rows, timebase } = await withHead('', { sampleRateHz: 1e6 }, '#0 0!\n#3.2 1!\n#6.0 0!\n');
  expect(rows).toEqual(['0:0', '3200:1', '6000:0']);
  expect(timebase).toMatchObject({ ticksPerSecond: 1e9, sampleIntervalTicks: 1000 });
});

test("an ILA's ticks are samples, and each trigger window is a stretch of its own", async () => {
  const head = '$version Vivado v2023.1 $end $timescale 1ps $end $scope module dut $end';
  const content = vcd(['a', '_TRIGGER', '_WINDOW'], '#0\n0!\n1"\n1#\n#2\n1!\n#8\n0!\n0#\n#9\n1!\n#16\n1#\n#23\n', head);
  await expect(read(piped(content))).rejects.toThrow(/--sample-rate/);
  const selection = { bits: [{ channel: 0, bit: 0, slot: 0 }], analog: [] };
  const { timebase, rows, stretches } = await read(piped(content), { sampleRateHz: 9e6 }, selection);
  expect(timebase).toMatchObject({ ticksPerSecond: 9e6, sampleIntervalTicks: 1 });
  expect(rows).toEqual(['0:0', '2:1', '8:0', '9:1', '16:1']);
  expect(stretches.flat()).toEqual([0, 7, 8, 15, 16, 23]);
});

test("SignalTap's made-up period is replaced by the given rate", async () => {
  const head = '$version QUARTUS_VCD_EXPORT 1.0 $end $timescale 1 ps $end';
  const body = '#0\nX!\n#500\n$comment Sample -2 (Start) $end\n0!\n#2500\n$comment Sample 0 (Trigger) $end\n1!\n';
  await expect(withHead(head, {}, body)).rejects.toThrow(/--sample-rate/);
  const { timebase } = await withHead(head, { sampleRateHz: 50e6 }, body);
  expect(timebase).toMatchObject({ ticksPerSecond: 50e9, sampleIntervalTicks: 1000 });
});
