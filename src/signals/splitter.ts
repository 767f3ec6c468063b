/** Turns rows into one list of edges for each pin, so that a meter never looks at a row that is not its own. */
import { FIRST_BUS_SLOT } from '../capture/types.js';
import { CHANNEL_SLACK, type ShapedRows } from './row-queue.js';
import { type EdgeList, emptyEdges, type Track } from './track.js';

/** A track's place in a row, and what is carried from one block to the next. */
export class Tap {
  readonly isBus: boolean;
  readonly shift: number;
  level = 0;
  /** Bits that have had a known level, and those of them that are x or z now. */
  seen = 0;
  unknown = 0;
  /** The lists that this tap fills: `plain` on the fast path, the other two otherwise. */
  plain = emptyEdges();
  edges = emptyEdges();
  changes = emptyEdges();

  constructor(
    readonly track: Track,
    slot: number,
    /** The captured bits, from bit 0. */
    readonly mask: number,
  ) {
    this.isBus = slot >= FIRST_BUS_SLOT;
    this.shift = slot % FIRST_BUS_SLOT;
  }
}

function append(list: EdgeList, rows: ShapedRows, row: number, slack: number): number {
  const index = list.count++;
  const { shape } = rows;
  list.ticks[index] = rows.ticks[row];
  list.begin[index] = shape ? shape.begin[row] : rows.ticks[row];
  list.end[index] = shape ? shape.end[row] : rows.ticks[row];
  list.slack[index] = shape && shape.slack[row] !== CHANNEL_SLACK ? shape.slack[row] : slack;
  return index;
}

export class Splitter {
  private capacity = 0;
  private ones = new Int32Array(0);
  private zeros = new Int32Array(0);
  /** 0, 1, 0, 1 and 1, 0, 1, 0: the levels of any single pin's edges. */
  private alternating: Int32Array[] = [];
  private readonly slacks = new Map<number, Float64Array>();

  constructor(
    private readonly taps: Tap[],
    private readonly roundingTicks: number,
  ) {}

  split(rows: ShapedRows): void {
    if (rows.count >= this.capacity) this.reserve(rows.count + (rows.count >> 2) + 1);
    const [pins, bus] = [changedBits(rows.pins, rows.count), changedBits(rows.bus, rows.count)];
    const unknownPins = rows.unknown ? anyBits(rows.unknown.pins, rows.count) : 0;
    const unknownBus = rows.unknown ? anyBits(rows.unknown.bus, rows.count) : 0;
    for (const tap of this.taps) {
      const { isBus, shift, mask, track } = tap;
      const isKnown =
        tap.seen === mask && tap.unknown === 0 && !(((isBus ? unknownBus : unknownPins) >>> shift) & mask);
      const first = (((isBus ? rows.bus : rows.pins)[0] >>> shift) ^ track.invertedMask) & mask;
      if (rows.count === 0 || (isKnown && first === tap.level && !(((isBus ? bus : pins) >>> shift) & mask))) {
        tap.plain.count = 0;
        track.edges = track.changes = tap.plain;
      } else if (!isKnown || (rows.shape && track.analogMask)) this.splitAnyRows(tap, rows);
      else if (isBus) this.splitBus(tap, rows);
      else this.splitPin(tap, rows);
    }
  }

  private slackOf(track: Track): number {
    return track.sampleIntervalTicks > 0 ? (track.sampleIntervalTicks + this.roundingTicks) / 2 : 0;
  }

  private reserve(capacity: number): void {
    this.capacity = capacity;
    this.ones = new Int32Array(capacity).fill(1);
    this.zeros = new Int32Array(capacity);
    const pattern = new Int32Array(capacity + 1);
    for (let index = 1; index <= capacity; index += 2) pattern[index] = 1;
    this.alternating = [pattern, pattern.subarray(1)];
    this.slacks.clear();
  }

