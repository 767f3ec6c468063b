/** The timing of a serial bus's select pin, and the length of its transfers. */
import type { Edge, Track } from '../../signals/track.js';
import type { Direction, SerialPart } from '../../spec/model.js';
import type { Occurrence } from '../tally.js';
import type { SerialResults } from './results.js';

/** A clock edge within this many periods of the last one continues its burst. */
const BURST_PERIODS = 1.5;

export interface Transfer {
  /** Absent where the capture starts inside the transfer, or the select is not captured. */
  start?: Edge;
  idleLevel: number;
  firstLatch?: Edge;
  clocks: number;
  direction: Direction;
}

export interface EndedTransfer extends Transfer {
  release: Edge;
  lastLatch: Edge;
  lastEdge: Edge;
  periodTicks: number;
}

/** The least that the spec allows. Only pulses this short can be lost from a legal bus. */
export interface ShortestLegal {
  clockPulseTicks: number;
  deselectTicks: number;
}

export class SelectTiming {
  private lastRelease?: Edge;
  /** The latest transfer, while the clock may yet run on from it. */
  private ended?: EndedTransfer;
  private missingBits = 0;

  constructor(
    private readonly track: Track,
    private readonly results: SerialResults,
    private readonly wordBits: number,
    private readonly shortest: ShortestLegal,
  ) {}

  /** Called at a transfer's first clock. */
  startTransfer({ start }: Transfer): void {
    if (start && this.lastRelease) this.add('select-gap', 'write', this.lastRelease, start);
    this.lastRelease = this.ended = undefined;
  }

  endTransfer(transfer: EndedTransfer): void {
    const { start, firstLatch, lastLatch, lastEdge, release, direction, idleLevel, clocks } = transfer;
    this.lastRelease = release;
    if (!start || !firstLatch) return;
    this.add('select-setup', direction, start, firstLatch);
    this.add('select-hold', direction, lastLatch, release);
    if (idleLevel === 0 && lastEdge.level === 0) this.add('select-hold-after-fall', direction, lastEdge, release);
    this.missingBits = (this.wordBits - (clocks % this.wordBits)) % this.wordBits;
    this.ended = transfer;
    this.addLength(transfer, start);
  }

  /** A burst that runs on after the release shows the release to be early, by a negative hold. */
  addUnselectedEdge(edge: Edge, isLatching: boolean): void {
    const { ended } = this;
    if (!ended || edge.ticks - ended.lastLatch.ticks > BURST_PERIODS * ended.periodTicks) {
      this.ended = undefined;
      return;
    }
    const { direction, release, idleLevel, lastEdge } = ended;
    if (edge.level === 0 && idleLevel === 0 && lastEdge.level === 1 && lastEdge.ticks <= release.ticks) {
      this.add('select-hold-after-fall', direction, edge, release);
    }
    ended.lastEdge = edge;
    if (!isLatching || this.missingBits === 0) return;
    ended.lastLatch = edge;
    if (--this.missingBits > 0) return;
    this.results.earlyReleases++;
    this.add('select-hold', direction, edge, release);
  }

  private addLength({ clocks, periodTicks, release, direction }: EndedTransfer, start: Edge): void {
    const { results, wordBits, shortest, track } = this;
    const interval = track.sampleIntervalTicks;
    if (this.missingBits > 0) results.partialTransfers++;
    // A clock whose pulses are shorter than a sample fits a whole word into this little time.
    const mayBeAliased = clocks < 2 || clocks * periodTicks <= 2 * (clocks + this.missingBits) * interval;
    if (this.missingBits > 0 && interval >= shortest.clockPulseTicks && mayBeAliased) results.suspectTransfers++;
    const mayHideDeselect = interval >= shortest.deselectTicks && interval > 0 && clocks > wordBits;
    const length: Occurrence = {
      value: clocks,
      low: mayHideDeselect && this.missingBits === 0 ? wordBits : clocks,
      high: clocks,
      fromTicks: start.ticks,
      toTicks: release.ticks,
      signal: track,
      mask: 1,
    };
    for (const tally of results.talliesOf('select-clocks', direction)) tally.record(length);
  }

  private add(part: SerialPart, direction: Direction, from: Edge, to: Edge): void {
    for (const tally of this.results.talliesOf(part, direction)) {
      tally.add(to.begin - from.end, from.slack + to.slack, from.end, to.begin, this.track, 1);
    }
  }
}
