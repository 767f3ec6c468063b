/** Video as a host drives it into each module. The defaults are legal. Lines count from the first frame sync. */
import { NS, US, Wires } from '../support/wires.js';

const SYNC_HOST = {
  clock: 'PCLK' as string | undefined,
  enable: 'ENABLE' as string | undefined,
  data: ['B0', 'G3', 'R5'],
  periodPs: 200 * NS,
  /** Half the period if not given. */
  highPs: undefined as number | undefined,
  /** Moves one cycle of the clock, and the outputs that it latches. */
  shiftPs: (_cycle: number) => 0,
  /** From a change to the rise that latches it; a little under half the period if not given. */
  setupPs: (_pin: string, _line: number, _clock: number): number | undefined => undefined,
  /** Sync, back porch, active, front porch. */
  h: [4, 6, 240, 5],
  v: [2, 3, 320, 4],
  oddLines: {} as Record<number, number[]>,
  vLagClocks: (_frame: number) => 0,
  vSyncClocks: undefined as number | undefined,
  fromLine: -2,
  toLine: 9,
};
export type SyncHost = typeof SYNC_HOST;

export const sum = (parts: number[]) => parts.reduce((total, part) => total + part, 0);

export function wdHost(changes: Partial<SyncHost> = {}) {
  const t = { ...SYNC_HOST, ...changes };
  const frameLines = sum(t.v);
  const extraClocks = (line: number) =>
    sum(Object.entries(t.oddLines).map(([odd, h]) => (Number(odd) < line ? sum(h) - sum(t.h) : 0)));
  const cycleOf = (line: number) => (line - t.fromLine) * sum(t.h) + extraClocks(line);
  const cyclePs = (cycle: number) => (cycle + 2) * t.periodPs + t.shiftPs(cycle);
  const risePs = (line: number, clock = 0) => cyclePs(cycleOf(line) + clock);
  const wires = new Wires().drive('HSYNC', 0, 1).drive('VSYNC', 0, 1);
  for (const pin of [t.clock, t.enable, ...t.data]) if (pin) wires.drive(pin, 0, 0);
  const changePs = (pin: string, line: number, clock: number) =>
    risePs(line, clock) - (t.setupPs(pin, line, clock) ?? t.periodPs / 2 - 5 * NS);
  const pulse = (pin: string, line: number, from: number, to: number, level: 0 | 1) => {
    const startPs = changePs(pin, line, from);
    wires.pulse(pin, startPs, to === from ? 5 * NS : changePs(pin, line, to) - startPs, level);
  };
  for (let line = t.fromLine; line < t.toLine; line++) {
    const [sync, back, active] = t.oddLines[line] ?? t.h;
    const frame = Math.floor(line / frameLines);
    const row = line - frame * frameLines;
    pulse('HSYNC', line, 0, sync, 0);
    if (row === 0) {
      const lag = t.vLagClocks(frame);
      pulse('VSYNC', line, lag, lag + (t.vSyncClocks ?? cycleOf(line + t.v[0]) - cycleOf(line)), 0);
    }
    if (row < t.v[0] + t.v[1] || row >= frameLines - t.v[3]) continue;
    if (t.enable) pulse(t.enable, line, sync + back, sync + back + active, 1);
    // Bit n is high for the pixels from 2n to 2n + 1 of every 20.
    for (const [bit, pin] of t.data.entries()) {
      for (let x = 2 * bit; x + 2 <= active; x += 20) pulse(pin, line, sync + back + x, sync + back + x + 2, 1);
    }
  }
  for (let cycle = 0; t.clock && cycle < cycleOf(t.toLine); cycle++)
    wires.pulse(t.clock, cyclePs(cycle), t.highPs ?? t.periodPs / 2);
  wires.endPs = Math.max(wires.endPs, Math.round(risePs(t.toLine)));
  return { wires, risePs };
}

export const WM_HOST = {
  clock: 'DCLK',
  enable: undefined,
  data: ['D0', 'D7'],
  periodPs: 100 * NS,
  h: [1, 19, 60, 20],
  v: [1, 3, 250, 8],
};

/** Its lines are short, as the sheet sets no limit on them. */
export const wmHost = (changes: Partial<SyncHost> = {}) => wdHost({ ...WM_HOST, ...changes });

/** Whole frames of the syncs and the enable alone, which is quick to check. */
export function framesOf(v: number[], frames = 1): Partial<SyncHost> {
  return { v, clock: undefined, data: [], toLine: frames * sum(v) + v[0] + 3 };
}

const AUO_HOST = {
  clocked: true,
  periodPs: 500 * NS,
  highPs: undefined as number | undefined,
  /** Of CPH2 and CPH3, after CPH1. */
  phasesPs: undefined as number[] | undefined,
  shiftPs: (_cycle: number) => 0,
  lineClocks: 127,
  fieldLines: 262,
  sthSetupPs: 100 * NS,
  sthHoldPs: 400 * NS,
  oehClocks: 3,
  oevClocks: 5,
  ckvClocks: 6,
  /** From a CPH1 rise to the changes of OEH, OEV and CKV. */
  launchPs: 250 * NS,
  stvSetupPs: 20 * US,
  stvHoldPs: 30 * US,
  toLine: 3,
};
export type AuoHost = typeof AUO_HOST;

export function auoHost(changes: Partial<AuoHost> = {}) {
  const t = { ...AUO_HOST, ...changes };
  const cyclePs = (cycle: number) => (cycle + 2) * t.periodPs + t.shiftPs(cycle);
  const risePs = (line: number, clock = 0) => cyclePs((line + 1) * t.lineClocks + clock);
  const phasesPs = t.clocked ? [0, ...(t.phasesPs ?? [t.periodPs / 3, (2 * t.periodPs) / 3])] : [];
  const wires = new Wires();
  for (const pin of ['STHL', 'STVL', 'OEH', 'OEV', 'CKV']) wires.drive(pin, 0, 0);
  for (const [phase, phasePs] of phasesPs.entries()) {
    wires.drive(`CPH${phase + 1}`, 0, 0);
    for (let cycle = 0; cycle < (t.toLine + 1) * t.lineClocks; cycle++)
      wires.pulse(`CPH${phase + 1}`, cyclePs(cycle) + phasePs, t.highPs ?? t.periodPs / 2);
  }
  for (let line = -1; line < t.toLine; line++) {
    const pulse = (pin: string, clock: number, clocks: number) =>
      wires.drive(pin, risePs(line, clock) + t.launchPs, 1).drive(pin, risePs(line, clock + clocks) + t.launchPs, 0);
    pulse('OEV', 4, t.oevClocks);
    pulse('OEH', 7, t.oehClocks);
    pulse('CKV', 8, t.ckvClocks);
    wires.pulse('STHL', risePs(line, 2) - t.sthSetupPs, t.sthSetupPs + t.sthHoldPs);
    if (line % t.fieldLines === 0)
      wires.pulse('STVL', risePs(line, 8) + t.launchPs - t.stvSetupPs, t.stvSetupPs + t.stvHoldPs);
  }
  wires.endPs = Math.max(wires.endPs, Math.round(risePs(t.toLine)));
  return { wires, risePs };
}
