/** What a host drives, built from timings that a test states. The defaults are legal for WD-F2440VB. */
import { NS, US, Wires } from './wires.js';

export const RGB_BITS = ['B', 'G', 'R'].flatMap((colour) => [0, 1, 2, 3, 4, 5].map((bit) => colour + bit));

export const RASTER = {
  periodPs: 200 * NS,
  highPs: 100 * NS,
  /** From the clock's fall, which starts a cycle, to the outputs' change. The rise latches. */
  launchPs: 5 * NS,
  hSync: 4,
  hBack: 6,
  hActive: 240,
  hFront: 5,
  vSync: 2,
  vBack: 3,
  vActive: 320,
  vFront: 4,
  /** The capture starts `marginLines` before the first VSYNC, and ends as many after the last one has ended. */
  frames: 1,
  marginLines: 3,
  /** Set to draw only this many lines from the first VSYNC, which keeps a test of clock timing quick. */
  lines: undefined as number | undefined,
  clock: 'PCLK',
  enable: 'ENABLE' as string | undefined,
  dataBits: ['B0', 'G3', 'R5'],
  /** The word on `dataBits`, lowest first. */
  pixel: (x: number, y: number) => (x >> 4) + y,
};

/** 59.6 Hz by default. Clock cycle `n` of line `y` starts at `cyclePs(timing, y, n)`. */
export function rasterBus(changes: Partial<typeof RASTER> = {}) {
  const t = { ...RASTER, ...changes };
  const wires = new Wires();
  const [lineClocks, frameLines] = [t.hSync + t.hBack + t.hActive + t.hFront, t.vSync + t.vBack + t.vActive + t.vFront];
  const levels = new Map<string, number>();
  for (let line = -t.marginLines; line < (t.lines ?? t.frames * frameLines + t.vSync + t.marginLines); line++) {
    const row = (line + frameLines) % frameLines;
    const y = row - t.vSync - t.vBack;
    for (let clock = 0; clock < lineClocks; clock++) {
      const startPs = cyclePs(t, line, clock);
      const put = (name: string, level: number) => {
        if (levels.get(name) !== level) wires.drive(name, levels.has(name) ? startPs + t.launchPs : 0, level);
        levels.set(name, level);
      };
      const x = clock - t.hSync - t.hBack;
      const isActive = y >= 0 && y < t.vActive && x >= 0 && x < t.hActive;
      wires.drive(t.clock, startPs, 0).drive(t.clock, startPs + t.periodPs - t.highPs, 1);
      put('HSYNC', clock < t.hSync ? 0 : 1);
      put('VSYNC', row < t.vSync ? 0 : 1);
      if (t.enable) put(t.enable, isActive ? 1 : 0);
      const word = isActive ? t.pixel(x, y) : 0;
      for (const [bit, name] of t.dataBits.entries()) put(name, (word >> bit) & 1);
    }
  }
  return wires;
}

export function cyclePs(changes: Partial<typeof RASTER>, line: number, clock: number) {
  const t = { ...RASTER, ...changes };
  return ((line + t.marginLines) * (t.hSync + t.hBack + t.hActive + t.hFront) + clock) * t.periodPs;
}

export const SPI = {
  select: 'XCS',
  clock: 'SCL',
  data: 'SDI',
  command: 'A0' as string | undefined,
  idleLevel: 0,
  periodPs: 240 * NS,
  highPs: 120 * NS,
  /** From a data change to the rise that latches it. */
  setupPs: 110 * NS,
  /** From the select's fall to the first rise, and from the last rise to its release. */
  leadPs: 200 * NS,
  lagPs: 260 * NS,
  gapPs: 2 * US,
};

/** One select pulse. Each word is [value, bit count, level of the command pin]. */
export type Transfer = [value: number, bits: number, command?: number][];

/** A register index and its value, in a transfer each. */
export const registerWrite = (register: number, value: number): Transfer[] => [[[register, 8, 0]], [[value, 8, 1]]];

/** Adds transfers to `wires` from `startPs` on, and returns the time after the last one's gap. */
export function driveSpi(wires: Wires, startPs: number, transfers: Transfer[], changes: Partial<typeof SPI> = {}) {
  const t = { ...SPI, ...changes };
  let ps = startPs;
  for (const words of transfers) {
    wires.drive(t.select, ps, 0);
    let risePs = ps + t.leadPs - t.periodPs;
    for (const [value, bits, command] of words) {
      if (t.command && command !== undefined) wires.drive(t.command, risePs + t.periodPs - t.setupPs, command);
      for (let bit = bits - 1; bit >= 0; bit--) {
        risePs += t.periodPs;
        wires.drive(t.data, risePs - t.setupPs, (value >> bit) & 1).drive(t.clock, risePs, 1);
        wires.drive(t.clock, t.idleLevel ? risePs - (t.periodPs - t.highPs) : risePs + t.highPs, 0);
      }
    }
    wires.drive(t.select, risePs + t.lagPs, 1);
    ps = risePs + t.lagPs + t.gapPs;
  }
  return ps;
}

export function spiBus(transfers: Transfer[], changes: Partial<typeof SPI> = {}) {
  const t = { ...SPI, ...changes };
  const wires = new Wires().drive(t.select, 0, 1).drive(t.clock, 0, t.idleLevel).drive(t.data, 0, 0);
  if (t.command) wires.drive(t.command, 0, 0);
  wires.endPs = driveSpi(wires, 3 * US, transfers, changes);
  return wires;
}
