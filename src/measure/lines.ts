/** Divides the video into lines and counts the clocks in each part of one. */
import { edgeAt, type Track } from '../signals/track.js';
import type { HorizontalPart } from '../spec/model.js';
import { EDGES_OF_A_RUNNING_PIN } from './activity.js';
import { type Bench, isKnownAt, type Meter } from './bench.js';
import { countBetween, type EdgeCounter, type Position, sumOf, unlocated } from './counter.js';
import { delayToClock } from './delays.js';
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

type Parts = [HorizontalPart, Occurrence][];

/** An enable that runs into the next line makes the front porch negative. One still active counts up to `now`. */
function enableParts({ start, syncEnd = start, pulses }: Line, end: Position, now: Position, enable: Track): Parts {
  const lead = countBetween(start, pulses[0].start, enable);
  const front = countBetween(pulses[pulses.length - 1].end ?? now, end, enable);
  const parts: Parts = [
    ['back-porch', countBetween(syncEnd, pulses[0].start, enable)],
    ['sync+back-porch', lead],
    ['front-porch', front],
    ['blanking', sumOf(lead, front)],
  ];
  for (const pulse of pulses) parts.push(['active', countBetween(pulse.start, pulse.end ?? now, enable)]);
  return parts;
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
  /** A line whose enable outlasted the next sync pulse, with its end and that pulse's. */
  private overrun?: { line: Line; end: Position; syncEnd: Position };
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

  finish(endTicks: number): void {
    this.checkForMissingSync();
    if (this.overrun) this.endOverrun(this.overrun.syncEnd);
    const last = this.line?.syncEnd ? this.line : this.endedLine;
    if (this.tracks.lineSync) {
      if (last) this.frames?.finishAt(last.start);
      return;
    }
    // Without a line sync, only the clock running on shows that the last enable pulse was not cut by a stop.
    const { end } = last?.pulses[0] ?? {};
    if (end && this.counter && this.counter.total > end.count + 1) this.commitLonePulse(endTicks);
  }

  private take(track: Track, position: Position): void {
    const isLeading = position.level === track.pin.activeLevel;
    if (track === this.tracks.lineSync) {
      this.checkForMissingSync();
      this.frames?.noteLineSyncEdge();
      if (isLeading) this.startLine(position);
      else this.endSync(position, track);
      return;
    }
    if (isKnownAt(this.bench, this.tracks.lineSync, position.ticks)) {
      this.strays.count++;
      this.strays.first ??= position;
      this.strays.last = position;
    }
    if (track === this.tracks.frameSync) this.frames?.addSyncEdge(position);
    else if (isLeading) this.startPulse(position);
    else this.endPulse(position);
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

  private endPulse(end: Position): void {
    const { pulse } = this;
    this.isEnabled = false;
    this.endOverrun(end);
    if (!pulse) return;
    pulse.end = end;
    if (this.tracks.lineSync) return;
    // Without a line sync, a pulse is known to be whole only when the next one has come.
    this.commitLonePulse(end.ticks);
    this.endedLine = { start: pulse.start, pulses: [pulse] };
  }

  private commitLonePulse(nowTicks: number): void {
    const { start, end } = this.endedLine?.pulses[0] ?? {};
    const { enable } = this.tracks;
    if (start && end && enable) this.commit(start, nowTicks, [['active', countBetween(start, end, enable)]]);
  }

  private endSync(syncEnd: Position, sync: Track): void {
    const { line, endedLine } = this;
    if (!line) return;
    line.syncEnd = syncEnd;
    this.commit(line.start, syncEnd.ticks, [['sync', countBetween(line.start, syncEnd, sync)]]);
    if (!endedLine) return;
    const { pulses } = endedLine;
    const { enable } = this.tracks;
    const hasEnable = isKnownAt(this.bench, enable, endedLine.start.ticks);
    const wasEnabledThroughout =
      hasEnable && this.isEnabled && (this.pulse?.start.ticks ?? -Infinity) < endedLine.start.ticks;
    if (pulses.length === 0 && wasEnabledThroughout) pulses.push({ start: endedLine.start, end: line.start });
    this.commit(endedLine.start, syncEnd.ticks, this.syncParts(endedLine.start, line.start, sync));
    this.frames?.addLine(endedLine.start, line.start, pulses.length > 0);
    this.endOverrun(syncEnd);
    if (!enable || !hasEnable || pulses.length === 0) return;
    if (pulses[pulses.length - 1].end)
      this.commit(endedLine.start, syncEnd.ticks, enableParts(endedLine, line.start, syncEnd, enable));
    else this.overrun = { line: endedLine, end: line.start, syncEnd };
  }

  private endOverrun(now: Position): void {
    const { overrun } = this;
    const { enable } = this.tracks;
    if (!overrun || !enable) return;
    this.commit(overrun.line.start, now.ticks, enableParts(overrun.line, overrun.end, now, enable));
    this.overrun = undefined;
  }

  private commit(from: Position, toTicks: number, parts: Parts): void {
    if (!isKnownAt(this.bench, this.counter?.track, from.ticks)) return;
    this.bench.stops.unlessStopped(from.ticks, toTicks, () => {
      for (const [part, occurrence] of parts) this.axis.record(part, occurrence);
    });
  }

  private syncParts(start: Position, end: Position, sync: Track): Parts {
    const parts: Parts = [['total', countBetween(start, end, sync)]];
    const delay = this.axis.wants('sync-to-clock') && delayToClock(start, end, sync);
    return delay ? [...parts, ['sync-to-clock', delay]] : parts;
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
