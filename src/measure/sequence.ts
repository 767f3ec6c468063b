/** The serial bus and the events of one unbroken stretch of a capture. */
import type { Command } from '../judge/result.js';
import type { Rule, SpecEvent } from '../spec/model.js';
import { needsOfEvent, shortestLegalSeconds } from '../spec/needs.js';
import { type Bench, type Meter, trackOf } from './bench.js';
import { findCycles, momentsOf, POWER } from './cycles.js';
import { EdgeEventMeter, EventLog, isCommandEvent } from './events.js';
import type { Measurements } from './measurements.js';
import { CommandAssembler } from './serial/commands.js';
import type { ByteListener, SerialByte } from './serial/decoder.js';
import { SerialMeter } from './serial/meter.js';
import type { ShortestLegal } from './serial/select.js';

const MOST_COMMANDS_KEPT = 500;
const MOST_VALUES_KEPT = 256;

export interface SerialTaps {
  onByte?: ByteListener;
  onCommand?: (command: Command) => void;
}

export class SequenceMeter implements Meter {
  private readonly meters: Meter[] = [];
  private readonly log: EventLog;
  private readonly events: SpecEvent[];
  private readonly shortest: ShortestLegal;
  private commands?: CommandAssembler;

  constructor(
    private readonly bench: Bench,
    private readonly found: Measurements,
    private readonly taps: SerialTaps,
  ) {
    const { spec, stops, ticksPerSecond } = bench;
    this.shortest = {
      clockPulseTicks: shortestLegalSeconds(spec, ['high', 'low', 'narrower']) * ticksPerSecond,
      deselectTicks: shortestLegalSeconds(spec, ['select-gap']) * ticksPerSecond,
    };
    this.log = new EventLog(() => stops.runs.flatMap(({ first, last }) => [first.ticks, last.ticks]));
    this.events = [...spec.events.values()];
    const power = {
      name: POWER,
      source: { kind: 'edge', pins: spec.powerCycle, level: 1, longerThanSeconds: 0 } as const,
    };
    for (const { name, source } of [power, ...this.events]) {
      const tracks = source.kind === 'edge' ? source.pins.flatMap((pin) => trackOf(bench, pin) ?? []) : [];
      if (source.kind !== 'edge' || tracks.length === 0) continue;
      this.meters.push(new EdgeEventMeter(bench, source, tracks, this.log, this.log.of(name)));
    }
    this.addSerialMeter();
  }

  feed(): void {
    for (const meter of this.meters) meter.feed();
    this.log.thin();
  }

  /** Must come after the video's stops are decided. */
  finish(endTicks: number): void {
    const { bench, found, log } = this;
    for (const meter of this.meters) meter.finish?.(endTicks);
    this.commands?.flush();
    const logged = {
      spec: bench.spec,
      log,
      runs: bench.stops.runs,
      endTicks,
      isVisible: (event: SpecEvent) => this.isVisible(event),
    };
    for (const cycle of findCycles(logged)) found.cycles.push(cycle);
    found.moments.push(new Map(this.events.map((event) => [event.name, momentsOf(event, logged)])));
    found.eventsOverflowed ||= log.overflowed || bench.spec.rules.some((rule) => this.hasLostIntervals(rule));
  }

  /** Thinning keeps what is next to a rare event, so it loses intervals between two common ones. */
  private hasLostIntervals({ measure }: Rule): boolean {
    const isLost = (name: string): boolean => !this.bench.spec.events.get(name)?.phase && this.log.isThinned(name);
    return measure.kind === 'interval' && isLost(measure.from) && isLost(measure.to);
  }

  private isVisible(event: SpecEvent): boolean {
    const { required } = needsOfEvent(event, this.bench.spec);
    const isCaptured = required.every((pins) => pins.some((pin) => this.bench.tracks.has(pin)));
    return isCaptured && (event.source.kind !== 'command' || this.showsEveryCommand());
  }

  private showsEveryCommand(): boolean {
    const { undecodedWords, uncertainBits, transfers, emptySelects } = this.found.serial;
    const intervalTicks = trackOf(this.bench, this.bench.spec.serial?.clock)?.sampleIntervalTicks ?? 0;
    const mayMissTransfers =
      intervalTicks > this.shortest.clockPulseTicks && (transfers === 0 || emptySelects > transfers);
    return undecodedWords === 0 && uncertainBits === 0 && !mayMissTransfers;
  }

  private addSerialMeter(): void {
    const { bench, found, log, taps } = this;
    const { spec, ticksPerSecond } = bench;
    const clock = trackOf(bench, spec.serial?.clock);
    if (!spec.serial || !clock) return;
    const commands = new CommandAssembler(spec.serial, ticksPerSecond, (command) => {
      if (found.commandCount++ < MOST_COMMANDS_KEPT) found.commands.push(command);
      taps.onCommand?.(command);
    });
    this.commands = commands;
    const isLatest = !trackOf(bench, spec.serial.select);
    const selects = this.events.filter(({ source }) => source.kind === 'select');
    this.meters.push(
      new SerialMeter(bench, spec.serial, clock, found.serial, this.shortest, {
        byte: (byte) => {
          commands.add(byte);
          if (byte.index <= 0) this.logByte(byte);
          taps.onByte?.(byte);
        },
        transfer: (start, firstLatch) => {
          const { ticks, slack } = start ?? firstLatch;
          for (const { name } of selects)
            log.add(log.of(name).reached, { ticks, slack, firstClockTicks: firstLatch.ticks, isLatest });
        },
      }),
    );
  }

  private logByte(byte: SerialByte): void {
    const { log, found } = this;
    const { register, index, value, direction, ticks, slack } = byte;
    for (const event of this.events)
      if (isCommandEvent(event, byte)) log.add(log.of(event.name).reached, { ticks, slack });
    if (register === null || index !== 0 || direction !== 'write') return;
    const values = found.written.get(register)?.values ?? new Set<number>();
    if (found.written.size < MOST_VALUES_KEPT && values.size < MOST_VALUES_KEPT) {
      found.written.set(register, { values: values.add(value), ticks });
    }
  }
}
