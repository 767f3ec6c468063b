/** Drives a bundled module's rules to their limits. Each test file states the limits afresh, from the datasheet. */
import { expect, it } from 'vitest';
import { type RASTER, rasterBus, type SPI, spiBus, type Transfer } from '../support/buses.js';
import { checkText, ruleOf } from '../support/check.js';
import { MS, NS, type Step, US, Wires } from '../support/wires.js';

/** A capture in which one quantity has this value. */
export type Stimulus = (value: number) => Wires | string;
export type Row = [id: string, stimulus: Stimulus, limits: { min?: number; max?: number; step?: number }];

export async function statusOf(module: string, id: string, capture: Wires | string, set = {}) {
  const text = typeof capture === 'string' ? capture : capture.vcd();
  return ruleOf(await checkText(text, { module, set, sampleRateHz: 'exact' }), id).status;
}

/** `step` is one picosecond, clock or line unless given. */
export function testLimits(module: string, rows: Row[], set = {}) {
  for (const [id, stimulus, { min, max, step = 1 }] of rows) {
    for (const [side, limit, outwards] of [['min', min, -step] as const, ['max', max, step] as const]) {
      if (limit === undefined) continue;
      it(`${id} passes at its ${side} and fails just past it`, async () => {
        expect(await statusOf(module, id, stimulus(limit), set)).toBe('pass');
        expect(await statusOf(module, id, stimulus(limit + outwards), set)).toBe('fail');
      });
    }
  }
}

/** A command and its data, in one transfer. On the 3-line bus D/C is each word's first bit. */
export function command(code: number, data: number[] = [], isThreeLine = false): Transfer {
  return [code, ...data].map((byte, index) => {
    const level = index === 0 ? 0 : 1;
    return isThreeLine ? [(level << 8) | byte, 9] : [byte, 8, level];
  });
}

/** The bus's clock is high for 120 ns of 240, and data and D/C change 110 ns before it rises. */
export function serialStimuli(isThreeLine: boolean, isRead = false) {
  const transfer = command(isRead ? 0x0a : 0x81, isRead ? [] : [0x55], isThreeLine);
  if (isRead) transfer.push([0, 8]);
  const pins = { select: 'CS', command: isThreeLine ? undefined : 'DC' };
  const bus = (changes: Partial<typeof SPI> = {}) => spiBus([transfer, transfer], { ...pins, ...changes });
  const toEighthRisePs = 110 * NS + 7 * 240 * NS;
  /** The module answers `accessPs` after the last bit's fall, and lets go `disablePs` after the release. */
  const answered = (accessPs: number, disablePs: number) => {
    const wires = spiBus([transfer], pins);
    const [lastFallPs] = wires.changesOf('SCL').at(-3) ?? [0];
    const [releasePs] = wires.changesOf('CS').at(-1) ?? [0];
    return wires
      .drive('SDO', 0, 0)
      .drive('SDO', lastFallPs + accessPs, 1)
      .drive('SDO', releasePs + disablePs, 'z');
  };
  return {
    cycle: (ps) => bus({ periodPs: ps, highPs: ps >> 1, setupPs: ps >> 2 }),
    high: (ps) => bus({ highPs: ps }),
    low: (ps) => bus({ highPs: 240 * NS - ps }),
    dataSetup: (ps) => bus({ setupPs: ps }),
    dataHold: (ps) => bus({ setupPs: 240 * NS - ps }),
    commandSetup: (ps) => bus().delayed('DC', toEighthRisePs - ps),
    commandSetupToFall: (ps) => bus().delayed('DC', toEighthRisePs - 120 * NS - ps),
    commandHold: (ps) => bus().delayed('DC', ps - 130 * NS),
    selectSetup: (ps) => bus({ leadPs: ps }),
    selectHold: (ps) => bus({ lagPs: ps }),
    selectAfterFall: (ps) => bus({ lagPs: 120 * NS + ps }),
    selectGap: (ps) => bus({ gapPs: ps }),
    access: (ps) => answered(ps, 30 * NS),
    disable: (ps) => answered(30 * NS, ps),
  } satisfies Record<string, Stimulus>;
}

