/** Walks a serial bus's edges in order of time, and hands each to the part that measures or decodes it. */
import { type Edge, type EdgeList, edgeAt, type Track } from '../../signals/track.js';
import type { SerialBus, SerialPart } from '../../spec/model.js';
import { type Bench, type Meter, trackOf } from '../bench.js';
import { Latch } from '../latch.js';
import { SerialClock } from './clock.js';
import { type ByteListener, Decoder } from './decoder.js';
import type { SerialResults } from './results.js';
import { SelectTiming, type ShortestLegal, type Transfer } from './select.js';

/** Pins that come up with the power can make one clock edge under a select that has long been low. */
const POWER_UP_SECONDS = 1e-3;
/** Without a select to mark them, words start afresh after a pause of this many periods. */
const RESYNC_PERIODS = 8;

export interface SerialListener {
  byte: ByteListener;
  transfer(start: Edge | undefined, firstLatch: Edge): void;
}

/** A pin that the clock latches. */
interface Input {
  track: Track;
  level: number;
  latch: Latch;
  /** For a setup that runs to the clock's other edge. */
  earlyLatch?: Latch;
}

export class SerialMeter implements Meter {
  private readonly decoder: Decoder;
  private readonly clock: SerialClock;
  private readonly selectTiming?: SelectTiming;
  private readonly select?: Track;
  private readonly data?: Input;
  private readonly command?: Input;
  private readonly output?: Track;
  private outputLevel = 0;
  private clockLevel = -1;
  private transfer?: Transfer;
  /** A first clock that may have come with the power, and that counts only once a second one follows. */
  private doubtedLatch?: { edge: Edge; bits: [number, number, number] };
  /** The edges that the module's output answers to. */
  private shiftEdge?: Edge;
  private readRelease?: Edge;

  constructor(
    private readonly bench: Bench,
    private readonly bus: SerialBus,
    private readonly clockTrack: Track,
    private readonly results: SerialResults,
    shortest: ShortestLegal,
    private readonly listener: SerialListener,
  ) {
    this.select = trackOf(bench, bus.select);
    this.output = trackOf(bench, bus.dataOut);
    this.data = this.makeInput(bus.data, 'data');
    this.command = this.makeInput(bus.command, 'command');
    this.decoder = new Decoder(bus, this.output !== undefined, this.data ? listener.byte : () => {});
    this.clock = new SerialClock(clockTrack, results, bus.framing.includes('start-byte'));
    this.selectTiming = this.select && new SelectTiming(this.select, results, bus.wordBits, shortest);
    if (!this.select) this.openTransfer(undefined);
  }

  feed(): void {
    const { select, data, command, output, clockTrack } = this;
    if (this.clockLevel < 0) this.clockLevel = clockTrack.firstLevel;
    // At one time, a select starts before the data and the clock change, and ends after them.
    const lists = [select?.changes, data?.track.changes, command?.track.changes, clockTrack.edges, output?.changes];
    const next = [0, 0, 0, 0, 0];
    for (;;) {
      let earliest = -1;
      let time = Infinity;
      for (let index = 0; index < lists.length; index++) {
        const list = lists[index];
        if (!list || next[index] === list.count) continue;
        const ticks = list.ticks[next[index]];
        if (ticks > time || (ticks === time && !(earliest === 0 && this.transfer))) continue;
        earliest = index;
        time = ticks;
      }
      const list = lists[earliest];
      if (!list) return;
      const index = next[earliest]++;
      if (earliest === 3) this.takeClock(edgeAt(list, index));
      else if (earliest === 0) this.takeSelect(list, index);
      else if (earliest === 4) this.takeOutput(list, index);
      else takeInput(earliest === 1 ? data : command, index);
    }
  }

  finish(): void {
    this.clock.endTransfer();
    this.decoder.endTransfer();
    this.results.undecodedWords += this.decoder.undecodedWords;
  }

  private makeInput(pin: string | undefined, role: 'data' | 'command'): Input | undefined {
    const track = trackOf(this.bench, pin);
    const latchOf = (signal: Track, setup: SerialPart): Latch => {
      const hold = setup.endsWith('setup') ? this.results.talliesOf(`${role}-hold`, 'write') : [];
      return new Latch(signal, { setup: this.results.talliesOf(setup, 'write'), hold }, this.bench.roundingTicks);
    };
    const earlyLatch = track && role === 'command' ? latchOf(track, 'command-setup-to-other-edge') : undefined;
    return track && { track, level: 0, latch: latchOf(track, `${role}-setup`), earlyLatch };
  }

  private openTransfer(start: Edge | undefined): void {
    this.transfer = { start, idleLevel: this.clockLevel, clocks: 0, direction: 'write' };
    this.doubtedLatch = this.shiftEdge = this.readRelease = undefined;
    this.clock.startTransfer();
  }

