/** Divides the video into lines and counts the clocks in each part of one. */
import { edgeAt, type Track } from '../signals/track.js';
import type { HorizontalPart } from '../spec/model.js';
import { EDGES_OF_A_RUNNING_PIN } from './activity.js';
import type { Bench, Meter } from './bench.js';
import { countBetween, type EdgeCounter, type Position, sumOf, unlocated } from './counter.js';
import type { FrameMeter } from './frames.js';
import type { RasterAxis } from './raster.js';
import type { Occurrence } from './tally.js';

/** Beyond this, more enable pulses in one line say nothing new. */
const MOST_PULSES_IN_A_LINE = 8;

interface EnablePulse {
  start: Position;
  end?: Position;
}

interface Line {
  start: Position;
  syncEnd?: Position;
  pulses: EnablePulse[];
}

export interface VideoTracks {
  lineSync?: Track;
  frameSync?: Track;
  enable?: Track;
}

export class LineMeter implements Meter {
  private line?: Line;
  /** It counts once the sync pulse that ends it is whole: a sync that drops and stays low has only lost power. */
  private endedLine?: Line;
  private pulse?: EnablePulse;
  private isEnabled?: boolean;
  /** The other pins' edges since the line sync's last one. */
  private strays: { count: number; first?: Position; last?: Position } = { count: 0 };

  constructor(
    private readonly bench: Bench,
    private readonly tracks: VideoTracks,
    private readonly counter: EdgeCounter | undefined,
    private readonly axis: RasterAxis<HorizontalPart>,
    private readonly frames: FrameMeter | undefined,
  ) {}

  feed(): void {
    const { lineSync, frameSync, enable } = this.tracks;
    if (enable && enable.firstLevel >= 0) this.isEnabled ??= enable.firstLevel === enable.pin.activeLevel;
    const tracks = [enable, lineSync, frameSync].filter((track) => track !== undefined);
    const next = tracks.map(() => 0);
    for (;;) {
      // Among edges at one time, an enable's end belongs to the old line and its start to the new one.
      let [earliest, time] = [-1, Infinity];
      for (let index = 0; index < tracks.length; index++) {
        const { edges } = tracks[index];
        if (next[index] === edges.count) continue;
        const ticks = edges.ticks[next[index]];
        if (ticks < time || (ticks === time && tracks[earliest] === enable && !this.isEnabled))
          [earliest, time] = [index, ticks];
      }
      if (earliest < 0) return;
      const track = tracks[earliest];
      const edge = edgeAt(track.edges, next[earliest]++);
      this.take(track, this.counter ? this.counter.locate(edge) : unlocated(edge));
    }
  }

  finish(): void {
    this.checkForMissingSync();
    if (this.line) this.frames?.finishAt(this.line.start);
  }

  private take(track: Track, position: Position): void {
    const isLeading = position.level === track.pin.activeLevel;
    if (track === this.tracks.lineSync) {
      this.checkForMissingSync();
      if (isLeading) this.startLine(position);
      else this.endSync(position, track);
      return;
    }
    this.strays.count++;
    this.strays.first ??= position;
    this.strays.last = position;
    if (track === this.tracks.frameSync) this.frames?.addSyncEdge(position);
    else if (isLeading) this.startPulse(position);
    else this.endPulse(position, track);
  }

  private startLine(start: Position): void {
    this.endedLine = this.line;
    this.line = { start, pulses: [] };
  }

  private startPulse(start: Position): void {
    this.isEnabled = true;
    this.pulse = { start };
    const pulses = this.line?.pulses ?? [];
    pulses[Math.min(pulses.length, MOST_PULSES_IN_A_LINE)] = this.pulse;
  }

  private endPulse(end: Position, enable: Track): void {
    const { pulse } = this;
    this.isEnabled = false;
    if (!pulse) return;
    pulse.end = end;
    if (this.tracks.lineSync || !this.counter) return;
    // Without a line sync, a pulse is known to be whole only when the next one has come.
    const previous = this.endedLine?.pulses[0];
    this.endedLine = { start: pulse.start, pulses: [pulse] };
    if (!previous?.end) return;
    const occurrence = countBetween(previous.start, previous.end, enable);
    this.bench.stops.unlessStopped(previous.start.ticks, end.ticks, () => this.axis.record('active', occurrence));
  }

