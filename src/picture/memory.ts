/** Plays the serial bus's writes and the reset pin into a controller's memory. */
import { type Bench, type Meter, trackOf } from '../measure/bench.js';
import type { SerialByte } from '../measure/serial/decoder.js';
import type { Track } from '../signals/track.js';
import type { Memory } from '../spec/model.js';
import { DcsWriter } from './dcs.js';
import { Glass, type MemoryWriter } from './glass.js';
import { PageWriter } from './pages.js';
import type { ShotSink } from './shot.js';

const WRITERS = { dcs: DcsWriter, pages: PageWriter };

export class MemoryFrames {
  readonly glass: Glass;
  /** What had to be assumed of the controller's state before the capture. */
  guess?: string;
  private writer: MemoryWriter;
  /** Without the D/C pin, commands would be drawn as pixels. */
  private isDecodable = false;
  private wasReset = false;
  private ticksPerSecond = 1;
  private resetPin?: Track;
  private nextEdge = 0;
  private lastEdgeTicks = -Infinity;

  constructor(
    private readonly memory: Memory,
    sink?: ShotSink,
  ) {
    this.glass = new Glass(memory, sink);
    this.writer = new WRITERS[memory.layout](memory, this.glass);
  }

  /** It is fed after the serial meter, so a block's bytes come before this meter sees the block. */
  makeMeter(bench: Bench): Meter {
    this.ticksPerSecond = bench.ticksPerSecond;
    const { serial } = bench.spec;
    this.isDecodable = serial?.framing.join() !== 'dc-pin' || trackOf(bench, serial.command) !== undefined;
    this.resetPin = trackOf(bench, this.memory.reset?.pins[0]);
    const feed = (): void => {
      this.takeResets(Infinity);
      this.nextEdge = 0;
    };
    return { feed, finish: () => this.glass.handOn() };
  }

  add(byte: SerialByte): void {
    this.takeResets(byte.ticks);
    if (byte.direction === 'read' || !this.isDecodable) return;
    this.glass.nowSeconds = byte.ticks / this.ticksPerSecond;
    this.writer.add(byte);
    if (!this.wasReset) this.guess ??= this.writer.guess;
  }

  /** A reset restores the settings, and leaves the memory's content. */
  private takeResets(beforeTicks: number): void {
    const { memory, resetPin } = this;
    if (!resetPin || !memory.reset) return;
    const { count, ticks, level } = resetPin.edges;
    for (; this.nextEdge < count && ticks[this.nextEdge] < beforeTicks; this.nextEdge++) {
      const heldSeconds = (ticks[this.nextEdge] - this.lastEdgeTicks) / this.ticksPerSecond;
      this.lastEdgeTicks = ticks[this.nextEdge];
      if (level[this.nextEdge] !== memory.reset.level || heldSeconds < memory.reset.longerThanSeconds) continue;
      this.writer = new WRITERS[memory.layout](memory, this.glass);
      this.wasReset = true;
    }
  }
}