  private takeSelect(list: EdgeList, index: number): void {
    const { transfer, clock } = this;
    const edge = edgeAt(list, index);
    const isSelected = edge.level === this.select?.pin.activeLevel && list.unknown[index] === 0;
    if (isSelected && !transfer) this.openTransfer(list.mask[index] === 0 ? undefined : edge);
    if (isSelected || !transfer) return;
    const { lastLatch, lastEdge, shortestPeriodTicks } = clock;
    this.transfer = undefined;
    if (transfer.clocks === 0 || !lastLatch || !lastEdge) {
      if (transfer.start) this.results.emptySelects++;
      return;
    }
    if (transfer.direction === 'read') this.readRelease = edge;
    clock.endTransfer();
    this.decoder.endTransfer();
    const periodTicks = transfer.clocks > 1 ? shortestPeriodTicks : 0;
    this.selectTiming?.endTransfer({ ...transfer, release: edge, lastLatch, lastEdge, periodTicks });
  }

  private takeClock(edge: Edge): void {
    const { transfer, decoder, clock, doubtedLatch } = this;
    const isLatching = edge.level === this.clockTrack.pin.latchLevel;
    this.clockLevel = edge.level;
    if (!transfer) {
      this.selectTiming?.addUnselectedEdge(edge, isLatching);
      return;
    }
    const sinceLatch = edge.ticks - (clock.lastLatch?.ticks ?? Infinity);
    const isPause = sinceLatch > RESYNC_PERIODS * clock.shortestPeriodTicks;
    const longTicks = POWER_UP_SECONDS * this.bench.ticksPerSecond;
    if (isLatching && doubtedLatch) {
      this.doubtedLatch = undefined;
      this.addBit(transfer, doubtedLatch.edge, ...doubtedLatch.bits);
    } else if (isLatching && !transfer.start && isPause && decoder.bitsInWord > 0) decoder.endTransfer();
    clock.addEdge(edge, decoder.direction);
    if (!isLatching) {
      this.shiftEdge = decoder.direction === 'read' ? edge : undefined;
      if (decoder.isLastBit) this.command?.earlyLatch?.latch(edge.ticks, edge.begin, edge.end, edge.slack);
      return;
    }
    const bits: [number, number, number] = [this.data?.level ?? 0, this.outputLevel, this.command?.level ?? -1];
    const isFirst = transfer.clocks === 0;
    if (isFirst && edge.ticks - (transfer.start?.ticks ?? -Infinity) > longTicks) this.doubtedLatch = { edge, bits };
    else {
      if (decoder.direction === 'write') this.data?.latch.latch(edge.ticks, edge.begin, edge.end, edge.slack);
      if (decoder.isLastBit) this.command?.latch.latch(edge.ticks, edge.begin, edge.end, edge.slack);
      this.addBit(transfer, edge, ...bits);
    }
  }

  private addBit(transfer: Transfer, edge: Edge, input: number, output: number, commandLevel: number): void {
    const { decoder } = this;
    if (transfer.clocks++ === 0) {
      transfer.firstLatch = edge;
      this.results.transfers++;
      this.selectTiming?.startTransfer(transfer);
      this.listener.transfer(transfer.start, edge);
    }
    if (decoder.direction === 'read') transfer.direction = 'read';
    decoder.addBit(input, output, commandLevel, edge.ticks, edge.slack);
    if (transfer.clocks === this.bus.wordBits) this.clock.endFirstWord(decoder.direction);
  }

  /** In a read the module drives a bit after each shift edge, and lets go of the pin after the last or the release. */
  private takeOutput(list: EdgeList, index: number): void {
    const { output, shiftEdge, readRelease } = this;
    const edge = edgeAt(list, index);
    this.outputLevel = edge.level;
    const isLetGo = list.unknown[index] !== 0;
    const cause = readRelease ?? shiftEdge;
    // Once a pin that no one drives drifts to its resting level, that says nothing of when it was let go.
    if (!output || !cause || list.mask[index] === 0 || (readRelease && !isLetGo)) return;
    const settled = isLetGo ? edge.begin : edge.end;
    for (const tally of this.results.talliesOf(isLetGo ? 'output-disable' : 'output-access', 'read')) {
      tally.add(settled - cause.end, cause.slack + edge.slack, cause.end, settled, output, 1);
    }
    this.shiftEdge = this.readRelease = undefined;
  }
}

function takeInput(input: Input | undefined, index: number): void {
  if (!input) return;
  const { ticks, begin, end, slack, level, mask, unknown } = input.track.changes;
  input.level = level[index];
  input.latch.unknownMask = unknown[index];
  if (mask[index] === 0) return;
  input.latch.change(ticks[index], begin[index], end[index], slack[index], 1);
  input.earlyLatch?.change(ticks[index], begin[index], end[index], slack[index], 1);
}
