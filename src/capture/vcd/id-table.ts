/** Above every byte value that an identifier can hold, less the lowest: up to four bytes then never share a key. */
const KEY_BASE = 251;
const EXACT_KEY_BYTES = 4;
const GOLDEN_RATIO = 0x9e3779b1;

/**
 * A hash table from VCD identifiers to net numbers. It is looked up by bytes, because making a string for each
 * change would cost more than all the rest, and it is only typed arrays, so that a worker gets it cheaply.
 */
export interface IdTable {
  /** Pairs of a key and an entry. An entry is 0 if empty, else net + 1, negated if the key alone is no proof. */
  slots: Int32Array;
  shift: number;
  /** All identifiers end to end, and where each starts. */
  text: Uint8Array;
  starts: Int32Array;
}

export function extendKey(key: number, byte: number): number {
  return (Math.imul(key, KEY_BASE) + byte) | 0;
}

/** Each identifier's index is its net number. */
export function buildIdTable(ids: string[]): IdTable {
  const shift = Math.clz32(ids.length) - 2;
  const slots = new Int32Array(2 * 2 ** (32 - shift));
  const text = Buffer.from(ids.join(''), 'latin1');
  const starts = new Int32Array(ids.length + 1);
  for (let net = 0; net < ids.length; net++) {
    starts[net + 1] = starts[net] + ids[net].length;
    let key = 0;
    for (let at = starts[net]; at < starts[net + 1]; at++) key = extendKey(key, text[at]);
    let slot = (Math.imul(key, GOLDEN_RATIO) >>> shift) * 2;
    while (slots[slot + 1] !== 0) slot = (slot + 2) & (slots.length - 1);
    slots[slot] = key;
    slots[slot + 1] = ids[net].length <= EXACT_KEY_BYTES ? net + 1 : -(net + 1);
  }
  return { slots, shift, text, starts };
}

function beginsWith({ text, starts }: IdTable, net: number, bytes: Uint8Array, from: number, to: number): boolean {
  for (let at = from, own = starts[net]; at < to; at++, own++) if (text[own] !== bytes[at]) return false;
  return true;
}

/** The net of the identifier `bytes[from, to)`, whose key is `key`, or -1. */
export function findNet(table: IdTable, key: number, bytes: Uint8Array, from: number, to: number): number {
  const { slots, starts } = table;
  for (let slot = (Math.imul(key, GOLDEN_RATIO) >>> table.shift) * 2; ; slot = (slot + 2) & (slots.length - 1)) {
    const entry = slots[slot + 1];
    if (entry === 0) return -1;
    if (slots[slot] !== key) continue;
    if (to - from <= EXACT_KEY_BYTES) {
      if (entry > 0) return entry - 1;
    } else if (entry < 0 && starts[-entry] - starts[-entry - 1] === to - from) {
      if (beginsWith(table, -entry - 1, bytes, from, to)) return -entry - 1;
    }
  }
}

/** Whether `bytes[from, to)` could be what is left of a longer identifier. */
export function couldBeCut(table: IdTable, bytes: Uint8Array, from: number, to: number): boolean {
  const { starts } = table;
  for (let net = 0; net + 1 < starts.length; net++) {
    if (starts[net + 1] - starts[net] > to - from && beginsWith(table, net, bytes, from, to)) return true;
  }
  return false;
}
