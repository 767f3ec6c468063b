/** The true values of a bus, read off its ideal waveforms by brute force, and the datasheets' limits for them. */
import { NS, US, type Wires } from '../support/wires.js';

export interface Truth {
  id: string;
  values: number[];
  min: number;
  max?: number;
}

const edgesOf = (wires: Wires, pin: string, level?: number) =>
  wires
    .changesOf(pin)
    .slice(1)
    .filter((step) => level === undefined || step[1] === level)
    .map(([ps]) => ps);

/** From each of `starts` to the first of `ends` after it, or at it unless `isLater`. */
function delays(starts: number[], ends: number[], isLater = false) {
  let next = 0;
  return starts.flatMap((ps) => {
    while (ends[next] < ps || (isLater && ends[next] === ps)) next++;
    return next < ends.length ? [ends[next] - ps] : [];
  });
}

const periods = (rises: number[]) => delays(rises, rises, true);

function latching(wires: Wires, pins: string[], rises: number[]) {
  const changes = pins.map((pin) => edgesOf(wires, pin));
  return { setup: changes.flatMap((ps) => delays(ps, rises)), hold: changes.flatMap((ps) => delays(rises, ps)) };
}

export function wdTiming(wires: Wires): Truth[] {
  const [falls, rises] = [0, 1].map((level) => edgesOf(wires, 'PCLK', level));
  const gate = wires.changesOf('ENABLE');
  const data = latching(
    wires,
    ['B0', 'G3', 'R5'],
    rises.filter((ps) => gate.findLast(([at]) => at <= ps)?.[1]),
  );
  const enable = latching(wires, ['ENABLE'], rises);
  const least = {
    tDLW: delays(falls, rises),
    tCHW: delays(rises, falls),
    tDDS: data.setup,
    tDDH: data.hold,
    tDCSS: enable.setup,
    tDCSH: enable.hold,
    tDSYN: latching(wires, ['HSYNC', 'VSYNC'], rises).setup,
  };
  return [
    { id: 'rgb.tDCYC', values: periods(rises), min: 77 * NS, max: 226 * NS },
    ...Object.entries(least).map(([symbol, values]) => ({ id: `rgb.${symbol}`, values, min: 15 * NS })),
  ];
}

export function wdFrameRate(wires: Wires): Truth {
  return { id: 'rgb.VRR', values: periods(edgesOf(wires, 'VSYNC', 0)).map((ps) => 1e12 / ps), min: 50, max: 65 };
}

export function wmTiming(wires: Wires): Truth[] {
  const rises = edgesOf(wires, 'DCLK', 1);
  const pins = { 'Tvst Tvhd': ['VSYNC'], 'Thst Thhd': ['HSYNC'], 'Tdsu Tdhd': ['D0', 'D7'] };
  return Object.entries(pins).flatMap(([symbols, names]) => {
    const { setup, hold } = latching(wires, names, rises);
    return symbols
      .split(' ')
      .map((symbol, index) => ({ id: `video.${symbol}`, values: index ? hold : setup, min: 12 * NS }));
  });
}

export function auoLinePeriod(wires: Wires): Truth {
  return { id: 'horizontal.tH', values: periods(edgesOf(wires, 'STHL', 1)), min: 61.5 * US, max: 65.5 * US };
}

export function auoTiming(wires: Wires): Truth[] {
  const pins = ['CPH1', 'CPH2', 'CPH3'];
  const rises = pins.map((pin) => edgesOf(wires, pin, 1));
  const cycles = rises.map(periods);
  const meanPs = cycles.flat().reduce((total, ps) => total + ps) / cycles.flat().length;
  const duties = pins.flatMap((pin, phase) => {
    const highs = delays(rises[phase], edgesOf(wires, pin, 0));
    return cycles[phase].map((ps, index) => (100 * highs[index]) / ps);
  });
  const pulse = (pin: string, clock: string, setupId: string, holdId: string, setupPs: number, holdPs: number) => {
    const [ends, starts] = [0, 1].map((level) => edgesOf(wires, pin, level));
    const setups = delays(starts, edgesOf(wires, clock, 1));
    return [
      { id: setupId, values: setups, min: setupPs },
      { id: holdId, values: setups.map((ps, index) => ends[index] - starts[index] - ps), min: holdPs },
    ];
  };
  return [
    { id: 'horizontal.tCPH', values: cycles.flat(), min: 450 * NS, max: 550 * NS },
    { id: 'horizontal.tCWH', values: duties, min: 40, max: 60 },
    ...['12', '23', '31'].map((pair, phase) => ({
      id: `horizontal.tC${pair}`,
      values: delays(rises[phase], rises[(phase + 1) % 3]),
      min: 70 * NS,
      max: meanPs / 2,
    })),
    ...pulse('STHL', 'CPH1', 'horizontal.tSUH', 'horizontal.tHDH', 70 * NS, 350 * NS),
    ...pulse('STVL', 'CKV', 'vertical.tSUV', 'vertical.tHDV', 400 * NS, 400 * NS),
    auoLinePeriod(wires),
  ];
}

export const isBroken = ({ values, min, max = Infinity }: Truth, byMoreThan = 0) =>
  values.some((value) => value < min - byMoreThan || value > max + byMoreThan);