  private endSync(syncEnd: Position, sync: Track): void {
    const { line, endedLine } = this;
    if (!line) return;
    line.syncEnd = syncEnd;
    const parts: [HorizontalPart, Occurrence][] = [['sync', countBetween(line.start, syncEnd, sync)]];
    if (this.counter) this.commit(line.start, syncEnd, parts);
    if (!endedLine) return;
    const { pulses } = endedLine;
    const wasEnabledThroughout = this.isEnabled && (this.pulse?.start.ticks ?? -Infinity) < endedLine.start.ticks;
    if (pulses.length === 0 && wasEnabledThroughout) pulses.push({ start: endedLine.start, end: line.start });
    if (this.counter) this.commit(endedLine.start, syncEnd, this.partsOf(endedLine, line.start, syncEnd, sync));
    this.frames?.addLine(endedLine.start, line.start, pulses.length > 0);
  }

  private commit(from: Position, to: Position, parts: [HorizontalPart, Occurrence][]): void {
    this.bench.stops.unlessStopped(from.ticks, to.ticks, () => {
      for (const [part, occurrence] of parts) this.axis.record(part, occurrence);
    });
  }

  /** An enable that is still active at `now` has run into the next line, which makes the front porch negative. */
  private partsOf(line: Line, end: Position, now: Position, sync: Track): [HorizontalPart, Occurrence][] {
    const { start, syncEnd = start, pulses } = line;
    const { enable } = this.tracks;
    const parts: [HorizontalPart, Occurrence][] = [['total', countBetween(start, end, sync)]];
    const delay = this.axis.wants('sync-to-clock') && delayToClock(start, end, sync);
    if (delay) parts.push(['sync-to-clock', delay]);
    if (!enable || pulses.length === 0) return parts;
    const lead = countBetween(start, pulses[0].start, enable);
    const front = countBetween(pulses[pulses.length - 1].end ?? now, end, enable);
    parts.push(['back-porch', countBetween(syncEnd, pulses[0].start, enable)], ['sync+back-porch', lead]);
    parts.push(['front-porch', front], ['blanking', sumOf(lead, front)]);
    for (const pulse of pulses) parts.push(['active', countBetween(pulse.start, pulse.end ?? now, enable)]);
    return parts;
  }

  /** Other pins that run on while the line sync rests make one overlong line. */
  private checkForMissingSync(): void {
    const { count, first, last } = this.strays;
    const { lineSync } = this.tracks;
    if (count === 0) return;
    this.strays = { count: 0 };
    if (count < EDGES_OF_A_RUNNING_PIN || !first || !last || !lineSync || !this.counter) return;
    const note = `${lineSync.pin.name} has no edge while the other pins run`;
    const occurrence = { ...countBetween(first, last, lineSync), high: Infinity, note };
    this.bench.stops.unlessStopped(first.ticks, last.ticks, () => this.axis.recordUnended('total', occurrence, true));
  }
}

/** From the line's start to the next latching edge, in the line's mean clock periods. */
function delayToClock(start: Position, end: Position, sync: Track): Occurrence | undefined {
  const { next } = start;
  const clocks = end.count - start.count;
  if (!next || clocks === 0) return undefined;
  const period = (end.ticks - start.ticks) / clocks;
  const value = (next.ticks - start.ticks) / period;
  const error = (next.slack + start.slack) / period;
  // The next edge of a clock that keeps running is never more than its own cycle away, whatever its jitter.
  const most = value - error <= 1.05 ? 1 : Infinity;
  const [low, high] = [Math.min(most, value - error), Math.min(most, value + error)];
  return {
    value: Math.min(most, value),
    low,
    high,
    fromTicks: start.ticks,
    toTicks: next.ticks,
    signal: sync,
    mask: 1,
  };
}
