/**
 * The memory that hot-path.wat works in, and the way in and out of it.
 *
 *        0  the state: levels, unknown bits, time, row, line feeds, whether a row is due, whether any was unknown
 *     2048  for each byte that is an identifier, the bits that its change keeps; 0 if the loop must not take it
 *     4096  the bits that its "0" sets, which are none, and at 6144 those that its "1" sets
 *     8192  the text, and after it the blocks
 */
import { BLOCK_ROWS, BlockBuffer, ROW_BYTES } from '../block-buffer.js';
import { loadWasm, type Wasm } from '../wasm.js';
import type { IdTable } from './id-table.js';
import type { Levels } from './levels.js';
import { TEXT_BYTES } from './scanner.js';

/** Indexes of 32-bit words, except that `TICKS` is of a double. */
const [PINS, BUS, UNKNOWN_PINS, UNKNOWN_BUS, TICKS, ROW, LINE_FEEDS, IS_ROW_DUE, HAS_UNKNOWN] = [
  0, 1, 2, 3, 2, 6, 7, 8, 9,
];
const [KEPT_BITS, HIGH_BITS] = [2048 / 4, 6144 / 4];
const TEXT_AT = 8192;
const BLOCK_BYTES = BLOCK_ROWS * ROW_BYTES;

export class HotPath {
  readonly text: Uint8Array;
  /** In shared memory, so that another thread can read them. */
  readonly buffers: BlockBuffer[];
  private readonly words: Int32Array;
  private readonly doubles: Float64Array;
  private readonly loop: Wasm['scan'];

  constructor(bufferCount: number, analogChannels: number) {
    const blocksAt = TEXT_AT + TEXT_BYTES;
    const { memory, scan } = loadWasm('hot-path', blocksAt + bufferCount * BLOCK_BYTES);
    this.loop = scan;
    this.words = new Int32Array(memory);
    this.doubles = new Float64Array(memory);
    this.text = new Uint8Array(memory, TEXT_AT, TEXT_BYTES);
    this.buffers = Array.from(
      { length: bufferCount },
      (_, index) => new BlockBuffer(analogChannels, BLOCK_ROWS, { memory, offset: blocksAt + index * BLOCK_BYTES }),
    );
  }

  /** Lets the loop take the nets with a one-byte identifier, if their masks are all that they need. */
  admit({ text, starts }: IdTable, bitsOfNet: Map<number, Int32Array>, otherNets: number[]): void {
    const { words } = this;
    for (let net = 0; net + 1 < starts.length; net++) {
      if (starts[net + 1] - starts[net] !== 1 || otherNets.includes(net)) continue;
      const bits = bitsOfNet.get(net) ?? new Int32Array(0);
      if (bits.some((bit, entry) => entry % 3 === 0 && bit !== 0)) continue;
      for (const half of [0, 1]) {
        const at = 2 * text[starts[net]] + half;
        for (let entry = 0; entry < bits.length; entry += 3) words[HIGH_BITS + at] |= bits[entry + 1 + half];
        words[KEPT_BITS + at] = ~words[HIGH_BITS + at];
      }
    }
  }

  /** Returns where it stopped. A zero must follow the text, and the buffer's last row is left to the caller. */
  scan(
    start: number,
    end: number,
    buffer: BlockBuffer,
    levels: Levels,
    position: { ticks: number; line: number },
  ): number {
    const { words, doubles, loop } = this;
    if (!loop) return start;
    words[PINS] = levels.pins;
    words[BUS] = levels.bus;
    words[UNKNOWN_PINS] = levels.unknownPins;
    words[UNKNOWN_BUS] = levels.unknownBus;
    doubles[TICKS] = position.ticks;
    words[ROW] = buffer.count;
    words[IS_ROW_DUE] = levels.isRowDue ? 1 : 0;
    words[HAS_UNKNOWN] = 0;
    const reached = loop(TEXT_AT + start, TEXT_AT + end, buffer.ticks.byteOffset) - TEXT_AT;
    levels.set(words[PINS], words[BUS], words[UNKNOWN_PINS], words[UNKNOWN_BUS]);
    levels.isRowDue = words[IS_ROW_DUE] !== 0;
    position.ticks = doubles[TICKS];
    position.line += words[LINE_FEEDS];
    buffer.count = words[ROW];
    buffer.hasUnknown ||= words[HAS_UNKNOWN] !== 0;
    return reached;
  }
}
