import { type Cells, ZERO } from './cells.js';
import type { Plan } from './plan.js';
import { RisingTimes } from './rising-times.js';
import type { RowSink } from './row-sink.js';
import { masksByColumn, type Wiring } from './wiring.js';

const GROUP_BYTES = 16;
const LOW_BITS = 0x01010101;
const MOST_PATTERN_BYTES = 1024;
/** A group's entry in `groups`: four words of pattern, then these. */
const OFFSET = 4;
const FIXED_LOWS = 5;
const ENTRY = 6;

/** Where the bit of byte `at` of a group ends up, once the lowest bits of its four words are packed into 16. */
const packedBit = (at: number): number => [0, 8, 4, 12][at & 3] + (at >> 2);

/**
 * The fast reader for a logic analyzer's rows. After the time, these differ only in the lowest bit of each 0 or 1, so
 * they are compared with one pattern, separators and line end included, in groups of four words. What differs is packed
 * into 16 bits, and two table look-ups move those to their slots. No branch depends on a level.
 */
export class BitRows {
  private readonly groups: Int32Array;
  /** By group, half of the packed bits and that half's value: the pins and then the bus bits that it sets. */
  private readonly slots: Int32Array;
  private readonly times?: RisingTimes;

  /** Takes its pattern from the row in `cells`, if that is a time and single levels, or single levels alone. */
  static like(
    cells: Cells,
    start: number,
    next: number,
    plan: Plan,
    wiring: Wiring,
    sink: RowSink,
  ): BitRows | undefined {
    const { column } = plan.table.time;
    if (column !== undefined && (column !== 0 || cells.starts[0] !== start)) return undefined;
    const from = column === undefined ? start : cells.ends[0];
    if (next - from < GROUP_BYTES || next - from > MOST_PATTERN_BYTES) return undefined;
    const pattern = cells.bytes.slice(from, next);
    const columnAt = new Map<number, number>();
    for (let each = column === undefined ? 0 : 1; each < cells.capacity; each++) {
      const at = cells.starts[each] - from;
      if (cells.ends[each] !== cells.starts[each] + 1 || (pattern[at] | 1) !== ZERO + 1) return undefined;
      pattern[at] = ZERO;
      columnAt.set(at, each);
    }
    return new BitRows(pattern, columnAt, plan, wiring, sink);
  }

  private constructor(
    private readonly pattern: Uint8Array,
    columnAt: Map<number, number>,
    { table, timeScanner }: Plan,
    wiring: Wiring,
    private readonly sink: RowSink,
  ) {
    const count = Math.ceil(pattern.length / GROUP_BYTES);
    const masks = masksByColumn(wiring, table.columns.length);
    const view = new DataView(pattern.buffer);
    this.times = table.time.column === undefined ? undefined : new RisingTimes(timeScanner);
    this.groups = new Int32Array(count * ENTRY);
    this.slots = new Int32Array(count * 1024);
    for (let group = 0; group < count; group++) {
      // The last group overlaps the one before, so that none reaches into the next row.
      const offset = Math.min(group * GROUP_BYTES, pattern.length - GROUP_BYTES);
      this.groups.set(
        [0, 4, 8, 12].map((at) => view.getInt32(offset + at, true)),
        group * ENTRY,
      );
      this.groups[group * ENTRY + OFFSET] = offset;
      for (let at = 0; at < GROUP_BYTES; at++) {
        const column = columnAt.get(offset + at);
        if (column === undefined) this.groups[group * ENTRY + FIXED_LOWS] |= 1 << packedBit(at);
        else this.wire(group, packedBit(at), masks.pins[column], masks.bus[column]);
      }
    }
  }

  private wire(group: number, bit: number, pins: number, bus: number): void {
    const table = group * 1024 + (bit >> 3) * 512;
    for (let value = 0; value < 256; value++) {
      if (((value >> (bit & 7)) & 1) === 0) continue;
      this.slots[table + 2 * value] |= pins;
      this.slots[table + 2 * value + 1] |= bus;
    }
  }

  /** Reads rows up to `end` or the first that it cannot take, and returns where that is. */
  read(bytes: Uint8Array, start: number, end: number): number {
    const { groups, slots, times, sink } = this;
    const { length } = this.pattern;
    const view = new DataView(bytes.buffer, bytes.byteOffset);
    let at = start;
    while (at < end) {
      const from = times === undefined ? at : times.scan(bytes, view, at);
      if (from < 0 || from + length > end) break;
      let misfit = 0;
      let pins = 0;
      let bus = 0;
      for (let entry = 0, table = 0; entry < groups.length; entry += ENTRY, table += 1024) {
        const first = (from + groups[entry + OFFSET]) | 0;
        const a = view.getInt32(first, true) ^ groups[entry];
        const b = view.getInt32((first + 4) | 0, true) ^ groups[entry + 1];
        const c = view.getInt32((first + 8) | 0, true) ^ groups[entry + 2];
        const d = view.getInt32((first + 12) | 0, true) ^ groups[entry + 3];
        const nibbles = a | (b << 1) | (c << 2) | (d << 3);
        const packed = nibbles | (nibbles >>> 12);
        misfit |= ((a | b | c | d) & ~LOW_BITS) | (packed & groups[entry + FIXED_LOWS]);
        const low = table | ((packed & 0xff) << 1);
        const high = table | 512 | ((packed >>> 7) & 0x1fe);
        pins |= slots[low] | slots[high];
        bus |= slots[low | 1] | slots[high | 1];
      }
      if (misfit !== 0 || !sink.begin(times === undefined ? sink.rowCount : times.value)) break;
      sink.levels(pins, bus, 0, 0);
      sink.line++;
      at = from + length;
    }
    return at;
  }
}
