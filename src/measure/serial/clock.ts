/** The shape of a serial clock within one transfer: period, high and low times, and duty. */
import type { Edge, Track } from '../../signals/track.js';
import type { Direction, SerialPart } from '../../spec/model.js';
import { addDuty } from '../pulses.js';
import { INSIDE } from '../tally.js';
import type { SerialResults } from './results.js';

/** A cycle this much longer than the transfer's median is a pause, and has no duty. */
const PAUSE_FACTOR = 1.25;
const MOST_CYCLES_FOR_A_MEDIAN = 4096;

interface Span {
  part: SerialPart;
  fromTicks: number;
  toTicks: number;
  error: number;
}

interface Cycle {
  startTicks: number;
  high: number;
  period: number;
  error: number;
}

export class SerialClock {
  /** The transfer's latest latching edge, and its latest edge of either kind. */
  lastLatch?: Edge;
  lastEdge?: Edge;
  shortestPeriodTicks = Infinity;
  private latchDirection: Direction = 'write';
  private cycles: Cycle[] = [];
  /** A first word's spans wait for it to end, since a start byte can make the whole transfer a read. */
  private firstWord?: Span[];
  private lastWidths = [Infinity, Infinity];

  constructor(
    private readonly track: Track,
    private readonly results: SerialResults,
    private readonly hasStartBytes: boolean,
  ) {}

  startTransfer(): void {
    this.lastLatch = this.lastEdge = undefined;
    this.shortestPeriodTicks = Infinity;
    this.firstWord = this.hasStartBytes ? [] : undefined;
    this.lastWidths = [Infinity, Infinity];
  }

  /** `direction` is that of the bit that this edge latches or leads up to. */
  addEdge(edge: Edge, direction: Direction): void {
    const { lastEdge, lastLatch } = this;
    // The step from the last written bit to the first one read is held to the looser limits, a write's.
    const shared = lastLatch && this.latchDirection === 'read' ? direction : 'write';
    if (lastEdge) this.addWidth(lastEdge, edge, shared);
    this.lastEdge = edge;
    if (edge.level !== this.track.pin.latchLevel) return;
    if (lastLatch && lastEdge) {
      const period = edge.ticks - lastLatch.ticks;
      const error = edge.slack + lastLatch.slack;
      this.add({ part: 'period', fromTicks: lastLatch.ticks, toTicks: edge.ticks, error }, shared);
      this.shortestPeriodTicks = Math.min(this.shortestPeriodTicks, period);
      const high = edge.level === 1 ? lastEdge.ticks - lastLatch.ticks : edge.ticks - lastEdge.ticks;
      const cycle = {
        startTicks: lastLatch.ticks,
        high,
        period,
        error: Math.max(error, lastEdge.slack + lastLatch.slack),
      };
      if (this.results.talliesOf('duty', 'write').length > 0) this.cycles.push(cycle);
      if (this.cycles.length === MOST_CYCLES_FOR_A_MEDIAN) this.addDuties();
    }
    this.lastLatch = edge;
    this.latchDirection = direction;
  }

  /** A read's start byte may be sent at either speed, so it counts only where even a write would be at fault. */
  endFirstWord(direction: Direction): void {
    const spans = this.firstWord ?? [];
    this.firstWord = undefined;
    for (const span of spans) this.add(span, 'write', direction === 'read');
  }

  endTransfer(): void {
    this.endFirstWord('write');
    this.addDuties();
  }

  private addWidth(from: Edge, to: Edge, direction: Direction): void {
    const [fromTicks, toTicks, error] = [from.end, to.begin, from.slack + to.slack];
    this.add({ part: from.level === 1 ? 'high' : 'low', fromTicks, toTicks, error }, direction);
    this.add({ part: 'narrower', fromTicks, toTicks, error }, direction);
    const width = to.ticks - from.ticks;
    const isPause = width > 3 * this.lastWidths[from.level];
    this.lastWidths[from.level] = width;
    if (isPause) return;
    const widths = this.results.widths[from.level];
    widths.count++;
    widths.sumTicks += width;
    if (width > 1.5 * this.track.sampleIntervalTicks) widths.wideCount++;
    if (width < widths.shortestTicks) Object.assign(widths, { shortestTicks: width, shortestAtTicks: from.ticks });
  }

  private add(span: Span, direction: Direction, onlyIfAtFault = false): void {
    if (this.firstWord) {
      this.firstWord.push(span);
      return;
    }
    const { part, fromTicks, toTicks, error } = span;
    const value = toTicks - fromTicks;
    for (const tally of this.results.talliesOf(part, direction)) {
      if (onlyIfAtFault && tally.standing(value - error, value + error) === INSIDE) continue;
      tally.addSpan(value, error, fromTicks, toTicks, this.track);
    }
  }

  private addDuties(): void {
    const { cycles } = this;
    if (cycles.length === 0) return;
    this.cycles = [];
    const median = Float64Array.from(cycles, ({ period }) => period).sort()[(cycles.length - 1) >> 1];
    for (const { startTicks, high, period, error } of cycles) {
      if (period > PAUSE_FACTOR * median) continue;
      for (const tally of this.results.talliesOf('duty', 'write'))
        addDuty(tally, startTicks, high, period, error, this.track);
    }
  }
}
