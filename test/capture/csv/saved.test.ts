/** Files as people save them, and files that cannot be used. */
import { describe, expect, test } from 'vitest';
import { LOGIC, SCOPE } from './fixtures.js';
import { open, read, table } from './support.js';

const eachLine = (change) => (text) => text.replace(/^.+$/gm, change);
const SAVES = {
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  tabs: (text) => text.replaceAll(',', '\t'),
  semicolons: (text) => text.replaceAll(',', ';'),
  'decimal commas': (text) => text.replaceAll(',', ';').replace(/(?<=\d)\.(?=\d)/g, ','),
  quotes: eachLine((line) => `"${line.replaceAll(',', '","')}"`),
  'quoted decimal commas': eachLine((line) => `"${line.replaceAll(',', '","').replace(/(?<=\d)\.(?=\d)/g, ',')}"`),
  'a title': (text) => `Bench 3, second try\n2031-05-04\n\n${text}`,
  'blank rows': eachLine((line) => `${line}\n\n,,`),
  'trailing separators': eachLine((line) => `${line},,`),
  'upper case': (text) => text.toUpperCase(),
  'lower case': (text) => text.toLowerCase(),
};
const FILES = [...Object.entries(LOGIC), ...Object.entries(SCOPE)].filter(
  ([name, [text]]) => !/\t|;.*\n$|µ/.test(text) && !/no header|spaces/.test(name),
);

test.each(Object.entries(SAVES))('every dialect reads the same with %s', async (_how, save) => {
  for (const [name, [text, , needsRate]] of FILES) {
    const options = needsRate === true ? { sampleRateHz: 1e6 } : {};
    const essence = async (content) => {
      const { rows, samples, interval, stretches, names } = await read(content, options);
      return { name, rows, samples, interval, stretches, names: names.join().toLowerCase() };
    };
    expect(await essence(save(text)).catch((error) => `${name}: ${error}`)).toEqual(await essence(text));
  }
});

test('a legacy code page keeps its names and units', async () => {
  const got = await read(Buffer.from('Zeit (µs);Rücksetzen\n0,0;0\n2,5;1\n', 'latin1'));
  expect(got).toMatchObject({ names: ['Rücksetzen'], rows: ['0:0', '2500:1'] });
});

test.each(['Time ms', 'TimeMs', 'time_msec', 'Time （ms）', 'Time in ms', 'Time/ms'])(
  '%s is in milliseconds',
  async (name) => {
    expect((await read(`${name},SYNC_V\n0.0,0\n2.5,1\n`)).rows).toEqual(['0:0', '2500000:1']);
  },
);

test('a row of units may have dashes', async () => {
  expect(await read('Time,a\nms,-\n0.0,0\n2.5,1\n')).toMatchObject({ names: ['a'], rows: ['0:0', '2500000:1'] });
});

describe('a last line with no line end', () => {
  const volts = 'Time [s],a\n0.0,1.25e-01\n0.1,2.25e-01\n0.2,3.25e-01';

  test('is read when it is whole', async () => {
    expect(await read('Time [s],a,b\n0.0,0,0\n0.5,0,1')).toMatchObject({
      rows: ['0:00', '500000000:01'],
      warnings: [],
    });
    expect((await read(volts)).samples[0]).toHaveLength(3);
  });

  test.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11])('is left out with a warning when %d bytes are cut', async (cut) => {
    const got = await read(volts.slice(0, -cut));
    expect(got.samples).toEqual([
      [
        [0, 0.125],
        [1e8, 0.225],
      ],
    ]);
    expect(got.warnings).toEqual([expect.stringMatching(/last line \(4\).*cut off/)]);
  });
});

