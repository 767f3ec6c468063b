import { expect, test, vi } from 'vitest';
import type { Block, Capture } from '../../src/capture/types.js';
import type { Report } from '../../src/index.js';
import { MS } from '../support/wires.js';
import { cut, held, joined, still } from './edits.js';
import { framesOf, wdHost } from './hosts.js';
import { Dice, randomBus, randomHertz } from './random.js';
import { run, WD } from './run.js';

const cutting = vi.hoisted(() => ({ nextRowCount: () => Infinity }));

async function* recut(blocks: AsyncIterable<Block>) {
  for await (const block of blocks) {
    const { count, ticks, pins, bus, unknown } = block.rows;
    let from = 0;
    do {
      const to = Math.min(count, from + cutting.nextRowCount());
      const rows = {
        count: to - from,
        ticks: ticks.slice(from, to),
        pins: pins.slice(from, to),
        bus: bus.slice(from, to),
        unknown: unknown && { pins: unknown.pins.slice(from, to), bus: unknown.bus.slice(from, to) },
      };
      yield {
        ...block,
        rows,
        untilTicks: to < count ? ticks[to - 1] : block.untilTicks,
        gapBefore: block.gapBefore && from === 0,
      };
      from = to;
    } while (from < count);
  }
}

vi.mock('../../src/capture/open.js', async (original) => {
  const { openCapture } = await original<{ openCapture: (...all: unknown[]) => Promise<Capture> }>();
  return {
    async openCapture(...all: unknown[]) {
      const capture = await openCapture(...all);
      const blocks = capture.blocks.bind(capture);
      capture.blocks = (selection) => recut(blocks(selection));
      return capture;
    },
  };
});

/** Sums depend on their order in the last digits, and how much of a waveform is still at hand on the blocks. */
const comparable = ({ rules }: Report) =>
  JSON.parse(
    JSON.stringify(rules, (key, value) =>
      key === 'waveform' ? undefined : key === 'mean' ? Number(value.toPrecision(10)) : value,
    ),
  );

async function expectSameInAnyBlocks(module: string, text: string, dice: Dice) {
  cutting.nextRowCount = () => Infinity;
  const whole = comparable(await run(module, text));
  let blocks = 0;
  cutting.nextRowCount = () => (blocks++ % 2 ? 1 : dice.whole(1, 60));
  expect(comparable(await run(module, text))).toEqual(whole);
  expect(blocks).toBeGreaterThan(0);
}

test('random buses give the same result however they are cut into blocks', { timeout: 600_000 }, async () => {
  for (let seed = 0; seed < Number(process.env.LCM_VIDEO_RUNS ?? 400) / 16; seed++) {
    const dice = new Dice(seed * 7919);
    const bus = randomBus(dice);
    const text = seed % 2 ? bus.wires.vcd() : bus.wires.analyzerVcd(randomHertz(dice, bus), dice.next());
    await expectSameInAnyBlocks(bus.module, text, dice);
  }
});

test('so do a stop of the video and pins that are unknown at first', async () => {
  const { wires, risePs } = wdHost(framesOf([2, 3, 320, 4], 2));
  const restarted = joined(cut(wires, 0, risePs(429, 100)), still({ HSYNC: 0, VSYNC: 0, ENABLE: 0 }, 70 * MS), wires);
  await expectSameInAnyBlocks(WD, held(restarted, 'ENABLE', 'x', 0, risePs(9, 50)).vcd(), new Dice(1));
});
