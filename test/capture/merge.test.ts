import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../support/cli.js';
import { read, survey } from './reading.js';
import { saleaeAnalog, saleaeDigital, seeded, sr, vcd } from './writers.js';

const wire = (name, body, timescale = '1ns') => vcd([name], `${body}\n`, `$timescale ${timescale} $end`);

test('long files with different ticks are interleaved', async () => {
  const random = seeded(9);
  const [fine, coarse] = [7, 3].map((step) =>
    Array.from({ length: 100_000 }, (_, at) => at && at * step + random(step)),
  );
  const body = (times, end) => `${times.map((time, at) => `#${time} ${at % 2}!\n`).join('')}#${end}`;
  const folder = folderWith({ 'a.vcd': wire('a', body(fine, 3e6)), 'b.vcd': wire('b', body(coarse, 3e5), '10ns') });
  const flips = [new Set(fine), new Set(coarse.map((time) => time * 10))];
  const levels = [1, 1];
  const rows = [...new Set(flips.flatMap((set) => [...set]))]
    .sort((a, b) => a - b)
    .map((time) => {
      for (const file of [0, 1]) levels[file] ^= Number(flips[file].has(time));
      return `${time}:${levels.join('')}`;
    });
  expect(await read(folder)).toMatchObject({ format: 'merged', rows, stretches: [[0, 3e6]], warnings: [] });
});

test('only the time that every file covers is read', async () => {
  const folder = folderWith({
    'a.vcd': wire('a', '#0 0! #5 1! #20 0! #30 $dumpoff $end #50 $dumpon 1! $end #100'),
    'b.vcd': wire('b', '#10 0! #40 1! #60 0! #70'),
    'c.vcd': '$timescale 1ns $end $var real 1 ! v $end #0 r1.5 ! #55 r3 ! #200\n',
  });
  const { rows, analog, stretches, warnings } = await read(folder);
  expect(rows).toEqual(['10:10', '20:00', '50:11', '60:10']);
  expect(analog[0].flat()).toEqual([10, 1.5, 50, 1.5, 55, 3]);
  expect(stretches.flat()).toEqual([10, 30, 50, 70]);
  expect(warnings).toEqual([expect.stringMatching(/b.vcd starts at 10 ns and .*b.vcd ends at 70 ns/)]);
  expect((await read(folder, {}, { bits: [{ channel: 1, bit: 0, slot: 0 }], analog: [] })).stretches).toEqual([
    [10, 70],
  ]);
});

test('files that share no time are refused', () =>
  expect(read(folderWith({ 'a.vcd': wire('a', '#0 0! #5'), 'b.vcd': wire('b', '#9 0! #12') }))).rejects.toThrow(
    /share no stretch/,
  ));

test('each channel keeps its own sample interval', async () => {
  const volts = Array.from({ length: 50_001 }, (_, at) => at);
  const folder = folderWith({
    'logic.sr': sr(['samplerate=3 MHz', 'unitsize=1', 'probe1=a'], { 'logic-1': Buffer.alloc(15_001).fill(1, 2) }),
    'rail.bin': saleaeAnalog({ hertz: 10e6, volts }),
  });
  const { timebase, channels, rows, analog } = await read(folder);
  expect(timebase).toMatchObject({ ticksPerSecond: 1e12, sampleIntervalTicks: 1e12 / 3e6, roundingTicks: 1 });
  expect(channels.map(({ sampleIntervalTicks }) => sampleIntervalTicks)).toEqual([undefined, 1e5]);
  expect(rows).toEqual(['0:0', '666667:1']);
  expect(analog).toEqual([volts.map((at) => [at * 1e5, at])]);
});

test("a quiet Saleae channel shares the others' grid", async () => {
  const folder = folderWith({
    'digital_0.bin': saleaeDigital({ end: 1e-3, edges: [3, 10, 14, 25, 38].map((sample) => sample * 20e-9) }),
    'digital_1.bin': saleaeDigital({ end: 1e-3, edges: [5e-4] }),
  });
  const { timebase, channels } = await read(folder);
  expect(timebase.sampleIntervalTicks / 20_000).toBeCloseTo(1, 3);
  expect(channels.map(({ sampleIntervalTicks }) => sampleIntervalTicks)).toEqual([undefined, undefined]);
});

test('clashing names become distinct', async () => {
  const [one, two] = [wire('Ampl', '#0 0! #5 1!'), vcd(['Channel_0', 'own'], '#0 0! #5\n')];
  const folder = folderWith({
    'C10.vcd': one,
    'C2.vcd': one,
    'x,y.vcd': two,
    'z.vcd': two.replace('own', 'other'),
    'in/C2.vcd': one,
  });
  expect((await survey(folder)).channels.map(({ name }) => name)).toEqual([
    'C2',
    'C10',
    'x_y.Channel_0',
    'own',
    'z.Channel_0',
    'other',
  ]);
  const { names, channels } = await read([join(folder, 'C2.vcd'), join(folder, 'in/C2.vcd')]);
  expect(names[1]).toBe('in_C2');
  expect(channels[0].net).not.toBe(channels[1].net);
});

test('a folder may hold other files, but not a damaged capture', async () => {
  const strays = {
    'notes.txt': 'Probe 2 is loose.',
    'shot.png': Buffer.from('\x89PNG', 'latin1'),
    'spi.csv': 'name,type,start_time,duration\n',
  };
  const good = { 'a.vcd': wire('a', '#0 0! #5') };
  const { names, warnings } = await read(folderWith({ ...good, ...strays }));
  expect(names).toEqual(['a']);
  expect(warnings).toEqual(Object.keys(strays).map((name) => expect.stringContaining(name)));
  await expect(read(folderWith(strays))).rejects.toThrow(/holds no capture/);
  await expect(read(folderWith({ ...good, 'b.vcd': '$var wire $end #0\n' }))).rejects.toThrow(/b.vcd:1:/);
});
