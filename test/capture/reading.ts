import { join } from 'node:path';
import { vi } from 'vitest';
import { openCapture } from '../../src/capture/open.js';
import { folderWith } from '../support/cli.js';

/** Content as a pipe would deliver it, in pieces of the given sizes in turn. */
export function piped(content, sizes = [65_536], name = 'capture') {
  const bytes = Buffer.from(content);
  async function* stream() {
    for (let at = 0, turn = 0; at < bytes.length; turn++) {
      const piece = bytes.subarray(at, at + sizes[turn % sizes.length]);
      at += piece.length;
      yield piece;
    }
  }
  return { name, stream: stream() };
}

export const fileOf = (content, name = 'capture') => join(folderWith({ [name]: content }), name);

/** The first 64 bits of a capture, each channel's leftmost first, and all its analog channels. */
function everything(channels) {
  const bits = channels.flatMap(({ kind, width }, channel) =>
    kind === 'analog' ? [] : Array.from({ length: Math.min(width, 64) }, (_, at) => ({ channel, bit: width - 1 - at })),
  );
  const analog = channels.flatMap(({ kind }, channel) => (kind === 'analog' ? [channel] : []));
  return { bits: bits.slice(0, 64).map((bit, slot) => ({ ...bit, slot })), analog };
}

function levelsOf({ pins, bus, unknown }, row, bits) {
  const has = (words, slot) => (words[slot < 32 ? 'pins' : 'bus'][row] >>> (slot % 32)) & 1;
  return bits.map(({ slot }) => (unknown && has(unknown, slot) ? 'x' : has({ pins, bus }, slot))).join('');
}

function promise(holds, what) {
  if (!holds) throw new Error(`The reader broke its contract: ${what}`);
}

/** Gathers blocks as rows like "15:01x", without those that change nothing, and checks what types.ts promises. */
export async function gather(capture, selection = everything(capture.channels)) {
  const rows: string[] = [];
  const analog = selection.analog.map(() => []);
  const stretches: number[][] = [];
  let levels: string | undefined;
  let until = -Infinity;
  for await (const block of capture.blocks(selection)) {
    if (block.gapBefore || stretches.length === 0) {
      stretches.push([block.startTicks, 0]);
      levels = undefined;
      until = Math.min(until, block.startTicks - 1);
    }
    promise(block.startTicks === stretches.at(-1)[0] && block.untilTicks >= Math.max(until, block.startTicks), 'span');
    for (const { count, ticks } of [block.rows, ...block.analog]) {
      for (let at = 0; at < count; at++) {
        promise(Number.isSafeInteger(ticks[at]) && ticks[at] > (at > 0 ? ticks[at - 1] : until), 'rising whole ticks');
        promise(ticks[at] >= block.startTicks && ticks[at] <= block.untilTicks, 'ticks within the block');
      }
    }
    for (let row = 0; row < block.rows.count; row++) {
      const next = levelsOf(block.rows, row, selection.bits);
      if (next !== levels) rows.push(`${block.rows.ticks[row]}:${next}`);
      levels = next;
    }
    for (const [index, { count, ticks, volts }] of block.analog.entries()) {
      for (let at = 0; at < count; at++) analog[index].push([ticks[at], volts[at]]);
    }
    until = stretches.at(-1)[1] = block.untilTicks;
  }
  promise(stretches.length > 0, 'at least one block');
  return { rows, analog, stretches };
}

async function using(input, options, use) {
  const capture = await openCapture(input, options);
  try {
    return { ...capture, names: capture.channels.map(({ name }) => name), ...(await use(capture)) };
  } finally {
    await capture.close();
  }
}

export const read = (input, options = {}, selection = undefined) =>
  using(input, options, (capture) => gather(capture, selection));

export const survey = (input, options = {}) => using(input, options, (capture) => capture.survey());

/** Runs `use` with the general readers alone, which the fast loops must agree with. */
export function withoutWasm(use) {
  vi.stubGlobal('WebAssembly', undefined);
  return use().finally(vi.unstubAllGlobals);
}
