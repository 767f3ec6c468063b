/** Finds the levels that an analog signal settles at, whether or not they reach any threshold. */

export interface Plateau {
  volts: number;
  fromTicks: number;
  toTicks: number;
}

const FEWEST_SAMPLES = 4;
/** A scope's own error is larger, and rounding lets a level that is at its limit equal it. */
const STEPS_PER_VOLT = 100;

export function roundVolts(volts: number): number {
  return Math.round(volts * STEPS_PER_VOLT) / STEPS_PER_VOLT + 0;
}

/** A plateau is a run of samples within a band around their mean that does not drift through the band. */
export class PlateauFinder {
  private count = 0;
  private sum = 0;
  /** The sum of each sample times its place in the run, for the slope of a fitted line. */
  private moment = 0;
  private fromTicks = 0;
  private toTicks = 0;

  constructor(
    private readonly bandVolts: number,
    private readonly shortestTicks: number,
    private readonly emit: (plateau: Plateau) => void,
  ) {}

  /** Takes samples from `first` on until one ends a run, and returns the index after the last one taken. */
  feed(ticks: Float64Array, volts: Float64Array, first: number, end: number): number {
    const { bandVolts } = this;
    let { count, sum, moment } = this;
    let index = first;
    if (count === 0 && index < end) this.fromTicks = ticks[index];
    // Compared against the sum, which saves a division for each sample.
    for (; index < end && Math.abs(volts[index] * count - sum) <= bandVolts * count; index++) {
      sum += volts[index];
      moment += volts[index] * count++;
    }
    if (index > first) this.toTicks = ticks[index - 1];
    this.count = count;
    this.sum = sum;
    this.moment = moment;
    if (index < end) this.finish();
    return index;
  }

  finish(): void {
    const { count, sum, moment, fromTicks, toTicks } = this;
    this.count = this.sum = this.moment = 0;
    if (count < FEWEST_SAMPLES || toTicks - fromTicks < this.shortestTicks) return;
    const drift = (12 * (moment - (sum * (count - 1)) / 2)) / (count * (count + 1));
    if (Math.abs(drift) <= this.bandVolts * 0.6) this.emit({ volts: sum / count, fromTicks, toTicks });
  }
}

export function durationOf({ fromTicks, toTicks }: Plateau): number {
  return toTicks - fromTicks;
}
