/** The voltages of one analog channel: its peaks, its settled levels and, for an analog input, its slopes. */
import type { Samples } from '../../capture/types.js';
import type { LevelPart, Pin } from '../../spec/model.js';
import type { Occurrence, Signal, Tally } from '../tally.js';
import { durationOf, type Plateau, PlateauFinder, roundVolts } from './plateaus.js';
import { Transitions } from './transitions.js';

/** Half the width of a plateau's band, as a share of the pin's nominal voltage. */
const BAND_SHARES = { logic: 0.08, analog: 0.04, supply: 0.02 };
/** Ringing and the shelf of a reflection are over by then. */
const SETTLING_SECONDS = 8e-9;
/** A supply's ripple is averaged out over this many samples. */
const SUPPLY_AVERAGING = 8;
const SUPPLY_OFF_SHARE = 0.25;

export interface LevelSetup {
  pin: Pin;
  name: string;
  /** The logic supply, a supply's own typical voltage, or an analog input's swing. */
  nominalVolts: number;
  /** Shares of `nominalVolts`. */
  thresholds: { low: number; high: number };
  ticksPerSecond: number;
  sampleIntervalTicks: number;
  /** Whether the logic supply was on over this time, as far as is known. */
  isPowered: (fromTicks: number, toTicks: number) => boolean;
  tallies: Map<LevelPart | 'rise' | 'fall', Tally[]>;
}

export class LevelMeter {
  /** A supply's settled levels, weighted by time. */
  readonly on = { voltTicks: 0, ticks: 0 };
  private readonly signal: Signal;
  private readonly finder: PlateauFinder;
  private readonly transitions?: Transitions;
  private readonly peaks = { min: Infinity, minTicks: 0, max: -Infinity, maxTicks: 0 };
  /** The latest plateau, which a longer one at about its level may still replace, and the one before. */
  private current?: Plateau;
  private previous?: Plateau;
  private lowest?: Plateau;
  private highest?: Plateau;
  private readonly average = { sum: 0, count: 0 };
  /** A supply's nearest approach to zero since its last plateau. */
  private dip?: Plateau;

  constructor(private readonly setup: LevelSetup) {
    const { pin, name, nominalVolts, ticksPerSecond, tallies } = setup;
    this.signal = { nameOf: () => name };
    const bandVolts = BAND_SHARES[pin.kind] * Math.abs(nominalVolts);
    this.finder = new PlateauFinder(bandVolts, SETTLING_SECONDS * ticksPerSecond, (plateau) =>
      this.addPlateau(plateau),
    );
    if (tallies.has('rise') || tallies.has('fall'))
      this.transitions = new Transitions(setup.sampleIntervalTicks, this.signal);
  }

  feed(samples: Samples): void {
    this.findPeaks(samples);
    const { count, ticks, volts } = this.setup.pin.kind === 'supply' ? this.averaged(samples) : samples;
    for (let index = 0; index < count; ) {
      const first = index;
      const before = this.current;
      index = this.finder.feed(ticks, volts, first, count);
      if (this.current !== before) this.transitions?.restart(this.current);
      else this.transitions?.keep(ticks, volts, first, index);
      if (this.setup.pin.kind === 'supply' && this.current === before) this.findDip(ticks, volts, first, index);
    }
  }

  finish(): void {
    this.finder.finish();
    if (this.current) this.settle(this.current, undefined);
    const { peaks, lowest, highest } = this;
    if (peaks.min <= peaks.max) {
      this.add('peak', peaks.min, peaks.minTicks);
      this.add('peak', peaks.max, peaks.maxTicks);
    }
    if (!lowest || !highest) return;
    this.add('top', highest.volts, highest.fromTicks);
    this.add('swing', highest.volts - lowest.volts, highest.fromTicks);
    // A signal that stays at one level may only have been caught between two swings.
    if (highest !== lowest) this.add('middle', (highest.volts + lowest.volts) / 2, highest.fromTicks);
  }

  private add(part: LevelPart, volts: number, ticks: number): void {
    const value = roundVolts(volts);
    const occurrence: Occurrence = {
      value,
      low: value,
      high: value,
      fromTicks: ticks,
      toTicks: ticks,
      signal: this.signal,
      mask: 1,
    };
    for (const tally of this.setup.tallies.get(part) ?? []) tally.record(occurrence);
  }

  private findPeaks({ count, ticks, volts }: Samples): void {
    const { peaks } = this;
    for (let index = 0; index < count; index++) {
      if (volts[index] < peaks.min) Object.assign(peaks, { min: volts[index], minTicks: ticks[index] });
      if (volts[index] > peaks.max) Object.assign(peaks, { max: volts[index], maxTicks: ticks[index] });
    }
  }

