import { type BlockBuffer, slotMasks } from '../block-buffer.js';
import type { Block, ByteSource } from '../types.js';
import { scanBody } from './body.js';
import { HotPath } from './hot-path.js';
import { Levels } from './levels.js';
import { type BodyPlan, BodyScanner } from './scanner.js';
import { type Skipper, skipper } from './skipper.js';
import { LEVELS, NO_LEVEL, UNKNOWN } from './tokens.js';

export interface RowPlan extends BodyPlan {
  bits: { net: number; bit: number; slot: number }[];
  /** The net of each of `Block.analog`. */
  analogNets: number[];
  /** An ILA's markers: each change of one starts another trigger window. */
  joinNets: number[];
  ticksPerSample: number;
}

/** Given long stretches, V8 compiles a loop while it is running, into code that is far slower, and keeps that. */
const SLICE_BYTES = 1024;

/** Turns a body into blocks. It pauses when `ready` holds one, until `resume` gives it an empty buffer. */
class RowScanner extends BodyScanner {
  ready?: Block;
  private readonly levels = new Levels();
  private readonly skipper?: Skipper;
  /** For each net, triples of a bit's index and its masks in `pins` and `bus`. */
  private readonly bitsOfNet = new Map<number, Int32Array>();
  private readonly markers = new Map<number, number>();
  /** Undefined until this stretch has its first row. */
  private startTicks?: number;
  private gapBefore = false;

  constructor(
    override readonly plan: RowPlan,
    private readonly hotPath: HotPath,
    private buffer: BlockBuffer,
  ) {
    super(plan, hotPath.text);
    for (const { net, bit, slot } of plan.bits) {
      const { pins, bus } = slotMasks([{ slot }]);
      this.bitsOfNet.set(net, Int32Array.of(...(this.bitsOfNet.get(net) ?? []), bit, pins, bus));
    }
    for (const net of [...this.bitsOfNet.keys(), ...plan.analogNets, ...plan.joinNets]) this.wanted[net] = 1;
    hotPath.admit(plan.ids, this.bitsOfNet, plan.joinNets);
    if (this.wanted.includes(0)) this.skipper = skipper(this.bytes, plan.ids, this.wanted, this);
    this.forgetLevels();
  }

  resume(buffer: BlockBuffer): void {
    buffer.clear();
    this.buffer = buffer;
    this.ready = undefined;
    this.isPaused = false;
  }

  override finish(): void {
    super.finish();
    if (!this.isInGap) this.handOn(this.ticks);
  }

  protected override runAhead(start: number, end: number): number {
    if (this.isOff || this.startTicks === undefined || this.plan.ticksPerUnit !== 1) return start;
    // Only `completeTime` hands on a block that reals have filled.
    if (this.buffer.isFull) return start;
    for (let at = start; ; ) {
      const next = this.hotPath.scan(at, end, this.buffer, this.levels, this);
      const reached = this.skipper ? this.skipper(next, Math.min(end, next + SLICE_BYTES)) : next;
      if (reached === next) return reached;
      at = reached;
    }
  }

  protected setBits(net: number, from: number, to: number): void {
    const { bytes } = this;
    if (this.plan.joinNets.length > 0 && this.plan.joinNets.includes(net)) this.mark(net, bytes[to - 1]);
    const bits = this.bitsOfNet.get(net);
    if (bits === undefined) return;
    // A short value is filled on the left with zeros, unless it starts with an unknown.
    const padding = from === to || LEVELS[bytes[from]] === UNKNOWN ? UNKNOWN : 0;
    let { pins, bus, unknownPins, unknownBus } = this.levels;
    let seen = 0;
    for (let entry = 0; entry < bits.length; entry += 3) {
      const at = to - 1 - bits[entry];
      const level = at >= from ? LEVELS[bytes[at]] : padding;
      const high = -(level & 1);
      const unknown = -(level >> 1);
      const pinMask = bits[entry + 1];
      const busMask = bits[entry + 2];
      pins ^= (pins ^ high) & pinMask;
      bus ^= (bus ^ high) & busMask;
      unknownPins ^= (unknownPins ^ unknown) & pinMask;
      unknownBus ^= (unknownBus ^ unknown) & busMask;
      seen |= level;
    }
    if (seen & NO_LEVEL) throw this.unreadable(from, 'a binary value');
    this.levels.set(pins, bus, unknownPins, unknownBus);
  }

  protected setReal(net: number, value: number): void {
    if (this.bitsOfNet.has(net)) throw this.error('A signal that is declared as bits is given a real number.');
    const { analogNets } = this.plan;
    for (let index = analogNets.indexOf(net); index >= 0; index = analogNets.indexOf(net, index + 1)) {
      const samples = this.buffer.analog[index];
      if (samples.count > 0 && samples.ticks[samples.count - 1] === this.ticks) samples.count--;
      this.buffer.addSample(index, this.ticks, value);
    }
  }

  protected completeTime(): void {
    const { levels, buffer } = this;
    if (levels.isRowDue || this.startTicks === undefined) {
      buffer.addRow(this.ticks, levels.pins, levels.bus, levels.unknownPins, levels.unknownBus);
      levels.isRowDue = false;
    }
    this.startTicks ??= this.ticks;
    if (buffer.isFull) this.handOn(this.ticks);
  }

  protected beginGap(): void {
    this.endStretch(this.ticks);
    this.forgetLevels();
  }

  private mark(net: number, value: number): void {
    const isJoin = value !== (this.markers.get(net) ?? value) && this.startTicks !== undefined;
    this.markers.set(net, value);
    if (isJoin) this.endStretch(this.ticks - this.plan.ticksPerSample);
  }

  private forgetLevels(): void {
    const { pins, bus } = slotMasks(this.plan.bits);
    this.levels.set(0, 0, pins, bus);
  }

  private endStretch(untilTicks: number): void {
    this.handOn(untilTicks);
    this.startTicks = undefined;
    this.gapBefore = true;
  }

  private handOn(untilTicks: number): void {
    const { buffer } = this;
    const until = Math.max(untilTicks, buffer.count > 0 ? buffer.ticks[buffer.count - 1] : untilTicks);
    this.ready ??= buffer.block(this.startTicks ?? until, until, this.gapBefore);
    this.gapBefore = false;
    this.isPaused = true;
  }
}

/** The blocks of a body, in `bufferCount` buffers by turns. Before each is filled, `whenFree` is waited for. */
export async function* scanRows(
  source: Pick<ByteSource, 'read'>,
  plan: RowPlan,
  warnings: string[],
  bufferCount = 1,
  whenFree?: () => Promise<void>,
): AsyncGenerator<Block> {
  const hotPath = new HotPath(bufferCount, plan.analogNets.length);
  let used = 0;
  const nextBuffer = async (): Promise<BlockBuffer> => {
    await whenFree?.();
    return hotPath.buffers[used++ % bufferCount];
  };
  const scanner = new RowScanner(plan, hotPath, await nextBuffer());
  for await (const _pause of scanBody(source, scanner, warnings)) {
    if (scanner.ready) yield scanner.ready;
    scanner.resume(await nextBuffer());
  }
  if (scanner.ready) yield scanner.ready;
}
