import { slotMasks } from '../block-buffer.js';
import { LIMITS, limitError } from '../limits.js';
import type { Block, Capture, Selection } from '../types.js';

/** A place in one file's blocks. Every time that it gives is in the merged capture's ticks. */
export class Cursor {
  /** The levels after the rows taken so far. */
  pins = 0;
  bus = 0;
  unknownPins = 0;
  unknownBus = 0;
  /** Infinity when the block has no more rows. */
  nextRowTicks = Infinity;
  firstTicks = Infinity;
  startTicks = -Infinity;
  untilTicks = -Infinity;
  block!: Block;
  /** For each analog channel, its first sample in the block that has not been taken. */
  nextSample: number[] = [];
  private row = 0;
  private readonly blocks: AsyncIterator<Block>;

  constructor(
    readonly part: Capture,
    readonly selection: Selection,
    /** Where each of its analog channels goes in the merged block. */
    readonly analogIndexes: number[],
    private readonly scale: number,
  ) {
    this.blocks = part.blocks(selection)[Symbol.asyncIterator]();
  }

  merged(ownTicks: number): number {
    return this.scale === 1 ? ownTicks : Math.round(ownTicks * this.scale);
  }

  /** Returns false at the end of the file. */
  async nextBlock(): Promise<boolean> {
    const next = await this.blocks.next();
    if (next.done) return false;
    this.block = next.value;
    if (this.block.gapBefore || this.firstTicks === Infinity) {
      const masks = slotMasks(this.selection.bits);
      [this.pins, this.bus, this.unknownPins, this.unknownBus] = [0, 0, masks.pins, masks.bus];
    }
    this.startTicks = this.merged(this.block.startTicks);
    this.untilTicks = this.merged(this.block.untilTicks);
    this.firstTicks = Math.min(this.firstTicks, this.startTicks);
    if (Math.max(-this.startTicks, this.untilTicks) > LIMITS.ticks) {
      throw limitError('In the steps of the finest file, its times are past 2^53', {
        file: this.part.name,
        fix: 'Check it on its own.',
      });
    }
    this.nextSample = this.analogIndexes.map(() => 0);
    this.seek(0);
    return true;
  }

  takeRowsTo(ticks: number): void {
    while (this.nextRowTicks <= ticks) {
      const { pins, bus, unknown } = this.block.rows;
      this.pins = pins[this.row];
      this.bus = bus[this.row];
      this.unknownPins = unknown ? unknown.pins[this.row] : 0;
      this.unknownBus = unknown ? unknown.bus[this.row] : 0;
      this.seek(this.row + 1);
    }
  }

  async close(): Promise<void> {
    await this.blocks.return?.();
  }

  private seek(row: number): void {
    const { count, ticks } = this.block.rows;
    this.row = row;
    this.nextRowTicks = row < count ? this.merged(ticks[row]) : Infinity;
  }
}