describe('refusals', () => {
  const good = table('Time [s],a,b', 9, (at) => `0.00${at},${at % 2},1`);
  const pairs = table('in s,C1 in V', 12, (at) => `${((at >> 1) * 1e-4).toExponential(5)},${at % 2}.5`);

  test.each([
    ['prose', 'Dear reader,\nthis is a letter.\n', /not a capture/],
    ['a header alone', 'Time [s],a\n', /no rows/],
    ['time going back', `${good}0.002,0,0\n`, /:11: Time goes backwards, from 8 ms to 2 ms/],
    ['descending time', table('#,Time(ms),CH1(mV)', 9, (at) => `${at},${9 - at}.0,5.0`), /runs backwards/],
    ['a short row', `${good}0.009,1\n0.010,1,1\n`, /:11: This row has 2 cells where the table has 3/],
    ['a long row', `${good}0.009,1,1,1\n`, /:11: This row has 4 cells/],
    ['a bad level', `${good}0.009,2,1\n`, /:11: "2" in column "a" is not 0 or 1/],
    ['a word for a level', `${good}0.009,1,oops\n`, /:11: "oops" in column "b"/],
    ['a bad voltage', 'Time [s],a\n0.0,1.5\n0.1,1.5.2\n0.2,1.4\n', /:3: "1.5.2" in column "a" is not a voltage/],
    ['a bad time', `${good}soon,1,1\n`, /:11: "soon" is not a time/],
    ['a bad first time', good.replace('0.000', '0.0o0'), /:2: "0.0o0" is not a time/],
    ['a spreadsheet error for a time', `${good}#REF!,1,1\n`, /:11: "#REF!" is not a time/],
    ['a typographic minus', 'Time [s],a\n−0.2,1\n−0.1,0\n', /:2: .*"−0.2" is not a time/],
    ['a time too large', `${good}1e300,1,1\n`, /:11: .*limit/],
    ['an unknown unit of time', 'Time [min],a\n0.5,1\n', /unit of the time column/],
    ['commas for both jobs', 'Time [s],a\n0,001,1\n0,002,0\n', /:2: .*ambiguous.*decimals/],
    ['a comma that may mark thousands', 'Time [ns]\ta\n500\t1\n1,000\t0\n', /:3: "1,000" is ambiguous/],
    [
      'times rounded by a spreadsheet',
      'Time [s],a\n1.23E-03,0\n1.24E-03,1\n1.24E-03,0\n1.25E-03,1\n',
      /:4: .*rounded.*spreadsheet/,
    ],
    ['rounded scope times', table('Time [s],a', 30, (at) => `${(1 + at / 700).toFixed(2)},0.5`), /rounded/],
    ['peak detect', pairs, /minimum and a maximum/],
    ['an envelope', 'Model,MDO\nPoint Format,ENV\nTIME,CH1\n0.0,1.5\n', /minimum and a maximum/],
    ['amperes alone', 'Time (s),I (A)\n0.0,0.5\n', /No channel is in volts/],
    ['a Logic 2 data table', 'name,type,start_time,duration,"mosi"\n"SPI","result",0.1,0.2,0x2A\n', /decoded.*raw/],
    ['Logic 1 results', 'Time [s],Packet ID,MOSI,MISO\n0.1,0,0x01,0x00\n', /decoded/],
    ['any table of words', 'Time [s],What\n0.1,start bit\n0.2,stop bit\n', /decoded/],
    ['an endless line', 'a'.repeat(3 << 20), /:1: A line is longer than 1 MiB/],
    ['an endless row', `${good}${'1'.repeat(5 << 20)}`, /:11: A line is longer than 1 MiB/],
    ['too many columns', `Time${',a'.repeat(5000)}\n`, /:1: .*more than 4096 columns/],
  ])('%s', async (_name, text, message) => {
    await expect(read(text)).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
  });
});

test('--sample-rate changes the interval and not the times', async () => {
  const [text] = LOGIC['Saleae Logic 2'];
  expect(await read(text, { sampleRateHz: 1e8 })).toMatchObject({
    interval: 10,
    source: 'option',
    stretches: [[0, 9000]],
  });
  expect((await read(text, { sampleRateHz: 'exact' })).interval).toBe(0);
});

test('files with dates share one zero when they are merged', async () => {
  const merging = {};
  const startingAt = async (time) =>
    (await read(`Time [s],a\n2031-01-01T10:${time}Z,0\n2031-01-01T10:21:01.5Z,1\n`, { merging })).rows;
  expect(await startingAt('21:00.000000100')).toEqual(['0:0', '1499999900:1']);
  expect(await startingAt('20:59.999995600')).toEqual(['-4500:0', '1499999900:1']);
});

test('a survey counts the transitions of more than 64 channels', async () => {
  const names = Array.from({ length: 70 }, (_, column) => `c${column}`);
  const text = table(
    `Time [s],${names}`,
    80,
    (at) => `${at}.0,${names.map((_, column) => (at <= column ? at % 2 : column % 2))}`,
  );
  const { channels } = await (await open(text)).survey();
  expect(channels.map(({ transitions }) => transitions)).toEqual(names.map((_, column) => column));
});
