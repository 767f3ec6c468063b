/** Prepares analog channels for the digitizer and the level meters. */
import type { Samples } from '../capture/types.js';

/** Enough points for the level meters to see a held value as settled. */
const POINTS_PER_HELD_VALUE = 48;
/** A channel that changes all the time is a curve already, and gets fewer. */
const POINTS_PER_BLOCK = 100_000;

/** Redraws a channel that holds each value until the next (a VCD real) as points on a curve. */
export class HeldValues {
  private fromTicks = Number.NaN;
  private volts = Number.NaN;

  constructor(private readonly sampleIntervalTicks: number) {}

  expand(samples: Samples, untilTicks: number): Samples {
    const ticks: number[] = [];
    const volts: number[] = [];
    const most = Math.min(POINTS_PER_HELD_VALUE, Math.ceil(POINTS_PER_BLOCK / samples.count));
    const holdUntil = (endTicks: number): void => {
      const span = endTicks - this.fromTicks;
      const points = Math.min(most, Math.round(span / (this.sampleIntervalTicks || 1)));
      for (let point = 1; point <= points; point++) {
        ticks.push(this.fromTicks + (span * point) / points);
        volts.push(this.volts);
      }
    };
    for (let index = 0; index < samples.count; index++) {
      holdUntil(samples.ticks[index] - this.sampleIntervalTicks);
      this.fromTicks = samples.ticks[index];
      this.volts = samples.volts[index];
      ticks.push(this.fromTicks);
      volts.push(this.volts);
    }
    if (untilTicks > this.fromTicks) {
      holdUntil(untilTicks);
      this.fromTicks = untilTicks;
    }
    return { count: ticks.length, ticks: Float64Array.from(ticks), volts: Float64Array.from(volts) };
  }
}

const SMOOTHING_SAMPLES = 32;
/** Below this share of its typical voltage a supply is off, or on its way, and is no measure for thresholds. */
export const POWERED_SHARE = 0.55;

/** The captured logic supply, smoothed, as the reference for the other channels' thresholds. */
export class SupplyReference {
  private supply: Samples = { count: 0, ticks: new Float64Array(0), volts: new Float64Array(0) };
  private aligned = new Float64Array(0);
  private voltsBefore: number;
  private smoothedVolts: number;
  private weight = 0;

  constructor(private readonly nominalVolts: number) {
    this.voltsBefore = this.smoothedVolts = nominalVolts;
  }

  feed({ count, ticks, volts }: Samples): void {
    const smoothed = this.supply.volts.length < count ? new Float64Array(count) : this.supply.volts;
    this.voltsBefore = this.smoothedVolts;
    for (let index = 0; index < count; index++) {
      if (volts[index] < POWERED_SHARE * this.nominalVolts) {
        this.weight = 0;
        this.smoothedVolts = this.nominalVolts;
      } else {
        if (this.weight < SMOOTHING_SAMPLES) this.weight++;
        this.smoothedVolts += (volts[index] - this.smoothedVolts) / this.weight;
      }
      smoothed[index] = this.smoothedVolts;
    }
    this.supply = { count, ticks, volts: smoothed };
  }

  /** The reference at each of another channel's samples in this block; good until the next call. */
  at({ count, ticks }: Samples): Float64Array {
    if (this.aligned.length < count) this.aligned = new Float64Array(count);
    const { supply, aligned } = this;
    for (let index = 0, next = 0; index < count; index++) {
      while (next < supply.count && supply.ticks[next] <= ticks[index]) next++;
      aligned[index] = next > 0 ? supply.volts[next - 1] : this.voltsBefore;
    }
    return aligned;
  }
}
