import { describe, expect, it } from 'vitest';
import { cyclePs, type RASTER, RGB_BITS, rasterBus } from '../support/buses.js';
import { checkText } from '../support/check.js';
import { folderWith } from '../support/cli.js';
import { draw, grid, isChecker, pattern, pixelsOf, shown } from './drawn.js';

const module = 'WD-F2440VB';
const SIX = [6, 6, 6];
const word = (x: number, y: number) => pattern(SIX, x, y).reduce((sum, value) => 64 * sum + value);
const SMALL = { hActive: 24, vActive: 10, marginLines: 2, dataBits: RGB_BITS, pixel: word };
const bus = (changes: Partial<typeof RASTER> = {}) => rasterBus({ ...SMALL, ...changes });
const sent = grid(24, 10, (x, y) => shown(SIX, x, y));
const without = (...pins: string[]) => Object.fromEntries(pins.map((pin) => [pin, '']));
const seconds = (line: number, clock: number) => cyclePs(SMALL, line, clock) / 1e12;

describe('a parallel RGB bus', () => {
  it('gives each frame as it was sent', async () => {
    const { drawn, warnings } = await draw(bus({ frames: 2 }), { module });
    expect(drawn.map((frame) => pixelsOf(frame))).toEqual([sent, sent]);
    expect(drawn).toMatchObject([1, 2].map((number) => ({ source: 'video', number, whole: true })));
    expect(drawn[0].time).toBeCloseTo(seconds(5, 10.5), 12);
    expect(warnings).toEqual([]);
  });

  it.each([['HSYNC'], ['VSYNC'], ['HSYNC', 'VSYNC']])('needs no %s beside the enable', async (...pins) => {
    const { drawn } = await draw(bus({ frames: 3, marginLines: 0 }), { module, map: without(...pins) });
    expect(pixelsOf(drawn.find(({ whole }) => whole))).toEqual(sent);
    expect(drawn.length).toBeGreaterThan(1);
  });

  it('latches on the edge that the spec names', async () => {
    const { drawn } = await draw(bus().inverted('PCLK'), { module, set: { clockEdge: 'falling' } });
    expect(pixelsOf(drawn[0])).toEqual(sent);
  });

  it('shows the top bits alone at full brightness, and says which colour is missing', async () => {
    const { drawn, warnings } = await draw(bus().keep('PCLK', 'HSYNC', 'VSYNC', 'ENABLE', 'R5', 'G5'), { module });
    const top = (x: number, y: number) =>
      pattern(SIX, x, y).map((value, colour) => (colour < 2 && value > 31 ? 255 : 0));
    expect(pixelsOf(drawn[0])).toEqual(grid(24, 10, top));
    expect(warnings).toEqual(['No bit of blue was captured.']);
  });

  it('does not brighten a dark picture whose high bits were captured', async () => {
    const { drawn } = await draw(bus({ pixel: () => 0b000001_000010_000011 }), { module });
    expect(pixelsOf(drawn[0])[0][0]).toEqual([4, 8, 12]);
  });

  it('draws 5-6-5 on the 16-bit bus', async () => {
    const bits = [5, 6, 5];
    const pixel = (x: number, y: number) =>
      pattern(bits, x, y).reduce((sum, value, at) => (sum << bits[at]) | value, 0);
    const dataBits = RGB_BITS.filter((bit) => bit !== 'R0' && bit !== 'B0');
    const { drawn } = await draw(bus({ dataBits, pixel }), { module, set: { bus: '16bit' } });
    expect(pixelsOf(drawn[0])).toEqual(grid(24, 10, (x, y) => shown(bits, x, y)));
  });

  it('takes three clocks a pixel on the 6-bit bus', async () => {
    const pixel = (clock: number, y: number) => pattern(SIX, Math.floor(clock / 3), y)[clock % 3];
    const wires = bus({ hActive: 72, dataBits: RGB_BITS.slice(0, 6), pixel });
    expect(pixelsOf((await draw(wires, { module, set: { bus: '6bit' } })).drawn[0])).toEqual(sent);
  });

  it("follows a spec's colours and, without an enable, its place for the picture", async () => {
    const video = {
      colours: { red: 'B0-B5', green: 'G0-G5', blue: 'R0-R5' },
      picture: { firstClock: 10, firstLine: 5, width: 24, height: 10 },
    };
    const spec = `${folderWith({ 'board.json': JSON.stringify({ extends: module, buses: { video } }) })}/board.json`;
    const { drawn } = await draw(bus({ enable: undefined }), { spec });
    expect(pixelsOf(drawn[0])).toEqual(sent.map((row) => row.map((colour) => colour.toReversed())));
  });

  it('cuts a picture at 2048 pixels a side', async () => {
    const { drawn, warnings } = await draw(bus({ hActive: 2100, vActive: 1, dataBits: ['R5'] }), { module });
    expect(drawn[0].width).toBe(2048);
    expect(warnings).toContain('Pictures were cut to 2048 pixels a side.');
  });
});

