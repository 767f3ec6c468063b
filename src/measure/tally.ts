/** Running statistics of one rule's occurrences, and the worst of them. Times are in ticks. */
import type { Waveform } from '../judge/result.js';

export interface Signal {
  nameOf(mask: number): string;
}

export interface Occurrence {
  value: number;
  /** The range that the true value lies in. Either end may be infinite. */
  low: number;
  high: number;
  fromTicks: number;
  toTicks: number;
  signal: Signal;
  mask: number;
  /** What the number alone does not say. */
  note?: string;
  /** Filled in by the recorder while the edges around it are still at hand. */
  scene?: { frame?: number; line?: number; waveform?: Waveform };
}

/** Inclusive. */
export interface Bounds {
  floor: number;
  ceiling: number;
}

export const UNBOUNDED: Bounds = { floor: -Infinity, ceiling: Infinity };

export const INSIDE = 0;
export const DOUBTFUL = 1;
export const OUTSIDE = 2;

/** About 0.02 % wide. */
const BINS_PER_E_FOLD = 4096;

interface Bin {
  count: number;
  lowest: Occurrence;
  highest: Occurrence;
}

export class Tally {
  count = 0;
  sum = 0;
  min = Infinity;
  max = -Infinity;
  violations = 0;
  /** The bits of a bus that took part in a violation. */
  violatingMask = 0;
  worst?: Occurrence;
  worstStanding = INSIDE;
  worstMargin = Infinity;
  /** The bounds that the worst occurrence was held to. */
  worstBounds = UNBOUNDED;
  private floor = -Infinity;
  private ceiling = Infinity;
  private bins?: Map<number, Bin>;
  private extremes: Occurrence[] = [];

  /**
   * Without bounds (they depend on another measurement), occurrences are binned until `settle` gives them.
   * With `ticksPerSecond`, spans are counted as frequencies.
   */
  constructor(
    bounds: Bounds | undefined,
    private readonly ticksPerSecond = 0,
  ) {
    if (!bounds) this.bins = new Map();
    this.setBounds(bounds ?? { floor: Infinity, ceiling: -Infinity });
  }

  setBounds({ floor, ceiling }: Bounds): void {
    this.floor = floor;
    this.ceiling = ceiling;
  }

  /** The occurrences that may end up in the report. */
  get notable(): Occurrence[] {
    return this.worst ? [this.worst] : this.extremes;
  }

  /** The hot path: small enough to be inlined, and most calls end in its first branch. */
  add(value: number, error: number, fromTicks: number, toTicks: number, signal: Signal, mask: number): void {
    if (value >= this.min && value <= this.max && value - error >= this.floor && value + error <= this.ceiling) {
      this.count++;
      this.sum += value;
    } else this.addRange(value, value - error, value + error, fromTicks, toTicks, signal, mask);
  }

  /** A time between two edges, which the rule may want as a frequency. */
  addSpan(ticks: number, error: number, fromTicks: number, toTicks: number, signal: Signal): void {
    const rate = this.ticksPerSecond;
    if (rate === 0) this.add(ticks, error, fromTicks, toTicks, signal, 1);
    else
      this.addRange(
        rate / ticks,
        rate / (ticks + error),
        rate / Math.max(0, ticks - error),
        fromTicks,
        toTicks,
        signal,
        1,
      );
  }

  isSpanOutside(ticks: number, error: number): boolean {
    const rate = this.ticksPerSecond;
    if (this.bins) return false;
    if (rate === 0) return this.standing(ticks - error, ticks + error) === OUTSIDE;
    return this.standing(rate / (ticks + error), rate / Math.max(0, ticks - error)) === OUTSIDE;
  }

  /** `span` as this tally counts it. */
  convertSpan(span: Occurrence): Occurrence {
    const rate = this.ticksPerSecond;
    return rate === 0
      ? span
      : { ...span, value: rate / span.value, low: rate / span.high, high: rate / Math.max(0, span.low) };
  }

  addRange(
    value: number,
    low: number,
    high: number,
    fromTicks: number,
    toTicks: number,
    signal: Signal,
    mask: number,
  ): void {
    const standing = this.standing(low, high);
    const margin = Math.min(value - this.floor, this.ceiling - value);
    if (this.bins || this.isWorst(standing, margin))
      this.record({ value, low, high, fromTicks, toTicks, signal, mask });
    else this.countIn(value, standing, mask, 1);
  }

  /** `weight` is how many occurrences this one stands for. */
  record(occurrence: Occurrence, weight = 1): void {
    const { value, low, high, mask } = occurrence;
    if (this.bins) {
      this.bin(this.bins, occurrence, weight);
      this.countIn(value, INSIDE, mask, weight);
      return;
    }
    const standing = this.standing(low, high);
    const margin = Math.min(value - this.floor, this.ceiling - value);
    if (this.isWorst(standing, margin)) {
      this.worst = occurrence;
      this.worstStanding = standing;
      this.worstMargin = margin;
      this.worstBounds = { floor: this.floor, ceiling: this.ceiling };
    }
    this.countIn(value, standing, mask, weight);
  }

  /** For an interval that never ended: it says something only once it is too long. */
  recordIfOutside(occurrence: Occurrence): void {
    if (this.isOutside(occurrence)) this.record(occurrence);
  }

  isOutside({ low, high }: Occurrence): boolean {
    return !this.bins && this.standing(low, high) === OUTSIDE;
  }

  standing(low: number, high: number): number {
    if (high < this.floor || low > this.ceiling) return OUTSIDE;
    return low < this.floor || high > this.ceiling ? DOUBTFUL : INSIDE;
  }

  /** Holds the binned occurrences to the bounds. The extremes are exact; the count of violations is good to a bin. */
  settle(bounds: Bounds): void {
    const { bins, count, sum } = this;
    if (!bins) return;
    this.bins = undefined;
    this.setBounds(bounds);
    for (const bin of bins.values()) {
      this.record(bin.lowest);
      if (bin.count > 1) this.record(bin.highest, bin.count - 1);
    }
    Object.assign(this, { count, sum });
  }

  private isWorst(standing: number, margin: number): boolean {
    return (
      standing > this.worstStanding || (standing === this.worstStanding && margin < this.worstMargin) || !this.worst
    );
  }

  private countIn(value: number, standing: number, mask: number, weight: number): void {
    this.count += weight;
    this.sum += value * weight;
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
    if (standing !== OUTSIDE) return;
    this.violations += weight;
    this.violatingMask |= mask;
  }

  private bin(bins: Map<number, Bin>, occurrence: Occurrence, weight: number): void {
    const { value, low, high } = occurrence;
    const key = Math.round(Math.log(Math.abs(value) + 1e-9) * BINS_PER_E_FOLD) * 2 + (value < 0 ? 1 : 0);
    const bin = bins.get(key) ?? { count: 0, lowest: occurrence, highest: occurrence };
    if (bin.count === 0) bins.set(key, bin);
    bin.count += weight;
    if (low < bin.lowest.low) bin.lowest = occurrence;
    if (high > bin.highest.high) bin.highest = occurrence;
    if (value < this.min) this.extremes[0] = occurrence;
    if (value > this.max) this.extremes[1] = occurrence;
  }
}