  /** Digital edges need only their times: every other column is one that all such lists share. */
  private plainList(tap: Tap): EdgeList {
    if (tap.plain.ticks.length < this.capacity) {
      const slackTicks = this.slackOf(tap.track);
      const slack = this.slacks.get(slackTicks) ?? new Float64Array(this.capacity).fill(slackTicks);
      this.slacks.set(slackTicks, slack);
      const ticks = new Float64Array(this.capacity);
      const [level, mask] = [0, 1].map(() => (tap.isBus ? new Int32Array(this.capacity) : this.ones));
      tap.plain = { count: 0, ticks, begin: ticks, end: ticks, slack, level, mask, unknown: this.zeros };
    }
    tap.track.edges = tap.track.changes = tap.plain;
    return tap.plain;
  }

  private splitPin(tap: Tap, rows: ShapedRows): void {
    const list = this.plainList(tap);
    const before = (tap.level ^ tap.track.invertedMask) << tap.shift;
    list.count = collectEdges(rows.ticks, rows.pins, rows.count, 1 << tap.shift, before, list.ticks);
    list.level = this.alternating[tap.level ^ 1];
    tap.level ^= list.count & 1;
  }

  private splitBus(tap: Tap, rows: ShapedRows): void {
    const list = this.plainList(tap);
    const { shift, mask } = tap;
    const { ticks, level: levels, mask: masks } = list;
    const { ticks: rowTicks, bus, count: rowCount } = rows;
    const inverted = tap.track.invertedMask;
    let level = tap.level;
    let count = 0;
    for (let row = 0; row < rowCount; row++) {
      const next = ((bus[row] >>> shift) ^ inverted) & mask;
      if (next === level) continue;
      ticks[count] = rowTicks[row];
      levels[count] = next;
      masks[count++] = next ^ level;
      level = next;
    }
    list.count = count;
    tap.level = level;
  }

  /** The general case: starting levels, x and z, and analog edges. */
  private splitAnyRows(tap: Tap, rows: ShapedRows): void {
    if (tap.changes.ticks.length < this.capacity) {
      tap.changes = emptyEdges(this.capacity);
      tap.edges = tap.isBus ? tap.changes : emptyEdges(this.capacity);
    }
    const { track, shift, mask, edges, changes } = tap;
    const words = tap.isBus ? rows.bus : rows.pins;
    const unknownWords = tap.isBus ? rows.unknown?.bus : rows.unknown?.pins;
    const slack = this.slackOf(track);
    edges.count = changes.count = 0;
    for (let row = 0; row < rows.count; row++) {
      const known = unknownWords ? ~(unknownWords[row] >>> shift) & mask : mask;
      const level = (((words[row] >>> shift) ^ track.invertedMask) & known) | (tap.level & ~known);
      const unknown = tap.seen & ~known;
      const changed = ((level ^ tap.level) | (unknown ^ tap.unknown)) & tap.seen;
      if (changed === 0 && (known & ~tap.seen) === 0) continue;
      const change = append(changes, rows, row, slack);
      changes.level[change] = level;
      changes.mask[change] = changed;
      changes.unknown[change] = unknown;
      if (tap.seen === 0) track.firstLevel = level;
      else if (!tap.isBus && level !== tap.level) {
        const edge = append(edges, rows, row, slack);
        edges.level[edge] = level;
        edges.mask[edge] = 1;
      }
      tap.level = level;
      tap.unknown = unknown;
      tap.seen |= known;
    }
    track.edges = edges;
    track.changes = changes;
  }
}

function changedBits(words: Int32Array, count: number): number {
  const first = words[0];
  let changed = 0;
  for (let row = 1; row < count; row++) changed |= words[row] ^ first;
  return changed;
}

function anyBits(words: Int32Array, count: number): number {
  return count > 0 ? words[0] | changedBits(words, count) : 0;
}

function collectEdges(
  ticks: Float64Array,
  words: Int32Array,
  rowCount: number,
  bit: number,
  before: number,
  out: Float64Array,
): number {
  let level = before & bit;
  let count = 0;
  for (let row = 0; row < rowCount; row++) {
    if ((words[row] & bit) === level) continue;
    level ^= bit;
    out[count++] = ticks[row];
  }
  return count;
}
