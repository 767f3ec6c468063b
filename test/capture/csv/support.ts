import { openCsv } from '../../../src/capture/csv/index.js';

/** A source that gives at most `chunk` bytes a read, so that lines break anywhere. */
export function sourceOf(content, chunk = Infinity) {
  const bytes = Buffer.from(content);
  let at = 0;
  return {
    name: 'test.csv',
    peek: async (count) => bytes.subarray(at, at + count),
    async read(target, offset) {
      const part = bytes.subarray(at, at + Math.min(chunk, target.length - offset));
      target.set(part, offset);
      at += part.length;
      return part.length;
    },
    close: async () => {},
  };
}

export const open = (content, options = {}, chunk = Infinity) => openCsv(sourceOf(content, chunk), options);

const nanoseconds = (ticks, { ticksPerSecond }) => Number(((ticks / ticksPerSecond) * 1e9).toPrecision(13));

/**
 * Reads every channel, and gives times in nanoseconds. A row is "time:levels", with a channel's bits from left to
 * right, and a sample is [time, volts].
 */
export async function read(content, options = {}, chunk = Infinity) {
  const capture = await open(content, options, chunk);
  const { channels, timebase } = capture;
  const bits = channels
    .flatMap(({ kind, width }, channel) =>
      kind === 'analog'
        ? []
        : Array.from({ length: Math.min(width, 64) }, (_, at) => ({ channel, bit: width - 1 - at })),
    )
    .slice(0, 64)
    .map((bit, slot) => ({ ...bit, slot }));
  const analog = channels.flatMap(({ kind }, channel) => (kind === 'analog' ? [channel] : []));
  const result = { rows: [], samples: analog.map(() => []), stretches: [] };
  for await (const block of capture.blocks({ bits, analog })) {
    const { rows } = block;
    const bitOf = (words, row, slot) => (words ? ((slot < 32 ? words.pins : words.bus)[row] >>> (slot % 32)) & 1 : 0);
    for (let row = 0; row < rows.count && bits.length > 0; row++) {
      const levels = bits.map(({ slot }) => (bitOf(rows.unknown, row, slot) ? 'x' : bitOf(rows, row, slot)));
      result.rows.push(`${nanoseconds(rows.ticks[row], timebase)}:${levels.join('')}`);
    }
    for (const [index, { count, ticks, volts }] of block.analog.entries()) {
      for (let at = 0; at < count; at++) result.samples[index].push([nanoseconds(ticks[at], timebase), volts[at]]);
    }
    if (!block.gapBefore) result.stretches.pop();
    result.stretches.push([nanoseconds(block.startTicks, timebase), nanoseconds(block.untilTicks, timebase)]);
  }
  return {
    ...result,
    dialect: capture.dialect,
    channels,
    names: channels.map(({ name }) => name),
    interval: nanoseconds(timebase.sampleIntervalTicks, timebase),
    rounding: nanoseconds(timebase.roundingTicks, timebase),
    source: timebase.source,
    warnings: capture.warnings,
  };
}

export const table = (header, count, row) =>
  `${[header, ...Array.from({ length: count }, (_, at) => row(at))].join('\n')}\n`;
