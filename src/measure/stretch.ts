/** All the meters for one unbroken stretch of a capture, fed in the order in which they depend on each other. */
import type { Block } from '../capture/types.js';
import { Conditioner, type Conditioning, type SignalSink } from '../signals/conditioner.js';
import type { Rule } from '../spec/model.js';
import { fixedLimit, needsOf } from '../spec/needs.js';
import { Activity, ActivityMeter } from './activity.js';
import { AnalogMeters } from './analog/meters.js';
import { type Bench, type Meter, trackOf } from './bench.js';
import { EdgeCounter } from './counter.js';
import { EdgeSurveyMeter } from './edge-survey.js';
import { FrameMeter } from './frames.js';
import { LineMeter } from './lines.js';
import type { Measurements } from './measurements.js';
import { spanBetween } from './pulses.js';
import { Recorder, type Subject } from './recorder.js';
import { ruleMeters } from './rule-meters.js';
import { SequenceMeter, type SerialTaps } from './sequence.js';
import { PulseWidths } from './steady.js';
import type { Tally } from './tally.js';
import { VideoStops } from './video-stops.js';

/** For callers that want more from the pass than the rules do. */
export interface Taps extends SerialTaps {
  /** Called for each unbroken stretch. */
  makeMeter?: (bench: Bench) => Meter | undefined;
}

const USUAL_FRAME_RATE_HZ = 60;

export class Stretch {
  readonly conditioner: Conditioner;
  private readonly bench: Bench;
  private readonly counters = new Map<string, EdgeCounter>();
  private readonly meters: Meter[];
  private readonly analog: AnalogMeters;
  private readonly recorder: Recorder;
  private readonly sink: SignalSink;
  private endTicks: number;

  constructor(
    setup: Conditioning,
    private readonly found: Measurements,
    startTicks: number,
    taps: Taps,
  ) {
    const { spec, capture, wiring, madeClock } = setup;
    const { ticksPerSecond, roundingTicks } = capture.timebase;
    const { video } = spec;
    this.endTicks = startTicks;
    this.conditioner = new Conditioner(setup, startTicks);
    const { tracks } = this.conditioner;
    for (const [name, track] of tracks) {
      if (!found.activities.has(name)) found.activities.set(name, new Activity(track.sampleIntervalTicks));
    }
    const frameTicks = ticksPerSecond / (video?.frameRateHz ?? USUAL_FRAME_RATE_HZ);
    const frameSync = tracks.get(video?.frameSync ?? '');
    const stops = new VideoStops(frameSync, found.activities.get(video?.lineSync ?? ''), frameTicks, startTicks);
    this.bench = {
      spec,
      tracks,
      ticksPerSecond,
      roundingTicks: madeClock ? 0 : roundingTicks,
      startTicks,
      stops,
      widths: new PulseWidths(),
      knownSinceTicks: new Map(),
    };
    stops.onFrame.push(
      ({ from, to }, certain) => certain && frameSync && found.framePeriods.record(spanBetween(from, to, frameSync)),
    );

    const activities = this.activityMeters(frameTicks);
    const syncs = [video?.lineSync, video?.frameSync, video?.enable].flatMap((pin) => activities.get(pin ?? '') ?? []);
    const own = ruleMeters(found.tallies, { bench: this.bench, counterOf: (pin) => this.counterOf(pin), syncs });
    const shared = [
      ...this.videoMeters(),
      new SequenceMeter(this.bench, found, taps),
      taps.makeMeter?.(this.bench) ?? [],
    ].flat();
    this.meters = [...activities.values(), ...this.counters.values(), stops, ...own, ...shared];
    const analogWires = wiring.wired.filter(({ analog }) => analog !== undefined);
    this.analog = new AnalogMeters(spec, analogWires, found.tallies, ticksPerSecond);
    this.recorder = new Recorder(
      this.bench,
      [...found.tallies].flatMap(([rule, tally]) => this.subjectOf(rule, tally)),
    );
    this.sink = {
      samples: (samples) => this.analog.feed(samples),
      edges: (untilTicks) => {
        this.noteFirstLevels();
        this.bench.widths.startBlock();
        for (const meter of this.meters) meter.feed();
        this.recorder.feed(untilTicks);
      },
    };
  }

  feed(block: Block): void {
    this.endTicks = block.untilTicks;
    this.conditioner.feed(block, this.sink);
  }

  finish(): void {
    this.conditioner.finish(this.endTicks, this.sink);
    for (const meter of this.meters) meter.finish?.(this.endTicks);
    this.bench.stops.flush(Infinity);
    this.analog.finish(this.found.supplyVolts);
    this.recordLate();
  }

  /** For occurrences that were worked out after the pass. */
  recordLate(): void {
    this.recorder.record(this.endTicks, true);
  }

  private noteFirstLevels(): void {
    const { tracks, knownSinceTicks } = this.bench;
    for (const track of tracks.values()) {
      if (track.changes.count > 0 && !knownSinceTicks.has(track)) knownSinceTicks.set(track, track.changes.ticks[0]);
    }
  }

  private counterOf(pin: string | undefined): EdgeCounter | undefined {
    const track = trackOf(this.bench, pin);
    if (!track) return undefined;
    const counter = this.counters.get(track.pin.name) ?? new EdgeCounter(track, this.bench.roundingTicks);
    this.counters.set(track.pin.name, counter);
    return counter;
  }

  private activityMeters(frameTicks: number): Map<string, ActivityMeter> {
    const meters = new Map<string, ActivityMeter>();
    for (const [name, activity] of this.found.activities) {
      const track = trackOf(this.bench, name);
      // A clock's rests would distort its mean period sooner than a sync's.
      const longestTicks = track?.pin.latchLevel === undefined ? 3 * frameTicks : this.bench.stops.longTicks;
      if (track && !track.pin.bits)
        meters.set(name, new ActivityMeter(track, activity, longestTicks, this.bench.widths));
    }
    return meters;
  }

  private videoMeters(): Meter[] {
    const { bench, found } = this;
    const { video } = bench.spec;
    if (!video) return [];
    const [clock, lineSync, frameSync, enable, data] = [
      video.clock,
      video.lineSync,
      video.frameSync,
      video.enable,
      video.data,
    ].map((pin) => trackOf(bench, pin));
    const frames =
      frameSync && new FrameMeter(bench, { sync: frameSync, lineSync, enable, clock }, found.raster.vertical);
    const lines = new LineMeter(
      bench,
      { lineSync, frameSync, enable },
      this.counterOf(video.clock),
      found.raster.horizontal,
      frames,
    );
    const surveyed = [lineSync, frameSync, enable, data].filter((track) => track !== undefined);
    return [lines, ...(clock ? surveyed.map((track) => new EdgeSurveyMeter(track, clock, found.edgeSurvey)) : [])];
  }

  private subjectOf(rule: Rule, tally: Tally): Subject[] {
    const { spec, ticksPerSecond } = this.bench;
    const { measure, unit } = rule;
    if (measure.kind === 'voltage') return [];
    const { required, optional, counted } = needsOf(rule, spec);
    const isSequence = measure.kind === 'interval' || measure.kind === 'value';
    const pins = [...new Set([...required.flat(), ...(isSequence ? [] : optional)])];
    const padTicks = unit === 's' && !isSequence ? 2 * Math.abs(fixedLimit(rule, 'min') ?? 0) * ticksPerSecond : 0;
    const pacePin = unit === 'clocks' || unit === 'lines' ? counted[0] : undefined;
    return [{ tally, pins, padTicks, pacePin, isDatedByEnd: isSequence }];
  }
}
