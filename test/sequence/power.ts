/** WD-F2440VB from power-on to power-off. Times are in ms, and unpowered pins sit low. */

import { startByte } from '../serial/buses.js';
import { driveSpi, registerWrite } from '../support/buses.js';
import { MS, US, Wires } from '../support/wires.js';

export const POWER = {
  vdd: 4,
  vci: 10,
  reset: 90,
  init: 140,
  video: 180,
  displayOn: 230,
  lightOn: 330,
  lightOff: 420 as number | undefined,
  displayOff: 450 as number | undefined,
  standby: 600 as number | undefined,
  /** VSYNC pulses from `video` to the last one that starts by this time. */
  videoOff: 660,
  off: 730,
  frame: 16,
  pwmPeriod: 0,
  byStartByte: false,
  clockPs: 8 * US,
  idleLevel: 0,
};
export type Power = Partial<typeof POWER>;

export const PINS = ['VDD', 'VCI', 'XRES', 'XCS', 'SCL', 'SDI', 'A0', 'VSYNC', 'LED_A'];
export const CYCLE_MS = 1000;
export const RULES = ['T1', 'T2', 'T1-before-T2', 'T3', 'T4', 'T5', 'T4-before-T5', 'T6', 'T10'].map(
  (id) => `power.${id}`,
);

function driveCycle(wires: Wires, startMs: number, p: typeof POWER) {
  const at = (name: string, ms: number, level: number) => wires.drive(name, (startMs + ms) * MS, level);
  const { clockPs, idleLevel } = p;
  const timing = {
    periodPs: clockPs,
    highPs: clockPs / 2,
    setupPs: clockPs / 2,
    leadPs: clockPs,
    lagPs: clockPs,
    gapPs: clockPs,
    idleLevel,
  };
  const write = (selectMs: number, register: number, value: number) => {
    const transfers = p.byStartByte
      ? [startByte(0x70, register), startByte(0x72, value)]
      : registerWrite(register, value);
    driveSpi(wires, Math.round((startMs + selectMs) * MS), transfers, timing);
  };
  /** The last bit is latched at `ms`. */
  const command = (ms: number, register: number, value: number) =>
    write(ms - ((p.byStartByte ? 34 : 18) * clockPs) / MS, register, value);

  at('VDD', p.vdd, 1);
  at('VCI', p.vci, 1);
  at('XCS', p.vdd + 0.1, 1);
  at('SCL', p.vdd + 0.05, idleLevel);
  at('VSYNC', p.vdd + 0.1, 1);
  at('XRES', p.reset, 1);
  write(p.init, 0x1f, 0x89);
  command(p.init + 2, 0x1f, 0xd4);
  command(p.displayOn - 5, 0x28, 0x38);
  command(p.displayOn, 0x28, 0x3c);
  if (p.displayOff) command(p.displayOff, 0x28, 0x04);
  if (p.standby) command(p.standby, 0x1f, 0x8d);
  for (let ms = p.video; ms <= p.videoOff; ms += p.frame) wires.pulse('VSYNC', (startMs + ms) * MS, 150 * US, 0);
  const deadMs = Math.max(p.off, p.videoOff, p.standby ?? 0) + 2;
  at('LED_A', p.lightOn, 1);
  for (
    let ms = p.lightOn + p.pwmPeriod;
    p.pwmPeriod && ms < (p.lightOff ?? CYCLE_MS) - p.pwmPeriod / 4;
    ms += p.pwmPeriod
  )
    wires.pulse('LED_A', (startMs + ms - p.pwmPeriod / 2) * MS, (p.pwmPeriod / 2) * MS, 0);
  if (p.lightOff) at('LED_A', p.lightOff, 0);
  at('VCI', p.off, 0);
  at('VDD', p.off + 1, 0);
  for (const name of ['XRES', 'XCS', 'SCL', 'SDI', 'A0', 'VSYNC']) at(name, deadMs, 0);
}

/** One power cycle for each argument. */
export function powerCycles(...cycles: Power[]) {
  const wires = new Wires();
  for (const name of PINS) wires.drive(name, 0, 0);
  for (const [index, changes] of cycles.entries()) driveCycle(wires, index * CYCLE_MS, { ...POWER, ...changes });
  wires.endPs = cycles.length * CYCLE_MS * MS;
  return wires;
}
