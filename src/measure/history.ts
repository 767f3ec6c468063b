/** A pin's recent past, for placing and drawing an occurrence after its block has gone. */
import type { Trace } from '../judge/result.js';
import { indexAfter, type Track } from '../signals/track.js';

/** Enough to reach back a few frames on a line sync, which is how late a frame's counts can be settled. */
const KEPT_CHANGES = 4096;
const MOST_DRAWN_CHANGES = 400;

/** A track's current changes, with the latest ones from before them. */
export class History {
  private ticks: Float64Array = new Float64Array(0);
  private level: Int32Array = new Int32Array(0);
  private unknown: Int32Array = new Int32Array(0);
  private droppedCount = 0;
  private hasCurrent = false;

  /** Pulses are counted in `edges`, and drawn from `changes`, which has x and z too. */
  constructor(
    private readonly track: Track,
    private readonly list: 'edges' | 'changes',
  ) {}

  /** Copying a whole block costs time, so it is joined on only when something looks at it. */
  private join(from: number): void {
    const { count, ticks, level, unknown } = this.track[this.list];
    if (this.hasCurrent || count === 0) return;
    const joined = <List extends Float64Array | Int32Array>(old: List, added: List, all: List): List => {
      all.set(from > 0 ? [] : old);
      all.set(added.subarray(from, count), all.length - (count - from));
      return all;
    };
    const length = count - from + (from > 0 ? 0 : this.ticks.length);
    if (from > 0) this.droppedCount += this.ticks.length + from;
    this.ticks = joined(this.ticks, ticks, new Float64Array(length));
    this.level = joined(this.level, level, new Int32Array(length));
    this.unknown = joined(this.unknown, unknown, new Int32Array(length));
    this.hasCurrent = true;
  }

  startBlock(): void {
    this.hasCurrent = false;
  }

  endBlock(): void {
    this.join(Math.max(0, this.track[this.list].count - KEPT_CHANGES));
    const excess = Math.max(0, this.ticks.length - KEPT_CHANGES);
    this.droppedCount += excess;
    [this.ticks, this.level, this.unknown] = [
      this.ticks.subarray(excess),
      this.level.subarray(excess),
      this.unknown.subarray(excess),
    ];
  }

  /** How many pulses had started by then, or undefined if that lies too far back. */
  pulsesUntil(ticks: number): { count: number; lastTicks: number } | undefined {
    this.join(0);
    const passed = indexAfter(this.ticks, this.ticks.length, ticks);
    if (passed === 0 && this.droppedCount > 0) return undefined;
    const isInPulse = this.level[passed - 1] === this.track.pin.activeLevel;
    const count = (this.droppedCount + passed + (isInPulse ? 1 : 0)) >> 1;
    return { count, lastTicks: this.ticks[passed - (isInPulse ? 1 : 2)] ?? -Infinity };
  }

  /** The time that the last few changes before `ticks` took. */
  paceAt(ticks: number, changes: number): number {
    this.join(0);
    const last = indexAfter(this.ticks, this.ticks.length, ticks) - 1;
    return last > changes ? this.ticks[last] - this.ticks[last - changes] : 0;
  }

  trace(mask: number, fromTicks: number, toTicks: number, ticksPerSecond: number): Trace {
    this.join(0);
    const bit = this.track.pin.bits ? mask & -mask : 1;
    const levelAt = (index: number): 0 | 1 | 'x' => (this.unknown[index] & bit ? 'x' : this.level[index] & bit ? 1 : 0);
    const first = indexAfter(this.ticks, this.ticks.length, fromTicks);
    const levels: Trace['levels'] = [
      [fromTicks / ticksPerSecond, first > 0 ? levelAt(first - 1) : this.droppedCount > 0 ? 'busy' : 'x'],
    ];
    for (let index = first; index < this.ticks.length && this.ticks[index] <= toTicks; index++) {
      if (levelAt(index) !== levels[levels.length - 1][1])
        levels.push([this.ticks[index] / ticksPerSecond, levelAt(index)]);
      if (levels.length > MOST_DRAWN_CHANGES) {
        levels.length = levels[0][1] === 'busy' ? 1 : 2;
        levels[levels.length - 1][1] = 'busy';
        break;
      }
    }
    return { signal: this.track.nameOf(bit), levels };
  }
}
