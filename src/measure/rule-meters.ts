/** Sets up the meters for the rules that each have their own. Rasters, the serial bus and events share theirs. */
import type { Track } from '../signals/track.js';
import type { Measure, Rule } from '../spec/model.js';
import type { ActivityMeter } from './activity.js';
import { type Bench, type Meter, trackOf } from './bench.js';
import { ClockPeriodMeter } from './clock-period.js';
import type { EdgeCounter } from './counter.js';
import { DeadClockMeter } from './dead-clock.js';
import { DelayMeter, PulseLatchMeter } from './delays.js';
import { LatchMeter, type LatchTallies } from './latch.js';
import { DutyMeter, SlopeMeter, spanBetween, WholePulseMeter, WidthMeter } from './pulses.js';
import type { Tally } from './tally.js';

export interface Shared {
  bench: Bench;
  counterOf(pin: string | undefined): EdgeCounter | undefined;
  /** The activity of the video's syncs. */
  syncs: ActivityMeter[];
}

type Of<Kind extends Measure['kind']> = Measure & { kind: Kind };

function periodMeters({ counter }: Of<'period'>, track: Track, tally: Tally, shared: Shared): Meter[] {
  const { bench } = shared;
  if (!counter && track.pin.name === bench.spec.video?.frameSync) {
    bench.stops.onFrame.push(({ from, to }, certain) => {
      const span = spanBetween(from, to, track);
      tally.record(tally.convertSpan(certain ? span : { ...span, low: 0, note: 'the gap may be a stop of the video' }));
    });
    return [];
  }
  if (!counter && track.pin.latchLevel !== undefined) return [new ClockPeriodMeter(bench, track, tally, shared.syncs)];
  return [new WholePulseMeter(bench, track, track.pin.activeLevel, 'period', tally, shared.counterOf(counter))];
}

function widthMeters({ level, counter }: Of<'width'>, track: Track, tally: Tally, shared: Shared): Meter[] {
  const { bench } = shared;
  const sources = [...bench.spec.events.values()].map(({ source }) => source);
  const isSequencePin = sources.some((source) => source.kind === 'edge' && source.pins.includes(track.pin.name));
  const stops = bench.spec.video && !isSequencePin ? bench.stops : undefined;
  const meters: Meter[] = (level === 'both' ? [0, 1] : [level === 'active' ? track.pin.activeLevel : level]).map(
    (each) =>
      counter
        ? new WholePulseMeter(bench, track, each, 'width', tally, shared.counterOf(counter))
        : new WidthMeter(track, each, tally, bench.widths, stops),
  );
  const isCountedClock = counter && track.pin.latchLevel !== undefined;
  return isCountedClock ? [...meters, new DeadClockMeter(track, tally, shared.syncs)] : meters;
}

function metersOf(measure: Measure, tally: Tally, shared: Shared): Meter[] {
  const { bench } = shared;
  if ('counter' in measure && measure.counter && !bench.tracks.has(measure.counter)) return [];
  const tracks = 'pins' in measure ? measure.pins.flatMap((pin) => trackOf(bench, pin) ?? []) : [];
  switch (measure.kind) {
    case 'period':
      return tracks.flatMap((track) => periodMeters(measure, track, tally, shared));
    case 'width':
      return tracks.flatMap((track) => widthMeters(measure, track, tally, shared));
    case 'duty':
      return tracks.map((track) => new DutyMeter(track, tally, bench.stops));
    case 'slope':
      return tracks
        .filter(({ analogMask, pin }) => analogMask !== 0 && pin.kind === 'logic')
        .map((track) => new SlopeMeter(track, measure.level, tally));
    case 'pulse-setup':
    case 'pulse-hold': {
      const clock = trackOf(bench, measure.clock);
      const side = measure.kind === 'pulse-setup' ? 'setup' : 'hold';
      if (!clock) return [];
      const onlyUnknown = { setup: [], hold: [], unknown: [tally] };
      return tracks.flatMap((track) => [
        new PulseLatchMeter(bench, track, clock, side, tally),
        ...(side === 'setup' ? [new LatchMeter(track, clock, undefined, onlyUnknown, bench.roundingTicks)] : []),
      ]);
    }
    case 'delay': {
      const [from, to] = [measure.from, measure.to].flatMap(({ pin, level }) => {
        const track = trackOf(bench, pin);
        return track ? [{ track, level }] : [];
      });
      return to ? [new DelayMeter(bench, from, to, tally, shared.counterOf(measure.counter))] : [];
    }
    default:
      return [];
  }
}

/** The setup and hold rules of one signal share a meter, which saves a walk and lets each see the other's limit. */
function latchMeters(tallies: Map<Rule, Tally>, bench: Bench): Meter[] {
  const meters: Meter[] = [];
  const bySignal = new Map<string, LatchTallies>();
  for (const [{ measure }, tally] of tallies) {
    if (measure.kind !== 'setup' && measure.kind !== 'hold') continue;
    const clock = trackOf(bench, measure.clock);
    for (const signal of measure.pins.flatMap((pin) => trackOf(bench, pin) ?? [])) {
      const key = JSON.stringify([signal.pin.name, measure.clock, measure.gate]);
      const shared = bySignal.get(key) ?? { setup: [], hold: [] };
      if (clock && !bySignal.has(key)) {
        meters.push(new LatchMeter(signal, clock, trackOf(bench, measure.gate), shared, bench.roundingTicks));
      }
      bySignal.set(key, shared);
      shared[measure.kind].push(tally);
    }
  }
  return meters;
}

export function ruleMeters(tallies: Map<Rule, Tally>, shared: Shared): Meter[] {
  const own = [...tallies].flatMap(([{ measure }, tally]) => metersOf(measure, tally, shared));
  return [...own, ...latchMeters(tallies, shared.bench)];
}