type Timing = Partial<typeof RASTER>;

/** A few lines for what happens within one, and a frame of very short lines for the vertical counts. */
export function videoStimuli(base: Timing, adapt = (wires: Wires) => wires) {
  const few = { lines: 4, marginLines: 1, vSync: 1, vBack: 1 };
  const lines = (changes: Timing) => adapt(rasterBus({ ...base, ...few, ...changes }));
  const narrow = { hSync: 1, hBack: 1, hActive: 1, hFront: 1, periodPs: 8 * US, highPs: 4 * US };
  const frame = (changes: Timing) => adapt(rasterBus({ ...base, ...narrow, ...changes }));
  return {
    lines,
    frame,
    cycle: (ps: number) => lines({ periodPs: ps, highPs: ps >> 1 }),
    high: (ps: number) => lines({ highPs: ps }),
    low: (ps: number) => lines({ highPs: 200 * NS - ps }),
    // Outputs change 95 ns before a latching edge, and so 105 ns after one.
    setup: (wire: string) => (ps: number) => lines({}).delayed(wire, 95 * NS - ps),
    hold: (wire: string) => (ps: number) => lines({}).delayed(wire, ps - 105 * NS),
    clocks: (part: keyof Timing) => (count: number) => lines({ [part]: count }),
    rows: (part: keyof Timing) => (count: number) => frame({ [part]: count }),
  };
}

/** A scope's view of a 3.3 V pin with one edge, which takes `ps` to cover the middle `share` of the swing. */
export function slope(pin: string, direction: 'rise' | 'fall', share: number): Stimulus {
  return (ps) => {
    const stepSeconds = ps / share / 100 / 1e12;
    const rows = Array.from({ length: 2000 }, (_, index) => {
      const done = Math.min(1, Math.max(0, (index - 950) / 100));
      return `${(index * stepSeconds).toExponential(9)},${(3.3 * (direction === 'rise' ? done : 1 - done)).toFixed(6)}`;
    });
    return [`Time (s),${pin} (V)`, ...rows, ''].join('\n');
  };
}

/** Slopes are interpolated from a file's rounded samples, so they are tried a thousandth to each side. */
export function slopeRows(pin: string, share: number, maxPs: number): Row[] {
  const limits = { max: maxPs * 0.999, step: maxPs * 0.002 };
  return [
    ['edge.tr', slope(pin, 'rise', share), limits],
    ['edge.tf', slope(pin, 'fall', share), limits],
  ];
}

export const resetPulse: Stimulus = (ps) => new Wires().drive('RESET', 0, 1).pulse('RESET', MS, ps, 0);

/** Reset pulses that end at the given times, and commands whose last latching edge comes at theirs. */
export function timeline(steps: [ps: number, what: number | 'reset' | 'spike'][]) {
  const wires = new Wires().drive('RESET', 0, 1).drive('CS', 0, 1).drive('SCL', 0, 0).drive('DC', 0, 0);
  for (const [ps, what] of steps) {
    if (typeof what !== 'number') {
      const widthPs = what === 'reset' ? 5 * US : 5 * US - 1;
      wires.pulse('RESET', ps - widthPs, widthPs, 0);
      continue;
    }
    wires.pulse('CS', ps - 8 * US, 9 * US, 0);
    for (let bit = 0; bit < 8; bit++) {
      wires.drive('SDI', ps - bit * US - 400 * NS, (what >> bit) & 1).pulse('SCL', ps - bit * US, 500 * NS);
    }
  }
  return wires;
}

/** For a frame whose VSYNC lasts one line: at 0 it lasts one clock, so that both its edges belong to one line start. */
export function syncOfLines(wires: Wires, count: number) {
  const shortened = (changes: Step[]) =>
    changes.map(([ps, level], index): Step => [index > 0 && level === 1 ? changes[index - 1][0] + 8 * US : ps, level]);
  return wires.rewritten((name, changes) => [name, name === 'VSYNC' && count === 0 ? shortened(changes) : changes]);
}
