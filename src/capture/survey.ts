import { lowestBit } from './block-buffer.js';
import { type Block, type Channel, type ChannelSummary, FIRST_BUS_SLOT, type Selection, type Survey } from './types.js';

const SLOTS = 2 * FIRST_BUS_SLOT;
const UNKNOWN = 2;

/** The running totals behind a `Survey`, by channel index. It takes any number of channels. */
export class Tally {
  private readonly levels: Uint8Array;
  private readonly counts: Float64Array;
  private readonly firstEdgeTicks: Float64Array;
  private readonly lowest: Float64Array;
  private readonly highest: Float64Array;

  constructor(channelCount: number) {
    this.levels = new Uint8Array(channelCount).fill(UNKNOWN);
    this.counts = new Float64Array(channelCount);
    this.firstEdgeTicks = new Float64Array(channelCount);
    this.lowest = new Float64Array(channelCount).fill(Infinity);
    this.highest = new Float64Array(channelCount).fill(-Infinity);
  }

  /** `level` is 0, 1, or 2 for unknown. Only a direct step between 0 and 1 is a transition. */
  level(channel: number, ticks: number, level: number): void {
    if ((this.levels[channel] ^ level) === 1 && this.counts[channel]++ === 0) this.firstEdgeTicks[channel] = ticks;
    this.levels[channel] = level;
  }

  sample(channel: number, volts: number): void {
    this.counts[channel]++;
    if (volts < this.lowest[channel]) this.lowest[channel] = volts;
    if (volts > this.highest[channel]) this.highest[channel] = volts;
  }

  /** A level that differs after a gap is no transition. */
  gap(): void {
    this.levels.fill(UNKNOWN);
  }

  summary(channel: number, { name, kind, width }: Channel, ticksPerSecond: number): ChannelSummary {
    const count = this.counts[channel];
    if (kind === 'bus') return { name, kind, width };
    if (kind === 'digital') {
      return {
        name,
        kind,
        transitions: count,
        firstEdge: count ? this.firstEdgeTicks[channel] / ticksPerSecond : null,
      };
    }
    const hasRange = this.lowest[channel] <= this.highest[channel];
    const [min, max] = hasRange ? [this.lowest[channel], this.highest[channel]] : [null, null];
    return { name, kind, samples: count, min, max };
  }
}

/** Selections that together hold every digital and analog channel: one, unless there are over 64 digital channels. */
function coveringSelections(channels: Channel[]): Selection[] {
  const indexesOf = (kind: Channel['kind']): number[] =>
    channels.flatMap((channel, index) => (channel.kind === kind ? [index] : []));
  const digital = indexesOf('digital');
  return Array.from({ length: Math.max(1, Math.ceil(digital.length / SLOTS)) }, (_, pass) => ({
    bits: digital.slice(pass * SLOTS, (pass + 1) * SLOTS).map((channel, slot) => ({ channel, bit: 0, slot })),
    analog: pass === 0 ? indexesOf('analog') : [],
  }));
}

function tallyWord(tally: Tally, channels: number[], { rows }: Block, word: 'pins' | 'bus'): void {
  const levels = rows[word];
  const unknowns = rows.unknown?.[word];
  const selected = channels.length >= 32 ? -1 : 2 ** channels.length - 1;
  for (let row = 0; row < rows.count; row++) {
    const unknown = unknowns ? unknowns[row] : 0;
    let changed = selected;
    if (row > 0) changed &= (levels[row] ^ levels[row - 1]) | (unknowns ? unknown ^ unknowns[row - 1] : 0);
    for (; changed !== 0; changed &= changed - 1) {
      const bit = lowestBit(changed);
      tally.level(channels[bit], rows.ticks[row], (unknown >>> bit) & 1 ? UNKNOWN : (levels[row] >>> bit) & 1);
    }
  }
}

/**
 * Surveys a capture through its blocks. With over 64 digital channels, `blocks` is called once for each 64;
 * a reader that cannot start again feeds a `Tally` itself.
 */
export async function surveyBlocks(
  channels: Channel[],
  ticksPerSecond: number,
  blocks: (selection: Selection) => AsyncIterable<Block>,
): Promise<Survey> {
  const tally = new Tally(channels.length);
  let startTicks = Infinity;
  let endTicks = -Infinity;
  for (const selection of coveringSelections(channels)) {
    const bySlot = selection.bits.map((bit) => bit.channel);
    for await (const block of blocks(selection)) {
      if (block.gapBefore) tally.gap();
      startTicks = Math.min(startTicks, block.startTicks);
      endTicks = Math.max(endTicks, block.untilTicks);
      tallyWord(tally, bySlot.slice(0, FIRST_BUS_SLOT), block, 'pins');
      tallyWord(tally, bySlot.slice(FIRST_BUS_SLOT), block, 'bus');
      for (const [index, { count, volts }] of block.analog.entries()) {
        for (let at = 0; at < count; at++) tally.sample(selection.analog[index], volts[at]);
      }
    }
  }
  return {
    start: startTicks / ticksPerSecond,
    end: endTicks / ticksPerSecond,
    channels: channels.map((channel, index) => tally.summary(index, channel, ticksPerSecond)),
  };
}
