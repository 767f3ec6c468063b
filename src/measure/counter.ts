/** Counts a clock's latching edges (or a sync's leading ones), so that other edges can be placed among them. */
import { type Edge, firstEdgeTo, indexAfter, type Track } from '../signals/track.js';
import { isOrderOpen, type Meter } from './bench.js';
import type { Occurrence, Signal } from './tally.js';

/** An edge, and how many counted edges came before it. */
export interface Position extends Edge {
  count: number;
  /** 1 where a counted edge is so close that the true count may be one fewer, or one more. */
  fewer: number;
  more: number;
  /** The next counted edge, if this block has it. */
  next?: { ticks: number; slack: number };
}

export class EdgeCounter implements Meter {
  private readonly level: number;
  /** Before this block, and up to its end. */
  private countBefore = 0;
  total = 0;

  constructor(
    readonly track: Track,
    private readonly roundingTicks: number,
  ) {
    this.level = track.pin.latchLevel ?? track.pin.activeLevel;
  }

  /** Must come before the meters that ask for positions. */
  feed(): void {
    const { edges } = this.track;
    this.countBefore = this.total;
    this.total += (edges.count - firstEdgeTo(edges, this.level) + 1) >> 1;
  }

  /** A counted edge at the very time of the change latches the old level, so it counts as before. */
  locate(edge: Edge): Position {
    const { edges } = this.track;
    const first = firstEdgeTo(edges, this.level);
    const passed = (indexAfter(edges.ticks, edges.count, edge.ticks) - first + 1) >> 1;
    const after = first + 2 * passed;
    const isClose = (index: number): number =>
      index >= 0 &&
      index < edges.count &&
      isOrderOpen(edges.ticks[index] - edge.ticks, edges.slack[index] + edge.slack, this.roundingTicks)
        ? 1
        : 0;
    const { ticks, begin, end, slack, level } = edge;
    const next = after < edges.count ? { ticks: edges.ticks[after], slack: edges.slack[after] } : undefined;
    const count = this.countBefore + passed;
    return { ticks, begin, end, slack, level, count, fewer: isClose(after - 2), more: isClose(after), next };
  }
}

/** For an edge on a bus whose clock was not captured. */
export function unlocated(edge: Edge): Position {
  return { ...edge, count: 0, fewer: 0, more: 0 };
}

export function countBetween(from: Position, to: Position, signal: Signal): Occurrence {
  const value = to.count - from.count;
  return {
    value,
    low: value - to.fewer - from.more,
    high: value + to.more + from.fewer,
    fromTicks: from.ticks,
    toTicks: to.ticks,
    signal,
    mask: 1,
  };
}

/** Two counts together, placed where the first is. */
export function sumOf(first: Occurrence, second: Occurrence): Occurrence {
  return { ...first, value: first.value + second.value, low: first.low + second.low, high: first.high + second.high };
}
