/** Finds the edges of an analog channel. An edge runs from one threshold to the other, so noise between makes none. */
import type { Samples } from '../capture/types.js';
import type { Lane } from './lanes.js';

/** A signal that stays between the thresholds for longer no longer holds up the other pins. */
const MOST_LINGERING_SAMPLES = 200_000;

/** The thresholds are `low` and `high` times a reference voltage. A negative one turns the signal over. */
export interface Thresholds {
  low: number;
  high: number;
  referenceVolts: number;
}

export class Digitizer {
  private level = -1;
  private lastTicks = Number.NaN;
  private lastShare = Number.NaN;
  private samplesBetween = 0;
  private beginTicks = 0;
  private middleTicks = 0;

  constructor(
    private readonly lane: Lane,
    private readonly thresholds: Thresholds,
    private readonly sampleIntervalTicks: number,
  ) {}

  /** `references` gives the reference voltage at each sample, where a supply was captured. */
  feed({ count, ticks, volts }: Samples, untilTicks: number, references?: Float64Array): void {
    const { low, high, referenceVolts } = this.thresholds;
    const scale = 1 / referenceVolts;
    let { lastTicks, lastShare } = this;
    let resting = this.samplesBetween === 0 ? this.level : -1;
    for (let index = 0; index < count; index++) {
      const share = references ? volts[index] / references[index] : volts[index] * scale;
      if (resting === 1 ? share < high : resting === 0 ? share > low : true) {
        this.step(lastTicks, lastShare, ticks[index], share);
        resting = this.samplesBetween === 0 ? this.level : -1;
      }
      lastTicks = ticks[index];
      lastShare = share;
    }
    this.lastTicks = lastTicks;
    this.lastShare = lastShare;
    const isMidEdge = this.level >= 0 && this.samplesBetween > 0 && this.samplesBetween < MOST_LINGERING_SAMPLES;
    const settled = isMidEdge ? this.beginTicks : Number.isNaN(lastTicks) ? untilTicks : lastTicks;
    this.lane.settledTicks = Math.max(this.lane.settledTicks, settled + this.lane.shiftTicks);
  }

  private step(fromTicks: number, fromShare: number, ticks: number, share: number): void {
    const { low, high } = this.thresholds;
    const zone = share >= high ? 1 : share <= low ? 0 : -1;
    if (this.level < 0 || zone === this.level) {
      if (this.level < 0 && zone >= 0) this.lane.addEdge(ticks, ticks, ticks, 0, zone);
      if (zone >= 0) this.level = zone;
      this.samplesBetween = 0;
      return;
    }
    const crossing = (at: number): number => fromTicks + ((at - fromShare) / (share - fromShare)) * (ticks - fromTicks);
    const middle = (low + high) / 2;
    if (this.samplesBetween === 0) this.beginTicks = crossing(this.level === 1 ? high : low);
    if (fromShare < middle !== share < middle) this.middleTicks = crossing(middle);
    if (zone < 0) {
      this.samplesBetween++;
      return;
    }
    const interval = this.sampleIntervalTicks > 0 ? Math.max(this.sampleIntervalTicks, ticks - fromTicks) : 0;
    if (this.samplesBetween === 0) {
      // The whole edge lies between two samples, and nothing says where.
      const centre = (fromTicks + ticks) / 2;
      this.lane.addEdge(centre, centre, centre, interval / 2, zone);
    } else {
      // Two samples on the edge give its slope. One alone may sit on an edge of any steepness.
      const slack = interval * (this.samplesBetween > 1 ? 0.125 : 0.45);
      this.lane.addEdge(this.middleTicks, this.beginTicks, crossing(zone === 1 ? high : low), slack, zone);
    }
    this.level = zone;
    this.samplesBetween = 0;
  }
}
