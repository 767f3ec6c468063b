/**
 * Setup and hold of a pin or bus against a free-running clock. This runs for every clock cycle, so its state is
 * plain numbers, and it walks the signal's changes, leaping over clock edges that have nothing to latch.
 */
import { emptyEdges, firstEdgeTo, indexAfter, type Track } from '../signals/track.js';
import { isOrderOpen, type Meter } from './bench.js';
import { OUTSIDE, type Tally } from './tally.js';

export interface LatchTallies {
  setup: Tally[];
  hold: Tally[];
  /** Where x or z at a latching edge goes, if not to `setup`. */
  unknown?: Tally[];
}

const NO_EDGES = emptyEdges();
/** Further than this, a binary search beats stepping through the clock's edges. */
const LEAP_EDGES = 16;

/** The latest change of a signal and the latest edge that latched it, and what they mean for setup and hold. */
export class Latch {
  /** The bits of the latest change that no edge has latched yet. */
  pendingMask = 0;
  unknownMask = 0;
  private changeTicks = 0;
  private changeEnd = 0;
  private changeSlack = 0;
  private latchTicks = -Infinity;
  private latchEnd = 0;
  private latchSlack = 0;
  /** A change that begins before this is the worst so far for the latest edge's hold. */
  private holdUntil = -Infinity;
  private notedMask = 0;
  private note = '';

  constructor(
    private readonly signal: Track,
    private readonly tallies: LatchTallies,
    private readonly roundingTicks: number,
  ) {}

  change(ticks: number, begin: number, end: number, slack: number, mask: number): void {
    if (begin < this.holdUntil) {
      const error = slack + this.latchSlack;
      this.add(this.tallies.hold, begin - this.latchEnd, error, this.latchEnd, begin, mask, ticks - this.latchTicks);
      this.holdUntil = begin;
    }
    if (this.pendingMask !== 0 && end < this.changeEnd) return;
    this.pendingMask = this.pendingMask !== 0 && end === this.changeEnd ? this.pendingMask | mask : mask;
    this.changeTicks = ticks;
    this.changeEnd = end;
    this.changeSlack = slack;
  }

  /** Changes at the very time of the edge must have been given before. */
  latch(ticks: number, begin: number, end: number, slack: number): void {
    const mask = this.pendingMask;
    this.latchTicks = ticks;
    this.latchEnd = end;
    this.latchSlack = slack;
    this.holdUntil = Infinity;
    this.pendingMask = 0;
    if (this.unknownMask !== 0) this.addUnknown(ticks);
    else if (mask !== 0) {
      const { changeEnd } = this;
      const error = slack + this.changeSlack;
      this.add(this.tallies.setup, begin - changeEnd, error, changeEnd, begin, mask, ticks - this.changeTicks);
      if (ticks !== this.changeTicks) return;
      this.add(this.tallies.hold, begin - changeEnd, error, changeEnd, begin, mask, 0);
      this.holdUntil = -Infinity;
    }
  }

  private add(
    tallies: Tally[],
    value: number,
    error: number,
    from: number,
    to: number,
    mask: number,
    distance: number,
  ): void {
    if (distance < error && isOrderOpen(distance, error, this.roundingTicks)) {
      this.addEitherSide(tallies, value, error, from, to, mask);
    } else
      for (let index = 0; index < tallies.length; index++)
        tallies[index].add(value, error, from, to, this.signal, mask);
  }

  /** The change may lie on the edge's other side. That is no excuse only if it would break a rule there too. */
  private addEitherSide(tallies: Tally[], value: number, error: number, from: number, to: number, mask: number): void {
    const others = tallies === this.tallies.setup ? this.tallies.hold : this.tallies.setup;
    let high = Infinity;
    for (const other of others) if (other.standing(-error, error) === OUTSIDE) high = value + error;
    for (const tally of tallies) tally.addRange(value, value - error, high, from, to, this.signal, mask);
  }

  private addUnknown(ticks: number): void {
    const { signal, unknownMask: mask } = this;
    if (mask !== this.notedMask) this.note = `${signal.nameOf(mask)} is x or z at a latching edge`;
    this.notedMask = mask;
    for (const tally of this.tallies.unknown ?? this.tallies.setup)
      tally.addRange(0, 0, 0, ticks, ticks, signal, mask, this.note);
  }
}

export class LatchMeter implements Meter {
  private readonly latch: Latch;
  private nextClock = 0;
  private nextGate = 0;
  private isGateOpen: boolean;

  /** With a `gate`, only edges at which it is active latch. */
  constructor(
    private readonly signal: Track,
    private readonly clock: Track,
    private readonly gate: Track | undefined,
    tallies: LatchTallies,
    roundingTicks: number,
  ) {
    this.latch = new Latch(signal, tallies, roundingTicks);
    this.isGateOpen = gate === undefined;
  }

  feed(): void {
    const { latch } = this;
    const { count, ticks, begin, end, slack, mask, unknown } = this.signal.changes;
    this.nextClock = firstEdgeTo(this.clock.edges, this.clock.pin.latchLevel ?? 1);
    this.nextGate = 0;
    for (let index = 0; index < count; index++) {
      this.runClockUntil(ticks[index]);
      latch.unknownMask = unknown[index];
      if (mask[index] !== 0) latch.change(ticks[index], begin[index], end[index], slack[index], mask[index]);
    }
    this.runClockUntil(Infinity);
    this.runGateUntil(Infinity);
  }

  private runClockUntil(beforeTicks: number): void {
    const { latch, gate } = this;
    const { count, ticks, begin, end, slack } = this.clock.edges;
    const gateChanges = gate ? gate.changes : NO_EDGES;
    let index = this.nextClock;
    for (; index < count && ticks[index] < beforeTicks; index += 2) {
      const gateTicks = this.nextGate < gateChanges.count ? gateChanges.ticks[this.nextGate] : Infinity;
      if (gateTicks <= ticks[index]) {
        // At the very time that the gate changes, either of its levels may be the one that counts.
        const wasOpen = this.runGateUntil(ticks[index]);
        if (wasOpen || this.isGateOpen) latch.latch(ticks[index], begin[index], end[index], slack[index]);
        continue;
      }
      if (this.isGateOpen) latch.latch(ticks[index], begin[index], end[index], slack[index]);
      const quietUntil = Math.min(beforeTicks, gateTicks);
      if (index + LEAP_EDGES < count && ticks[index + LEAP_EDGES] < quietUntil && latch.unknownMask === 0) {
        index += (indexAfter(ticks, count, quietUntil, index) - index - 6) & ~1;
      }
    }
    this.nextClock = index;
  }

  /** Returns whether the gate was open just before, if it changes at this very time. */
  private runGateUntil(untilTicks: number): boolean {
    const { gate } = this;
    let wasOpen = false;
    for (; gate && this.nextGate < gate.changes.count; this.nextGate++) {
      const { ticks, level, unknown } = gate.changes;
      if (ticks[this.nextGate] > untilTicks) break;
      wasOpen = this.isGateOpen && ticks[this.nextGate] === untilTicks;
      this.isGateOpen = level[this.nextGate] === gate.pin.activeLevel && unknown[this.nextGate] === 0;
    }
    return wasOpen;
  }
}
