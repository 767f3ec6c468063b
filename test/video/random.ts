/** Random buses, about half of them with a fault, and random ways of capturing them. */
import { NS, US, type Wires } from '../support/wires.js';
import { cut } from './edits.js';
import { auoHost, framesOf, type SyncHost, sum, wdHost, wmHost } from './hosts.js';
import { AUO, WD, WM } from './run.js';
import { auoLinePeriod, auoTiming, type Truth, wdFrameRate, wdTiming, wmTiming } from './truth.js';

export interface Bus {
  module: string;
  wires: Wires;
  truths: Truth[];
  /** Of the fastest captured pin. */
  periodPs: number;
}

export class Dice {
  /** The number of the draw that goes past its limits, if there are that many. */
  private readonly fault: number;
  private draws = 0;

  constructor(private state: number) {
    this.fault = this.whole(0, 17);
  }

  /** From 0 up to 1. */
  next() {
    this.state = (this.state + 0x9e3779b9) | 0;
    const mixed = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    const again = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((again ^ (again >>> 16)) >>> 0) / 2 ** 32;
  }

  whole(least: number, most: number) {
    return Math.floor(least + this.next() * (most - least + 1));
  }

  pick<Item>(...items: Item[]) {
    return items[this.whole(0, items.length - 1)];
  }

  /** Within the limits and often at or near one; or, as the fault, up to `excess` past one. */
  limited(least: number, most: number, excess: number) {
    const near = Math.floor(this.next() ** 3 * Math.min(excess, most - least));
    if (this.draws++ !== this.fault)
      return this.pick(least + near, most - near, this.whole(least, most), this.whole(least, most));
    const past = 1 + Math.floor(this.next() ** 2 * excess);
    return this.pick(Math.max(0, least - past), most + past);
  }

  /** A fixed offset for each cycle, and sometimes one step that makes a single cycle long or short. */
  wander(jitterPs: number, stepPs: number) {
    const offsets = Array.from({ length: 61 }, () => this.whole(-jitterPs / 2, jitterPs / 2));
    const [at, byPs] = [this.whole(300, 450), this.next() < 0.1 ? this.whole(-stepPs, 4 * stepPs) : 0];
    return (cycle: number) => offsets[(cycle + 610) % 61] + (cycle >= at ? byPs : 0);
  }
}

const count = (id: string, value: number, min: number, max?: number): Truth => ({ id, values: [value], min, max });

/** Each pin is launched anywhere in the cycle, and one of them may be elsewhere on one line. */
function latchTiming(dice: Dice, periodPs: number, limitPs: number, pins: string[]): Partial<SyncHost> {
  const jitterPs = dice.pick(0, 0, 200, 4 * NS);
  const draw = () => dice.limited(limitPs, periodPs - limitPs - jitterPs, limitPs - 5 * NS);
  const shared = dice.pick(draw(), periodPs / 2 - 2 * NS, undefined);
  const setups = new Map(pins.map((pin) => [pin, shared ?? draw()]));
  const [oddPin, oddLine, oddPs] = [dice.pick(...pins), dice.whole(0, 3), draw()];
  return {
    periodPs,
    shiftPs: dice.wander(jitterPs, 10 * NS),
    setupPs: (pin, line) => (pin === oddPin && line === oddLine ? oddPs : setups.get(pin)),
  };
}

function wdLines(dice: Dice): Bus {
  const periodPs = dice.limited(77 * NS, 226 * NS, 10 * NS);
  const highPs = dice.pick(dice.limited(15 * NS, periodPs - 15 * NS, 10 * NS), Math.round(periodPs / 2));
  const h = [dice.limited(1, 53, 2), dice.limited(1, 53, 2), dice.limited(240, 240, 2), dice.limited(1, 53, 2)];
  const timing = latchTiming(dice, periodPs, 15 * NS, ['HSYNC', 'VSYNC', 'ENABLE', 'B0', 'G3', 'R5']);
  const lag = dice.pick(0, 0, dice.whole(-60, 60));
  const { wires, risePs } = wdHost({ ...timing, highPs, h, v: [1, 1, 320, 1], toLine: 6, vLagClocks: () => lag });
  const part = cut(
    wires,
    risePs(-2) + dice.next() * 240 * periodPs,
    risePs(5) + dice.pick(0, dice.next() * 240 * periodPs),
  );
  const counts = [
    ...['HS', 'HBP', 'HFP'].map((symbol, index) => count(`horizontal.${symbol}`, h[[0, 1, 3][index]], 1, 53)),
    count('horizontal.HDISP', h[2], 240, 240),
    count('horizontal.HBLK', sum(h) - h[2], 3, 159),
    count('horizontal.HP', sum(h), 243, 399),
  ];
  return { module: WD, wires: part, truths: [...wdTiming(part), ...counts], periodPs };
}

