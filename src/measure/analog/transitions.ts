/** The 10 % to 90 % time between two plateaus, whose levels are known only once the second has been reached. */
import type { Occurrence, Signal } from '../tally.js';
import type { Plateau } from './plateaus.js';

const MOST_POINTS = 4096;
/** Smaller steps, as a share of the nominal swing, are drift and not edges. */
const SMALLEST_STEP_SHARE = 0.3;

export class Transitions {
  private points: { ticks: number; volts: number }[] = [];
  /** Every so many samples are kept, so that a slow edge takes no more room than a fast one. */
  private stride = 1;
  private skipped = 0;

  constructor(
    private readonly sampleIntervalTicks: number,
    private readonly signal: Signal,
  ) {}

  restart(after: Plateau | undefined): void {
    this.points = after ? [{ ticks: after.toTicks, volts: after.volts }] : [];
    this.stride = 1;
    this.skipped = 0;
  }

  /** Keeps the samples of a run that is not a plateau, or not yet. Its first ones are enough to show the edge. */
  keep(ticks: Float64Array, volts: Float64Array, first: number, end: number): void {
    for (let index = first; index < end; index++) {
      if (++this.skipped < this.stride) continue;
      this.skipped = 0;
      if (this.points.push({ ticks: ticks[index], volts: volts[index] }) < MOST_POINTS) continue;
      // A long plateau that follows must not thin out the edge, so only points that repeat a level go.
      const span = this.points.reduce((most, point) => Math.max(most, Math.abs(point.volts - this.points[0].volts)), 0);
      let last = this.points[0];
      this.points = this.points.filter((point, at, all) => {
        const isKept = at === 0 || Math.abs((all[at + 1] ?? point).volts - last.volts) > span / 64;
        if (isKept) last = point;
        return isKept;
      });
      if (this.points.length > MOST_POINTS / 2) this.points.length = MOST_POINTS / 2;
      this.stride *= 2;
    }
  }

  measure(from: Plateau, to: Plateau, nominalVolts: number): Occurrence | undefined {
    const swing = to.volts - from.volts;
    if (Math.abs(swing) < SMALLEST_STEP_SHARE * nominalVolts) return undefined;
    const points = [
      ...this.points.filter(({ ticks }) => ticks < to.fromTicks),
      { ticks: to.fromTicks, volts: to.volts },
    ];
    const shares = points.map(({ volts }) => (volts - from.volts) / swing);
    const last = shares.findIndex((share) => share >= 0.9);
    const first = shares.slice(0, last).findLastIndex((share) => share <= 0.1);
    if (first < 0) return undefined;
    const crossing = (index: number, share: number): number =>
      points[index].ticks +
      ((share - shares[index]) / (shares[index + 1] - shares[index])) * (points[index + 1].ticks - points[index].ticks);
    const [fromTicks, toTicks] = [crossing(first, 0.1), crossing(last - 1, 0.9)];
    const value = toTicks - fromTicks;
    const stepTicks = this.sampleIntervalTicks > 0 ? points[first + 1].ticks - points[first].ticks : 0;
    const error = stepTicks * (last - first > 2 ? 0.25 : 1);
    return {
      value,
      low: Math.max(0, value - error),
      high: value + error,
      fromTicks,
      toTicks,
      signal: this.signal,
      mask: 1,
    };
  }
}
