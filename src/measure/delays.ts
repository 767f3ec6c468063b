/** Times from an edge of one pin to an edge of another. */
import { type Edge, edgeAt, indexAfter, type Track } from '../signals/track.js';
import { type Bench, isOrderOpen, type Meter } from './bench.js';
import { countBetween, type EdgeCounter, type Position, unlocated } from './counter.js';
import { spanBetween } from './pulses.js';
import type { Occurrence, Tally } from './tally.js';

interface End {
  track: Track;
  level: number;
}

/** From an edge to the next edge of the other pin, in time or in counted edges. */
export class DelayMeter implements Meter {
  private start?: Position;

  constructor(
    private readonly bench: Bench,
    private readonly from: End,
    private readonly to: End,
    private readonly tally: Tally,
    private readonly counter?: EdgeCounter,
  ) {}

  feed(): void {
    const [starts, ends] = [this.from.track.edges, this.to.track.edges];
    const isSamePin = starts === ends;
    let next = 0;
    const takeStartsUntil = (ticks: number): void => {
      for (; next < starts.count && (isSamePin ? starts.ticks[next] < ticks : starts.ticks[next] <= ticks); next++) {
        if (starts.level[next] === this.from.level) this.start = this.locate(edgeAt(starts, next));
      }
    };
    for (let index = 0; index < ends.count; index++) {
      if (ends.level[index] !== this.to.level) continue;
      takeStartsUntil(ends.ticks[index]);
      if (this.start) this.add(this.start, this.locate(edgeAt(ends, index)));
      this.start = undefined;
    }
    takeStartsUntil(Infinity);
  }

  private locate(edge: Edge): Position {
    return this.counter ? this.counter.locate(edge) : unlocated(edge);
  }

  private add(start: Position, end: Position): void {
    const { track } = this.to;
    const occurrence = this.counter ? countBetween(start, end, track) : spanBetween(start, end, track);
    this.bench.stops.unlessStopped(start.ticks, end.ticks, () => this.tally.record(occurrence));
  }
}

/** From a pulse's start to the next latching edge (setup), or from that edge to the pulse's end (hold). */
export class PulseLatchMeter implements Meter {
  private start?: Edge;
  private latch?: Edge;
  private end?: Edge;

  constructor(
    private readonly bench: Bench,
    private readonly pulse: Track,
    private readonly clock: Track,
    private readonly side: 'setup' | 'hold',
    private readonly tally: Tally,
  ) {}

  feed(): void {
    const { edges, pin } = this.pulse;
    this.findLatch();
    for (let index = 0; index < edges.count; index++) {
      const edge = edgeAt(edges, index);
      if (edge.level === pin.activeLevel) [this.start, this.latch, this.end] = [edge, undefined, undefined];
      else this.end = edge;
      this.findLatch();
    }
  }

  private findLatch(): void {
    const { start, clock } = this;
    if (!start) return;
    const { edges } = clock;
    if (!this.latch) {
      let index = Math.max(0, indexAfter(edges.ticks, edges.count, start.ticks) - 2);
      while (index < edges.count && (edges.ticks[index] < start.ticks || edges.level[index] !== clock.pin.latchLevel))
        index++;
      if (index < edges.count) this.latch = edgeAt(edges, index);
    }
    const { latch, end } = this;
    if (!latch || !end) return;
    const occurrence = this.measure(start, latch, end);
    this.bench.stops.unlessStopped(start.ticks, Math.max(latch.ticks, end.ticks), () => this.tally.record(occurrence));
    this.start = undefined;
  }

  /** A pulse that ends before any edge has latched it gets a negative hold. */
  private measure(start: Edge, latch: Edge, end: Edge): Occurrence {
    const [from, to] = this.side === 'setup' ? [start, latch] : [latch, end];
    const span = spanBetween({ ...from, ticks: from.end }, { ...to, ticks: to.begin }, this.pulse);
    // If the pulse may have started just after this edge, the next one is the one that latches it.
    if (!isOrderOpen(latch.ticks - start.ticks, latch.slack + start.slack, this.bench.roundingTicks)) return span;
    return this.side === 'setup' ? { ...span, high: Infinity } : { ...span, low: -Infinity };
  }
}