function wdFrames(dice: Dice): Bus {
  const v = [dice.limited(1, 16, 2), dice.limited(1, 63, 2), dice.limited(320, 432, 2), dice.limited(1, 63, 2)];
  const h = [dice.whole(1, 53), dice.whole(1, 53), 240, dice.whole(1, 53)];
  const periodPs = Math.round(1e15 / dice.limited(50_000, 65_000, 3000) / sum(v) / sum(h));
  const lag = dice.pick(0, 0, dice.whole(-60, 60));
  const { wires } = wdHost({ ...framesOf(v), h, periodPs, vLagClocks: () => lag });
  const counts = [
    count('vertical.VS', v[0], 1, 16),
    count('vertical.VBP', v[1], 1, 63),
    count('vertical.VDISP', v[2], 320, 432),
    count('vertical.VFP', v[3], 1, 63),
    count('vertical.VBL', sum(v) - v[2], 3, 142),
    count('vertical.VP', sum(v), 323, 574),
  ];
  return { module: WD, wires, truths: [wdFrameRate(wires), ...counts], periodPs: h[0] * periodPs };
}

function wmLines(dice: Dice): Bus {
  const periodPs = dice.whole(95 * NS, 113 * NS);
  const highPs = dice.pick(dice.whole(25 * NS, periodPs - 25 * NS), Math.round(periodPs / 2));
  const [sync, vSyncClocks] = [dice.limited(1, 9, 1), dice.pick(dice.limited(1, 3, 1), 150)];
  const lag = dice.pick(dice.limited(6, 14, 4) - 10, 0, 75);
  const timing = latchTiming(dice, periodPs, 12 * NS, ['HSYNC', 'VSYNC', 'D0', 'D7']);
  const shape = { h: [sync, 20 - sync, 120, 10], v: [1, 0, 250, 8], toLine: 6 };
  const { wires, risePs } = wmHost({ ...timing, ...shape, highPs, vSyncClocks, vLagClocks: () => lag });
  const part = cut(wires, risePs(-2) + dice.next() * 140 * periodPs, risePs(5) + dice.next() * 140 * periodPs);
  const counts = [count('video.Twh', sync, 1), count('video.Twv', vSyncClocks, 1)];
  if (lag !== 75) counts.push(count('video.THVO', lag, -4, 4));
  return { module: WM, wires: part, truths: [...wmTiming(part), ...counts], periodPs };
}

function wmFields(dice: Dice): Bus {
  const lines = dice.pick(dice.limited(250, 360, 2), dice.limited(250, 360, 2));
  const [sync, lag] = [dice.pick(1, 45), dice.whole(-4, 4)];
  const shape = {
    ...framesOf([1, 3, lines - 8, 4], 2),
    h: [sync, 100 - sync, 480, 36],
    vSyncClocks: dice.pick(1, 616),
  };
  const { wires } = wmHost({ ...shape, periodPs: 103_093, vLagClocks: () => lag });
  return { module: WM, wires, truths: [count('video.Tv', lines, 250, 360)], periodPs: sync * 103_093 };
}

function auoLines(dice: Dice): Bus {
  const periodPs = dice.limited(450 * NS, 550 * NS, 20 * NS);
  const ckvClocks = dice.limited(2, 10, 1);
  const third = () => dice.pick(dice.limited(70 * NS, periodPs / 2, 30 * NS), periodPs / 3, periodPs / 3);
  const first = third();
  const { wires } = auoHost({
    periodPs,
    ckvClocks,
    highPs: (periodPs * dice.limited(4000, 6000, 500)) / 10_000,
    phasesPs: [first, first + third()],
    shiftPs: dice.wander(dice.pick(0, 0, 200, 4 * NS), 20 * NS),
    lineClocks: Math.round(dice.limited(61.8 * US, 65.2 * US, US) / periodPs),
    sthSetupPs: dice.limited(70 * NS, 200 * NS, 40 * NS),
    sthHoldPs: dice.limited(350 * NS, 420 * NS, 60 * NS),
    launchPs: dice.whole(20 * NS, 400 * NS),
    stvSetupPs: dice.limited(400 * NS, 20 * US, 300 * NS),
    stvHoldPs: dice.limited(400 * NS, 30 * US, 300 * NS),
  });
  return { module: AUO, wires, truths: [...auoTiming(wires), count('vertical.tCKV', ckvClocks, 2, 10)], periodPs };
}

function auoFields(dice: Dice): Bus {
  const fieldLines = dice.pick(dice.limited(256, 268, 2), dice.limited(256, 268, 2));
  const periodPs = dice.limited(61.5 * US, 65.5 * US, US) / 127;
  const { wires } = auoHost({ clocked: false, periodPs, fieldLines, toLine: fieldLines + 3 });
  const part = wires.keep('STHL', 'STVL');
  return {
    module: AUO,
    wires: part,
    truths: [auoLinePeriod(part), count('vertical.tV', fieldLines, 256, 268)],
    periodPs,
  };
}

export const randomBus = (dice: Dice) =>
  dice.pick(wdLines, wdLines, wdLines, wdFrames, wmLines, wmLines, wmFields, auoLines, auoLines, auoFields)(dice);

/** An analyzer's usual rates, any rate at all, and rates at or near a multiple of the clock. */
export function randomHertz(dice: Dice, { periodPs }: Bus) {
  const usual = dice.pick(1, 2, 4, 8, 10, 12, 16, 20, 24, 25, 40, 48, 50, 100, 125, 200, 250, 400, 500) * 1e6;
  const aliasing = (1e12 / periodPs) * dice.pick(0.5, 1, 2, 3, 4) * dice.pick(1, 1.001, 0.99);
  return Math.round(dice.pick(usual, usual, 1e6 * 400 ** dice.next(), aliasing));
}
