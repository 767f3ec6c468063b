/** What happens to a capture on the bench: it is cut, a pin is held, the video stops. */
import { type Level, type Step, Wires } from '../support/wires.js';

const levelAt = (changes: Step[], ps: number) => changes.findLast(([at]) => at <= ps)?.[1] ?? 0;

/** The part from `fromPs` to `toPs`, moved to start at zero. */
export function cut(wires: Wires, fromPs: number, toPs = wires.endPs) {
  const [from, to] = [Math.round(fromPs), Math.round(toPs)];
  const part = wires.rewritten((name, changes) => [
    name,
    [
      [0, levelAt(changes, from)],
      ...changes.filter(([ps]) => ps > from && ps <= to).map(([ps, level]): Step => [ps - from, level]),
    ],
  ]);
  part.endPs = to - from;
  return part;
}

/** One pin kept at a level for a while. */
export function held(wires: Wires, pin: string, level: Level, fromPs: number, toPs = Infinity) {
  return wires.rewritten((name, changes) => {
    if (name !== pin) return [name, changes];
    const release: Step[] = toPs < Infinity ? [[Math.round(toPs), levelAt(changes, toPs)]] : [];
    return [name, [...changes.filter(([ps]) => ps < fromPs || ps > toPs), [Math.round(fromPs), level], ...release]];
  });
}

export function still(levels: Record<string, Level>, lengthPs: number) {
  const wires = new Wires();
  for (const [name, level] of Object.entries(levels)) wires.drive(name, 0, level);
  wires.endPs = lengthPs;
  return wires;
}

/** One after the other. A pin that a part lacks stays as it was. */
export function joined(...parts: Wires[]) {
  const whole = new Wires();
  for (const part of parts) {
    const startPs = whole.endPs;
    for (const [name, steps] of part.steps) for (const [ps, level] of steps) whole.drive(name, startPs + ps, level);
    whole.endPs = startPs + part.endPs;
  }
  return whole;
}

export function without(wires: Wires, ...pins: string[]) {
  return wires.keep(...[...wires.steps.keys()].filter((name) => !pins.includes(name)));
}