  private averaged({ count, ticks, volts }: Samples): Samples {
    const { average } = this;
    const most = Math.ceil(count / SUPPLY_AVERAGING);
    const out = { count: 0, ticks: new Float64Array(most), volts: new Float64Array(most) };
    for (let index = 0; index < count; index++) {
      average.sum += volts[index];
      if (++average.count < SUPPLY_AVERAGING) continue;
      out.ticks[out.count] = ticks[index];
      out.volts[out.count++] = average.sum / SUPPLY_AVERAGING;
      average.sum = average.count = 0;
    }
    return out;
  }

  private findDip(ticks: Float64Array, volts: Float64Array, first: number, end: number): void {
    for (let index = first; index < end; index++) {
      if (this.dip && this.shareOf(volts[index]) >= this.shareOf(this.dip.volts)) continue;
      this.dip = { volts: volts[index], fromTicks: ticks[index], toTicks: ticks[index] };
    }
  }

  private shareOf(volts: number): number {
    return volts / this.setup.nominalVolts;
  }

  /** -1 at or below the low threshold, 1 at or above the high one. */
  private zoneOf({ volts }: Plateau): number {
    const { low, high } = this.setup.thresholds;
    return this.shareOf(volts) >= high ? 1 : this.shareOf(volts) <= low ? -1 : 0;
  }

  private addPlateau(plateau: Plateau): void {
    const { current, dip, setup } = this;
    const isLogic = setup.pin.kind === 'logic';
    const isNear = current && Math.abs(this.shareOf(plateau.volts - current.volts)) <= 2 * BAND_SHARES[setup.pin.kind];
    const staysInZone =
      current && isLogic && this.zoneOf(plateau) !== 0 && this.zoneOf(plateau) === this.zoneOf(current);
    const approachTicks = current ? plateau.fromTicks - current.toTicks : 0;
    // A stretch of a slow, noisy ramp can look flat, but it is brief beside the ramp.
    const mayBeRamp = setup.pin.kind !== 'analog' && !(isLogic && this.zoneOf(plateau) !== 0);
    if (mayBeRamp && !isNear && durationOf(plateau) < approachTicks / 2) return;
    this.dip = undefined;
    if (current && isLogic && (isNear || staysInZone) && approachTicks < durationOf(current) + durationOf(plateau)) {
      // Overshoot and the tail of an edge are part of the level that follows or precedes them.
      if (durationOf(plateau) > 2 * durationOf(current)) this.current = plateau;
      if (durationOf(plateau) > 2 * durationOf(current) || durationOf(current) > 2 * durationOf(plateau)) return;
    }
    if (current) this.settle(current, plateau);
    if (current && dip) this.addDip(current, dip, plateau);
    this.previous = current;
    this.current = plateau;
  }

  private addDip(before: Plateau, dip: Plateau, after: Plateau): void {
    const share = this.shareOf(dip.volts);
    const isBelowBoth = share < Math.min(this.shareOf(before.volts), this.shareOf(after.volts));
    if (isBelowBoth && share >= SUPPLY_OFF_SHARE) this.add('supply', dip.volts, dip.fromTicks);
  }

  private settle(plateau: Plateau, next: Plateau | undefined): void {
    const { pin, isPowered, tallies } = this.setup;
    const { volts, fromTicks, toTicks } = plateau;
    const slope = next && this.transitions?.measure(plateau, next, Math.abs(this.setup.nominalVolts));
    if (slope) for (const tally of tallies.get(next.volts > volts ? 'rise' : 'fall') ?? []) tally.record(slope);
    if (pin.kind === 'supply' ? this.shareOf(volts) < SUPPLY_OFF_SHARE : !isPowered(fromTicks, toTicks)) return;
    this.add('settled', volts, fromTicks);
    if (!this.lowest || volts < this.lowest.volts) this.lowest = plateau;
    if (!this.highest || volts > this.highest.volts) this.highest = plateau;
    if (pin.kind === 'logic') this.add(this.isHigh(plateau, next) ? 'high' : 'low', volts, fromTicks);
    if (pin.kind !== 'supply') return;
    this.add('supply', volts, fromTicks);
    this.on.voltTicks += volts * durationOf(plateau);
    this.on.ticks += durationOf(plateau);
  }

  /** A level between the thresholds is a high that falls short if its neighbours are lower, and the reverse. */
  private isHigh(plateau: Plateau, next: Plateau | undefined): boolean {
    const zone = this.zoneOf(plateau);
    if (zone !== 0) return zone > 0;
    const steps = [this.previous, next].map((other) => this.shareOf(plateau.volts - (other ?? plateau).volts));
    const step = steps.find((each) => Math.abs(each) > 2 * BAND_SHARES.logic);
    return step === undefined ? this.shareOf(plateau.volts) > 0.5 : step > 0;
  }
}
