import { type Cells, ZERO } from './cells.js';
import type { Plan } from './plan.js';
import type { RowSink } from './row-sink.js';
import type { NumberScanner } from './scanners.js';
import { masksByColumn, type Wiring } from './wiring.js';

const WORDS_PER_GROUP = 8;
const LOW_BITS = 0x01010101;
const MOST_PATTERN_BYTES = 1024;

/**
 * The fast reader for a logic analyzer's rows. After the time, these differ only in the lowest bit of each 0 or 1, so
 * they are compared with one pattern four bytes at a time, separators and line end included. The lowest bits of eight
 * words are shifted into one integer, and four table look-ups move them to their slots. No branch depends on a level.
 */
export class BitRows {
  private readonly length: number;
  private readonly pattern: Int32Array;
  /** The bits of each word that must equal the pattern. */
  private readonly fixed: Int32Array;
  /** By group, byte and that byte's value: the pins and then the bus bits that it sets. */
  private readonly slots: Int32Array;
  private readonly timeScanner?: NumberScanner;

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
    for (let each = column === undefined ? 0 : 1; each < cells.capacity; each++) {
      const at = cells.starts[each];
      if (cells.ends[each] !== at + 1 || (cells.bytes[at] | 1) !== ZERO + 1) return undefined;
    }
    return next - from > MOST_PATTERN_BYTES ? undefined : new BitRows(cells, from, next, plan, wiring, sink);
  }

  private constructor(
    cells: Cells,
    from: number,
    next: number,
    plan: Plan,
    wiring: Wiring,
    private readonly sink: RowSink,
  ) {
    this.length = next - from;
    this.timeScanner = plan.table.time.column === undefined ? undefined : plan.timeScanner;
    const words = Math.ceil(this.length / 4);
    this.pattern = new Int32Array(words);
    this.fixed = new Int32Array(words);
    this.slots = new Int32Array(Math.ceil(words / WORDS_PER_GROUP) * 4 * 256 * 2);
    for (let at = 0; at < this.length; at++) {
      this.pattern[at >> 2] |= cells.bytes[from + at] << (8 * (at & 3));
      this.fixed[at >> 2] |= 0xff << (8 * (at & 3));
    }
    const masks = masksByColumn(wiring, cells.capacity);
    for (let column = this.timeScanner ? 1 : 0; column < cells.capacity; column++) {
      const at = cells.starts[column] - from;
      const word = at >> 2;
      this.fixed[word] &= ~(1 << (8 * (at & 3)));
      const table = (Math.floor(word / WORDS_PER_GROUP) * 4 + (at & 3)) * 256;
      for (let value = 0; value < 256; value++) {
        if (((value >> (word % WORDS_PER_GROUP)) & 1) === 0) continue;
        this.slots[2 * (table + value)] |= masks.pins[column];
        this.slots[2 * (table + value) + 1] |= masks.bus[column];
      }
    }
  }

  /** Reads rows up to `end` or the first that it cannot take, and returns where that is. */
  read(bytes: Uint8Array, start: number, end: number): number {
    const { pattern, fixed, slots, length, timeScanner, sink } = this;
    const view = new DataView(bytes.buffer, bytes.byteOffset);
    const words = pattern.length;
    let at = start;
    while (at < end) {
      const from = timeScanner === undefined ? at : timeScanner.scan(bytes, at);
      if (from < 0 || from + length > end) break;
      let misfit = 0;
      let pins = 0;
      let bus = 0;
      for (let word = 0, table = 0; word < words; table += 2048) {
        let lows = 0;
        for (let shift = 0; shift < WORDS_PER_GROUP && word < words; shift++, word++) {
          const value = view.getInt32(from + 4 * word, true);
          misfit |= (value ^ pattern[word]) & fixed[word];
          lows |= (value & LOW_BITS) << shift;
        }
        const a = table + ((lows & 0xff) << 1);
        const b = table + 512 + ((lows >>> 7) & 0x1fe);
        const c = table + 1024 + ((lows >>> 15) & 0x1fe);
        const d = table + 1536 + ((lows >>> 23) & 0x1fe);
        pins |= slots[a] | slots[b] | slots[c] | slots[d];
        bus |= slots[a + 1] | slots[b + 1] | slots[c + 1] | slots[d + 1];
      }
      if (misfit !== 0 || !sink.begin(timeScanner === undefined ? sink.rowCount : timeScanner.value)) break;
      sink.levels(pins, bus, 0, 0);
      sink.line++;
      at = from + length;
    }
    return at;
  }
}
