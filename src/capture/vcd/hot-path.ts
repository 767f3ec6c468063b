/**
 * Nearly all of a large capture is two kinds of word: a whole time such as `#1250`, and a 0 or 1 with a
 * one-character identifier such as `1!`. This loop takes only those, and stops at the start of anything else, errors
 * included, which `BodyScanner` then deals with. It is one function with its state in locals so that the state stays
 * in registers. It reads four bytes at a time and sets levels through masks, since on random pixels a branch on the
 * level would be mispredicted every other time.
 */
import type { BlockBuffer } from '../block-buffer.js';
import { LIMITS } from '../limits.js';
import type { IdTable } from './id-table.js';

export interface NetBit {
  net: number;
  bit: number;
  slot: number;
}

/** The selected bits as they stand, in the form of a row. */
export class Levels {
  pins = 0;
  bus = 0;
  unknownPins = 0;
  unknownBus = 0;
  /** Since the last row. */
  hasChanged = false;

  set(pins: number, bus: number, unknownPins: number, unknownBus: number): void {
    const change =
      (pins ^ this.pins) | (bus ^ this.bus) | (unknownPins ^ this.unknownPins) | (unknownBus ^ this.unknownBus);
    if (change !== 0) this.hasChanged = true;
    this.pins = pins;
    this.bus = bus;
    this.unknownPins = unknownPins;
    this.unknownBus = unknownBus;
  }
}

/** Tables by the byte of a one-character identifier. */
export class ShortIds {
  /** 1 if it is declared, and a 0 or 1 for it needs no more than the masks. */
  readonly isSimple = new Uint8Array(256);
  readonly pinMasks = new Int32Array(256);
  readonly busMasks = new Int32Array(256);

  constructor({ text, starts }: IdTable, bitsOfNet: Map<number, Int32Array>, specialNets: number[]) {
    for (let net = 0; net + 1 < starts.length; net++) {
      if (starts[net + 1] - starts[net] !== 1 || specialNets.includes(net)) continue;
      const id = text[starts[net]];
      const bits = bitsOfNet.get(net) ?? [];
      this.isSimple[id] = 1;
      for (let entry = 0; entry < bits.length; entry += 3) {
        if (bits[entry] !== 0) this.isSimple[id] = 0;
        this.pinMasks[id] |= bits[entry + 1];
        this.busMasks[id] |= bits[entry + 2];
      }
    }
  }
}

/** Scans from `start` and returns where it stopped. It leaves the buffer's last row for the caller to fill. */
export function scanCommonWords(
  view: DataView,
  start: number,
  end: number,
  position: { ticks: number; line: number },
  levels: Levels,
  { isSimple, pinMasks, busMasks }: ShortIds,
  buffer: BlockBuffer,
): number {
  const { ticks: rowTicks, pins: rowPins, bus: rowBus } = buffer;
  const lastRow = buffer.capacity - 1;
  const mostTicks = LIMITS.ticks;
  let { pins, bus, unknownPins, unknownBus } = levels;
  let { ticks } = position;
  let row = buffer.count;
  let lineFeeds = 0;
  let changed = levels.hasChanged ? 1 : 0;
  let at = start;
  while (at < end) {
    const word = view.getInt32(at, true);
    if ((word & 0xfe) === 0x30) {
      // "0" or "1", an identifier, and a line feed, space or carriage return.
      const id = (word >> 8) & 0xff;
      const after = (word >> 16) & 0xff;
      if (isSimple[id] === 0) break;
      if (after === 0x0a) lineFeeds = (lineFeeds + 1) | 0;
      else if (after !== 0x20 && after !== 0x0d) break;
      const high = (word << 31) >> 31;
      const pinMask = pinMasks[id];
      const busMask = busMasks[id];
      pins ^= (pins ^ high) & pinMask;
      bus ^= (bus ^ high) & busMask;
      unknownPins &= ~pinMask;
      unknownBus &= ~busMask;
      changed |= pinMask | busMask;
      at = (at + 3) | 0;
    } else if ((word & 0xff) === 0x23) {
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
      if (next <= ticks || next === 0 || next > mostTicks || row === lastRow) break;
      if (after === 0x0a) lineFeeds = (lineFeeds + 1) | 0;
      else if (after !== 0x20 && after !== 0x0d) break;
      if (changed !== 0) {
        rowTicks[row] = ticks;
        rowPins[row] = pins;
        rowBus[row] = bus;
        if ((unknownPins | unknownBus) !== 0) {
          buffer.unknownPins[row] = unknownPins;
          buffer.unknownBus[row] = unknownBus;
          buffer.hasUnknown = true;
        }
        row = (row + 1) | 0;
        changed = 0;
      }
      ticks = next;
      at = (digitAt + 1) | 0;
    } else if ((word & 0xff) === 0x0a) {
      lineFeeds = (lineFeeds + 1) | 0;
      at = (at + 1) | 0;
    } else {
      break;
    }
  }
  levels.set(pins, bus, unknownPins, unknownBus);
  levels.hasChanged = changed !== 0;
  position.ticks = ticks;
  position.line += lineFeeds;
  buffer.count = row;
  return at;
}
