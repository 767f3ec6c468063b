/**
 * Nearly all of a large capture is two kinds of word: a whole time such as `#1250`, and a 0 or 1 with a
 * one-character identifier such as `1!`. This loop takes only those, and stops at the start of anything else, errors
 * included, which `BodyScanner` then deals with. Its shape is for V8:
 * - It is one function with its state in locals, each begun with `| 0` so that it stays a plain integer in a register.
 * - It is a closure over the text and the table, which are then compiled in as constants instead of checked at each use.
 * - It sets levels through masks, since on random pixels a branch on the level would be mispredicted half the time.
 * - It looks for the end only once for each time. The zeros that follow the text match no word.
 */
import type { BlockBuffer } from '../block-buffer.js';
import type { IdTable } from './id-table.js';
import type { Levels } from './levels.js';

/** Returns where it stopped, which may be some words past `end`. It leaves the buffer's last row for the caller. */
export type HotLoop = (start: number, end: number, buffer: BlockBuffer) => number;

/** For each byte that is an identifier, at four times its value: 1 if masks are all it needs, then its two masks. */
export function shortIdTable(
  { text, starts }: IdTable,
  bitsOfNet: Map<number, Int32Array>,
  otherNets: number[],
): Int32Array {
  const table = new Int32Array(4 * 256);
  for (let net = 0; net + 1 < starts.length; net++) {
    if (starts[net + 1] - starts[net] !== 1 || otherNets.includes(net)) continue;
    const id = 4 * text[starts[net]];
    const bits = bitsOfNet.get(net) ?? new Int32Array(0);
    if (bits.some((bit, entry) => entry % 3 === 0 && bit !== 0)) continue;
    table[id] = 1;
    for (let entry = 0; entry < bits.length; entry += 3) {
      table[id + 1] |= bits[entry + 1];
      table[id + 2] |= bits[entry + 2];
    }
  }
  return table;
}

export function hotLoop(
  bytes: Uint8Array,
  ids: Int32Array,
  levels: Levels,
  position: { ticks: number; line: number },
): HotLoop {
  const view = new DataView(bytes.buffer);
  const shortIds = ids;
  return (start, stop, buffer) => {
    const { ticks: rowTicks, pins: rowPins, bus: rowBus } = buffer;
    const lastRow = (buffer.capacity - 1) | 0;
    const end = stop | 0;
    let pins = levels.pins | 0;
    let bus = levels.bus | 0;
    let unknownPins = levels.unknownPins | 0;
    let unknownBus = levels.unknownBus | 0;
    let ticks = +position.ticks;
    let row = buffer.count | 0;
    let lineFeeds = 0;
    let shape = 0x0a0030;
    let given = levels.isRowDue ? 1 : 0;
    let at = start | 0;
    while (at < end) {
      let word = view.getInt32(at, true);
      let givenPins = 0;
      let givenBus = 0;
      let changes = 0;
      // "0" or "1", an identifier, and the same white space as last time.
      while ((word & 0xff00fe) === shape) {
        const id = (word >> 6) & 0x3fc;
        const pinMask = shortIds[id | 1];
        const busMask = shortIds[id | 2];
        if ((pinMask | busMask) === 0) break;
        const high = (word << 31) >> 31;
        pins ^= (pins ^ high) & pinMask;
        bus ^= (bus ^ high) & busMask;
        givenPins |= pinMask;
        givenBus |= busMask;
        changes = (changes + 1) | 0;
        at = (at + 3) | 0;
        word = view.getInt32(at, true);
      }
      if (shape === 0x0a0030) lineFeeds = (lineFeeds + changes) | 0;
      unknownPins &= ~givenPins;
      unknownBus &= ~givenBus;
      given |= changes;
      if ((word & 0xff) !== 0x23) {
        const found = word & 0xff00fe;
        if ((word & 0xff) === 0x0a) {
          lineFeeds = (lineFeeds + 1) | 0;
          at = (at + 1) | 0;
        } else if (found !== shape) {
          if (found !== 0x0a0030 && found !== 0x200030 && found !== 0x0d0030) break;
          shape = found;
        } else {
          if (shortIds[(word >> 6) & 0x3fc] === 0) break;
          // A signal that nothing wants.
          if (shape === 0x0a0030) lineFeeds = (lineFeeds + 1) | 0;
          at = (at + 3) | 0;
        }
        continue;
      }
      // "#", then digits: four at once, joined first into pairs and then into one number, and the rest singly.
      let next = 0;
      let digitAt = (at + 1) | 0;
      let digits = view.getInt32(digitAt, true) ^ 0x30303030;
      while ((((digits + 0x76767676) | digits) & 0x80808080) === 0) {
        const pairs = (Math.imul(digits, 10) + (digits >> 8)) & 0x00ff00ff;
        next = next * 10_000 + ((Math.imul(pairs, 100) + (pairs >> 16)) & 0xffff);
        digitAt = (digitAt + 4) | 0;
        digits = view.getInt32(digitAt, true) ^ 0x30303030;
      }
      for (; (digits & 0xff) < 10; digits >>= 8, digitAt = (digitAt + 1) | 0) next = next * 10 + (digits & 0xff);
      const after = (digits & 0xff) ^ 0x30;
      if (next <= ticks || next === 0 || next >= 2 ** 53 || row === lastRow) break;
      if (after === 0x0a) lineFeeds = (lineFeeds + 1) | 0;
      else if (after !== 0x20 && after !== 0x0d) break;
      if (given !== 0) {
        rowTicks[row] = ticks;
        rowPins[row] = pins;
        rowBus[row] = bus;
        if ((unknownPins | unknownBus) !== 0) {
          buffer.unknownPins[row] = unknownPins;
          buffer.unknownBus[row] = unknownBus;
          buffer.hasUnknown = true;
        }
        row = (row + 1) | 0;
        given = 0;
      }
      ticks = next;
      at = (digitAt + 1) | 0;
    }
    levels.set(pins, bus, unknownPins, unknownBus);
    levels.isRowDue = given !== 0;
    position.ticks = ticks;
    position.line += lineFeeds;
    buffer.count = row;
    return at;
  };
}