it('draws serial RGB without an enable from clock 100 of line 13', async () => {
  const bits = [8, 8, 8];
  const wires = rasterBus({
    ...{ hSync: 1, hBack: 99, hActive: 480, hFront: 36, vSync: 1, vBack: 12, lines: 17, marginLines: 1 },
    enable: undefined,
    dataBits: [0, 1, 2, 3, 4, 5, 6, 7].map((bit) => `D${bit}`),
    pixel: (clock, y) => pattern(bits, Math.floor(clock / 3), y)[clock % 3],
  });
  const { drawn } = await draw(wires, { module: 'WM-F4823V4' });
  expect(drawn.at(-1)).toMatchObject({ number: 1, whole: false });
  expect(pixelsOf(drawn.at(-1))).toEqual(grid(160, 4, (x, y) => pattern(bits, x, y)));
});

describe('frames that the capture cuts off', () => {
  const cut = { marginLines: 7, frames: 2 };

  it('are left out beside whole ones, unless asked for', async () => {
    const { drawn, warnings } = await draw(bus(cut), { module });
    expect(drawn.map(({ number }) => number)).toEqual([1, 2]);
    expect(warnings).toEqual(['Left out 2 frames that the capture cuts off; see --partial.']);
    const all = await draw(bus(cut), { module, partial: true });
    expect(all.drawn.map(({ number, height, whole }) => [number, height, whole])).toEqual([
      [0, 3, false],
      [1, 10, true],
      [2, 10, true],
      [3, 4, false],
    ]);
  });

  it('are drawn where there is nothing else, with each pixel in its column', async () => {
    const { drawn } = await draw(bus(), { module, fromSeconds: seconds(7, 20.1), toSeconds: seconds(10, 15) });
    expect(drawn).toMatchObject([{ whole: false, width: 24, height: 4 }]);
    const isMissing = (x: number, y: number) => (y === 0 && x < 10) || (y === 3 && x >= 5);
    expect(
      pixelsOf(drawn[0]).map((row, y) => row.map((colour, x) => (isMissing(x, y) ? isChecker(colour) : colour))),
    ).toEqual(grid(24, 4, (x, y) => isMissing(x, y) || sent[y + 2][x]));
  });
});

it('stops at the limit, and says so only if there were more', async () => {
  const [two, three] = await Promise.all([2, 3].map((limit) => draw(bus({ frames: 3 }), { module, limit })));
  expect([two.drawn.length, two.warnings]).toEqual([2, [expect.stringMatching(/^Stopped after 2 pictures/)]]);
  expect([three.drawn.length, three.warnings]).toEqual([3, []]);
});

it.each([
  [/no channel is named like DATA.*--map R5=CHANNEL/, module, bus({ dataBits: [] })],
  [/ENABLE is never active.*--map ENABLE=/, module, bus().stuck('ENABLE', 0)],
  [/PCLK does not run/, module, bus().stuck('PCLK', 0)],
  [/no channel is named like DATA/, 'ST7789V', bus({ dataBits: [] })],
  [/A018AN02 has no digital pixel bus/, 'A018AN02', bus()],
])('says why there is nothing to draw: %s', async (message, name, wires) => {
  await expect(draw(wires, { module: name })).rejects.toThrow(message);
});

describe("a report's picture", () => {
  it('is the first whole frame', async () => {
    let count = 0;
    const pixel = (x: number, y: number) => (count++ < 24 * 13 ? word(x, y) : 0);
    const text = bus({ marginLines: 7, frames: 2, pixel }).vcd();
    expect(pixelsOf((await checkText(text, { module, picture: true })).picture)).toEqual(sent);
    expect((await checkText(text, { module })).picture).toBeUndefined();
  });

  it('is otherwise the largest part of one', async () => {
    const { picture } = await checkText(bus({ marginLines: 7, lines: 10 }).vcd(), { module, picture: true });
    expect(pixelsOf(picture)).toEqual(sent.slice(0, 5));
  });
});
