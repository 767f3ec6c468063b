/** Notes where each rule's worst occurrence lies and what the pins did around it, before the edges are gone. */
import type { Trace, Waveform } from '../judge/result.js';
import { indexAfter, type Track } from '../signals/track.js';
import { type Bench, trackOf } from './bench.js';
import type { Occurrence, Tally } from './tally.js';

/** Enough to reach back a few frames on a line sync, which is how late a frame's counts can be settled. */
const KEPT_CHANGES = 4096;
const MOST_DRAWN_CHANGES = 400;

/** A track's current changes, with the latest ones from before them. */
class History {
  private ticks: Float64Array = new Float64Array(0);
  private level: Int32Array = new Int32Array(0);
  private unknown: Int32Array = new Int32Array(0);
  private droppedCount = 0;
  private hasCurrent = false;

  constructor(readonly track: Track) {}

  /** Copying a whole block costs time, so it is joined on only when something looks at it. */
  private join(from: number): void {
    const { count, ticks, level, unknown } = this.track.changes;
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

  endBlock(): void {
    this.join(Math.max(0, this.track.changes.count - KEPT_CHANGES));
    const excess = Math.max(0, this.ticks.length - KEPT_CHANGES);
    this.droppedCount += excess;
    [this.ticks, this.level, this.unknown] = [
      this.ticks.subarray(excess),
      this.level.subarray(excess),
      this.unknown.subarray(excess),
    ];
    this.hasCurrent = false;
  }

  /** How many pulses had started by then, or undefined if that lies too far back. */
  pulsesUntil(ticks: number): { count: number; lastTicks: number } | undefined {
    this.join(0);
    const passed = indexAfter(this.ticks, this.ticks.length, ticks);
    if (passed === 0 && this.droppedCount > 0) return undefined;
    const isInPulse = this.level[passed - 1] === this.track.pin.activeLevel;
    const edges = Math.max(0, this.droppedCount + passed - 1);
    const count = (edges + (isInPulse ? 1 : 0)) >> 1;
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

/** What to draw for one rule. */
export interface Subject {
  tally: Tally;
  pins: string[];
  /** The least time to show on either side, or the pin whose pace sets it. */
  padTicks: number;
  pacePin?: string;
}

export class Recorder {
  private readonly histories = new Map<string, History>();

  constructor(
    private readonly bench: Bench,
    private readonly subjects: Subject[],
  ) {
    for (const [name, track] of bench.tracks) this.histories.set(name, new History(track));
  }

  /** An occurrence near the block's end waits for the next block, unless this is the last. */
  record(untilTicks: number, isLast: boolean): void {
    for (const subject of this.subjects) {
      for (const occurrence of subject.tally.notable.filter(({ scene }) => !scene)) {
        const { fromTicks, toTicks } = occurrence;
        const pace = this.histories.get(subject.pacePin ?? '')?.paceAt(toTicks, 6) ?? 0;
        const pad = Math.max(Math.abs(toTicks - fromTicks) * 0.4, subject.padTicks, pace, 1);
        const [start, end] = [Math.min(fromTicks, toTicks) - pad, Math.max(fromTicks, toTicks) + pad];
        if (end > untilTicks && !isLast) continue;
        const waveform = this.draw(
          subject,
          occurrence,
          Math.max(start, this.bench.startTicks),
          Math.min(end, untilTicks),
        );
        occurrence.scene = { ...this.locate(Math.min(fromTicks, toTicks)), waveform };
      }
    }
  }

  endBlock(): void {
    for (const history of this.histories.values()) history.endBlock();
  }

  private locate(ticks: number): { frame?: number; line?: number } {
    const { video } = this.bench.spec;
    const [frames, lines] = [video?.frameSync, video?.lineSync].map((pin) => this.histories.get(pin ?? ''));
    const frame = frames?.pulsesUntil(ticks);
    if (!frame) return {};
    if (frame.count === 0) return { frame: 0 };
    // A frame sync's edge belongs to the nearest line start.
    const halfLineTicks = (lines?.paceAt(ticks, 2) ?? 0) / 2;
    const [before, now] = [lines?.pulsesUntil(frame.lastTicks + halfLineTicks), lines?.pulsesUntil(ticks)];
    return { frame: frame.count, line: before && now?.count ? Math.max(0, now.count - before.count) : undefined };
  }

  private draw(
    { pins }: Subject,
    { signal, mask }: Occurrence,
    fromTicks: number,
    toTicks: number,
  ): Waveform | undefined {
    const { ticksPerSecond } = this.bench;
    const traces = pins.flatMap((pin) => {
      const isOtherBus = trackOf(this.bench, pin)?.pin.bits && trackOf(this.bench, pin) !== signal;
      return isOtherBus ? [] : (this.histories.get(pin)?.trace(mask, fromTicks, toTicks, ticksPerSecond) ?? []);
    });
    const isDrawable = traces.length > 0 && toTicks > fromTicks;
    return isDrawable ? { start: fromTicks / ticksPerSecond, end: toTicks / ticksPerSecond, traces } : undefined;
  }
}
