/** The level meters of all analog channels, and what they share: the state of the logic supply. */
import type { Samples } from '../../capture/types.js';
import { POWERED_SHARE } from '../../signals/analog.js';
import { signalName } from '../../signals/binding.js';
import type { Wired } from '../../signals/wiring.js';
import type { Rule, Spec } from '../../spec/model.js';
import type { Tally } from '../tally.js';
import { LevelMeter, type LevelSetup } from './levels.js';
import { roundVolts } from './plateaus.js';

const MOST_OFF_TIMES = 1000;

interface Spread {
  upper: Wired;
  lower: Wired;
  tally: Tally;
  lowerVolts: number;
  widest: { volts: number; ticks: number };
}

export class AnalogMeters {
  private readonly meters: { wired: Wired; meter: LevelMeter }[];
  private readonly spreads: Spread[] = [];
  private readonly supply?: Wired;
  private readonly offTimes: { fromTicks: number; toTicks: number }[] = [];
  private isOff = false;

  constructor(spec: Spec, analog: Wired[], tallies: Map<Rule, Tally>, ticksPerSecond: number) {
    const { logic } = spec;
    this.supply = analog.find(({ pin }) => pin.name === logic?.supply);
    this.meters = analog.map((wired) => {
      const { pin, sampleIntervalTicks } = wired;
      const setup: LevelSetup = {
        pin,
        name: signalName(wired),
        nominalVolts: pin.nominalVolts ?? spec.pins.get(logic?.supply ?? '')?.nominalVolts ?? 1,
        thresholds: logic ?? { low: 0.3, high: 0.7 },
        ticksPerSecond,
        sampleIntervalTicks,
        isPowered: (from, to) => !this.offTimes.some((off) => off.fromTicks < to && off.toTicks > from),
        tallies: new Map(),
      };
      for (const [{ measure }, tally] of tallies) {
        const isOwnSlope = measure.kind === 'slope' && pin.kind !== 'logic';
        if ((measure.kind !== 'voltage' && !isOwnSlope) || !measure.pins.includes(pin.name)) continue;
        const part = measure.kind === 'voltage' ? measure.part : measure.level === 1 ? 'rise' : 'fall';
        setup.tallies.set(part, [...(setup.tallies.get(part) ?? []), tally]);
      }
      return { wired, meter: new LevelMeter(setup) };
    });
    for (const [{ measure }, tally] of tallies) {
      if (measure.kind !== 'voltage' || measure.part !== 'spread') continue;
      const [upper, lower] = measure.pins.map((name) => analog.find(({ pin }) => pin.name === name));
      if (upper && lower)
        this.spreads.push({ upper, lower, tally, lowerVolts: Number.NaN, widest: { volts: -Infinity, ticks: 0 } });
    }
  }

  feed(analog: Samples[]): void {
    const samplesOf = (wired: Wired): Samples => analog[wired.analog ?? 0];
    if (this.supply) this.findOffTimes(samplesOf(this.supply), POWERED_SHARE * (this.supply.pin.nominalVolts ?? 0));
    for (const { wired, meter } of this.meters) meter.feed(samplesOf(wired));
    for (const spread of this.spreads) widen(spread, samplesOf(spread.upper), samplesOf(spread.lower));
  }

  /** Adds the mean level of each supply, while it was on, to `supplyVolts`. */
  finish(supplyVolts: Map<string, number>): void {
    for (const { wired, meter } of this.meters) {
      meter.finish();
      if (meter.on.ticks > 0) supplyVolts.set(wired.pin.name, roundVolts(meter.on.voltTicks / meter.on.ticks));
    }
    for (const { upper, tally, widest } of this.spreads.filter((spread) => spread.widest.volts > -Infinity)) {
      tally.add(roundVolts(widest.volts), 0, widest.ticks, widest.ticks, { nameOf: () => upper.pin.name }, 1);
    }
  }

  private findOffTimes({ count, ticks, volts }: Samples, onVolts: number): void {
    const { offTimes } = this;
    for (let index = 0; index < count; index++) {
      const isOff = volts[index] < onVolts;
      if (isOff && !this.isOff) offTimes.push({ fromTicks: ticks[index], toTicks: Infinity });
      if (!isOff && this.isOff) offTimes[offTimes.length - 1].toTicks = ticks[index];
      this.isOff = isOff;
    }
    offTimes.splice(0, offTimes.length - MOST_OFF_TIMES);
  }
}

function widen(spread: Spread, upper: Samples, lower: Samples): void {
  for (let index = 0, next = 0; index < upper.count; index++) {
    while (next < lower.count && lower.ticks[next] <= upper.ticks[index]) spread.lowerVolts = lower.volts[next++];
    const volts = upper.volts[index] - spread.lowerVolts;
    if (volts > spread.widest.volts) spread.widest = { volts, ticks: upper.ticks[index] };
  }
}
