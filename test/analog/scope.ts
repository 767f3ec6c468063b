/** A scope's export of curves in volts, for tests. Times are in picoseconds. */
import type { CheckOptions } from '../../src/index.js';
import { checkText } from '../support/check.js';
import type { Wires } from '../support/wires.js';

export type Curve = (ps: number) => number;
/** From the time since an edge began to the share of its swing that it has made. */
export type Shape = (ps: number) => number;

export const ramp =
  (fullPs: number): Shape =>
  (ps) =>
    Math.min(1, ps / fullPs);
export const rc =
  (tauPs: number): Shape =>
  (ps) =>
    1 - Math.exp(-ps / tauPs);
/** The first overshoot is `overshoot` of the swing. */
export const ringing =
  (periodPs: number, overshoot: number): Shape =>
  (ps) =>
    1 - overshoot ** ((2 * ps) / periodPs) * Math.cos((2 * Math.PI * ps) / periodPs);

/** Straight lines through [time, volts] points. */
export function through(...points: [ps: number, volts: number][]): Curve {
  return (ps) => {
    const next = points.findIndex(([at]) => at > ps);
    if (next <= 0) return points.at(next)?.[1] ?? 0;
    const [[fromPs, from], [toPs, to]] = [points[next - 1], points[next]];
    return from + ((to - from) * (ps - fromPs)) / (toPs - fromPs);
  };
}

/** Starts low, and changes every `halfPs`. */
export function square(low: number, high: number, halfPs: number, shape: Shape): Curve {
  return (ps) => {
    const edges = Math.floor(ps / halfPs);
    const share = edges === 0 ? 1 : shape(ps - edges * halfPs);
    return low + (high - low) * (edges % 2 === 1 ? share : 1 - share);
  };
}

/** A curve for each wire, as the sum of the responses to its last few edges. */
export function driven(wires: Wires, shape: Shape, high = 3, low = 0) {
  const curves = [...wires.steps.keys()].map((name): [string, Curve] => {
    const changes = wires.changesOf(name) as [number, number][];
    const curve = (ps: number) => {
      const last = Math.max(
        0,
        changes.findLastIndex(([at]) => at <= ps),
      );
      const first = Math.max(0, last - 3);
      let share = changes[first][1];
      for (let edge = first + 1; edge <= last; edge++)
        share += (changes[edge][1] ? 1 : -1) * shape(ps - changes[edge][0]);
      return low + (high - low) * share;
    };
    return [name, curve];
  });
  return Object.fromEntries(curves);
}

export interface Scope {
  endPs: number;
  intervalPs: number;
  /** Uniform, either way. */
  noise?: number;
  /** The converter's step. */
  stepVolts?: number;
  phase?: number;
}

export function scopeCsv(
  curves: Record<string, Curve>,
  { endPs, intervalPs, noise = 0.004, stepVolts = 1e-4, phase = 0.3 }: Scope,
) {
  let seed = 11;
  const random = () => {
    seed = (seed * 48_271) % 2_147_483_647;
    return (2 * seed) / 2_147_483_647 - 1;
  };
  const rows = [`Time [s],${Object.keys(curves).join(',')}`];
  for (let sample = 0; sample * intervalPs <= endPs; sample++) {
    const volts = Object.values(curves).map((curve) => curve((sample + phase) * intervalPs) + noise * random());
    rows.push(
      `${sample * intervalPs}e-12,${volts.map((each) => (Math.round(each / stepVolts) * stepVolts).toFixed(4))}`,
    );
  }
  return `${rows.join('\n')}\n`;
}

export const probe = (
  module: string,
  curves: Record<string, Curve>,
  scope: Scope,
  options: Partial<CheckOptions> = {},
) => checkText(scopeCsv(curves, scope), { module, ...options });
