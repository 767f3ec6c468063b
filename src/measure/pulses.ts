/** Widths, periods and duty of one pin's pulses. */
import { type Edge, edgeAt, firstEdgeTo, type Track } from '../signals/track.js';
import { type Bench, isKnownAt, type Meter } from './bench.js';
import { countBetween, type EdgeCounter, type Position, unlocated } from './counter.js';
import { isPlain, type PulseWidths } from './steady.js';
import type { Occurrence, Signal, Tally } from './tally.js';
import type { VideoStops } from './video-stops.js';

/** The time at one level. On an analog pin it runs from the end of one edge to the beginning of the next. */
export class WidthMeter implements Meter {
  private last?: Edge;

  /** `stops` is left out for a pin such as a reset, whose pulses have nothing to do with the video. */
  constructor(
    private readonly track: Track,
    private readonly level: number,
    private readonly tally: Tally,
    private readonly widths: PulseWidths,
    private readonly stops?: VideoStops,
  ) {}

  feed(): void {
    const { track, tally, last } = this;
    const { count, begin, end, slack } = track.edges;
    if (count === 0) return;
    if (last?.level === this.level) this.addAnyWidth(last.end, begin[0], last.slack + slack[0]);
    const first = firstEdgeTo(track.edges, this.level);
    const spans = this.widths.of(track, first);
    const isSteady = isPlain(track.edges) && spans.longestTicks <= (this.stops?.longTicks ?? Infinity);
    if (!isSteady || !tally.addIfRepeats(spans, 2 * slack[0], end[0])) this.addEach(first);
    this.last = edgeAt(track.edges, count - 1);
  }

  private addEach(first: number): void {
    const { track, tally } = this;
    const { count, begin, end, slack } = track.edges;
    const longTicks = this.stops?.longTicks ?? Infinity;
    for (let index = first; index + 1 < count; index += 2) {
      const width = begin[index + 1] - end[index];
      const error = slack[index] + slack[index + 1];
      if (width > longTicks) this.addAnyWidth(end[index], begin[index + 1], error);
      else tally.add(width, error, end[index], begin[index + 1], track, 1);
    }
  }

  private addAnyWidth(fromTicks: number, toTicks: number, error: number): void {
    const commit = (): void => this.tally.add(toTicks - fromTicks, error, fromTicks, toTicks, this.track, 1);
    if (this.stops) this.stops.unlessStopped(fromTicks, toTicks, commit);
    else commit();
  }
}

/** A ratio takes the worst case of its two times. */
export function addDuty(
  tally: Tally,
  riseTicks: number,
  high: number,
  period: number,
  error: number,
  signal: Signal,
): void {
  const least = (100 * (high - error)) / (period + error);
  const most = (100 * (high + error)) / Math.max(0, period - error);
  tally.addRange((100 * high) / period, least, Math.min(100, most), riseTicks, riseTicks + period, signal, 1);
}

export class DutyMeter implements Meter {
  private riseTicks = Number.NaN;
  private fallTicks = Number.NaN;
  private riseSlack = 0;
  private fallSlack = 0;

  constructor(
    private readonly track: Track,
    private readonly tally: Tally,
    private readonly stops: VideoStops,
  ) {}

  feed(): void {
    const { track, tally, stops } = this;
    const { count, ticks, slack, level } = track.edges;
    for (let index = 0; index < count; index++) {
      if (level[index] === 0) {
        this.fallTicks = ticks[index];
        this.fallSlack = slack[index];
        continue;
      }
      const { riseTicks } = this;
      const high = this.fallTicks - riseTicks;
      const period = ticks[index] - riseTicks;
      const error = this.riseSlack + Math.max(this.fallSlack, slack[index]);
      if (period > stops.longTicks) this.addLongCycle(riseTicks, high, period, error);
      else if (period > 0) addDuty(tally, riseTicks, high, period, error, track);
      this.riseTicks = ticks[index];
      this.riseSlack = slack[index];
    }
  }

  private addLongCycle(riseTicks: number, high: number, period: number, error: number): void {
    const commit = (): void => addDuty(this.tally, riseTicks, high, period, error, this.track);
    this.stops.unlessStopped(riseTicks, riseTicks + period, commit);
  }
}

export function timeBetween(fromTicks: number, toTicks: number, error: number, signal: Signal): Occurrence {
  const value = toTicks - fromTicks;
  return { value, low: value - error, high: value + error, fromTicks, toTicks, signal, mask: 1 };
}

export function spanBetween(from: Edge, to: Edge, signal: Signal): Occurrence {
  return timeBetween(from.ticks, to.ticks, from.slack + to.slack, signal);
}

/** A sync's period, or a pulse's width in counted edges. Only whole pulses count, as an unpowered pin drops too. */
export class WholePulseMeter implements Meter {
  private start?: Position;
  private previousStart?: Position;

  constructor(
    private readonly bench: Bench,
    private readonly track: Track,
    private readonly level: number,
    private readonly part: 'width' | 'period',
    private readonly tally: Tally,
    private readonly counter?: EdgeCounter,
  ) {}

  feed(): void {
    const { track, tally, counter } = this;
    for (let index = 0; index < track.edges.count; index++) {
      const edge = edgeAt(track.edges, index);
      const position = counter ? counter.locate(edge) : unlocated(edge);
      if (edge.level === this.level) {
        [this.previousStart, this.start] = [this.start, position];
        continue;
      }
      const [from, to] = this.part === 'width' ? [this.start, position] : [this.previousStart, this.start];
      if (!from || !to || (counter && !isKnownAt(this.bench, counter.track, from.ticks))) continue;
      const occurrence = counter ? countBetween(from, to, track) : tally.convertSpan(spanBetween(from, to, track));
      this.bench.stops.unlessStopped(from.ticks, edge.ticks, () => tally.record(occurrence));
    }
  }
}

/** How long the edges of analog logic pins take from one threshold to the other. */
export class SlopeMeter implements Meter {
  constructor(
    private readonly track: Track,
    private readonly level: number,
    private readonly tally: Tally,
  ) {}

  feed(): void {
    const { track, tally } = this;
    const { count, begin, end, slack, level, mask } = track.edges;
    for (let index = 0; index < count; index++) {
      const bit = mask[index] & track.analogMask;
      if (bit === 0 || ((level[index] ^ track.invertedMask) & bit ? 1 : 0) !== this.level) continue;
      const duration = end[index] - begin[index];
      // An edge that no sample caught took anything up to one interval.
      if (duration === 0)
        tally.add(slack[index], slack[index], begin[index] - slack[index], end[index] + slack[index], track, bit);
      else tally.add(duration, 2 * slack[index], begin[index], end[index], track, bit);
    }
  }
}
