/** Works out the intervals between events. A limit may refer to other intervals of the same power cycle. */
import { listOf } from '../common/suggest.js';
import type { Found, PowerCycle } from '../measure/cycles.js';
import type { Moment } from '../measure/events.js';
import { DOUBTFUL, type Occurrence, OUTSIDE } from '../measure/tally.js';
import { FRAME_PERIOD } from '../spec/expression.js';
import type { Measure, Rule } from '../spec/model.js';
import { fixedLimit, needsOfEvent, referencesOf } from '../spec/needs.js';
import { type Evidence, referenceValue } from './evidence.js';
import { boundsOf, isSequenceRule, limitValues } from './limits.js';

type Interval = Measure & { kind: 'interval' };

function between({ spec, captured }: Evidence, measure: Interval, from: Found, to: Found): Occurrence {
  const value = to.ticks - from.ticks;
  const error = from.slack + to.slack;
  const pins = [measure.to, measure.from].flatMap((name) => {
    const event = spec.events.get(name);
    return event ? needsOfEvent(event, spec).required.flat() : [];
  });
  const pin = pins.find((name) => captured.has(name)) ?? '';
  const never = [from.state === 'never' && measure.from, to.state === 'never' && measure.to].filter(
    (name) => name !== false,
  );
  const later = from.state === 'later' ? measure.from : to.state === 'later' ? measure.to : undefined;
  return {
    value,
    low: from.state === 'seen' ? value - error : -Infinity,
    high: to.state === 'seen' ? value + error : Infinity,
    fromTicks: from.ticks,
    toTicks: to.ticks,
    signal: { nameOf: () => pin },
    mask: 1,
    note:
      never.length > 0
        ? `the power went off without ${listOf(never, 'or')}`
        : later && `the power went off before ${later}`,
  };
}

class IntervalJudge {
  constructor(private readonly evidence: Evidence) {}

  judge(rule: Rule): void {
    const { measure } = rule;
    const { spec, found } = this.evidence;
    const ends = measure.kind === 'interval' ? [measure.from, measure.to] : [];
    if (measure.kind === 'interval' && ends.every((name) => !spec.events.get(name)?.phase)) {
      for (const moments of found.moments) this.judgeEach(rule, measure, moments);
    } else for (const cycle of found.cycles) this.judgeCycle(rule, cycle);
    const seen = (name: string): boolean =>
      spec.events.get(name)?.phase
        ? found.cycles.some((cycle) => cycle.has(name))
        : found.moments.some((moments) => moments.get(name)?.length);
    const missing = ends.filter((name) => !seen(name));
    if (missing.length > 0) this.evidence.skipReasons.set(rule, `the capture shows no ${listOf(missing, 'or')}`);
  }

  private inCycle(id: string, cycle: PowerCycle): Occurrence | undefined {
    const measure = this.evidence.spec.rules.find((rule) => rule.id === id)?.measure;
    if (measure?.kind !== 'interval') return undefined;
    const [from, to] = [cycle.get(measure.from), cycle.get(measure.to)];
    return from && to && between(this.evidence, measure, from, to);
  }

  private judgeCycle(rule: Rule, cycle: PowerCycle): void {
    const { measure } = rule;
    const occurrence = this.inCycle(measure.kind === 'value' ? measure.rule : rule.id, cycle);
    if (!occurrence || (measure.kind === 'value' && occurrence.note)) return;
    const isMissing =
      measure.kind === 'interval' && [measure.from, measure.to].some((name) => cycle.get(name)?.state === 'never');
    this.record(rule, occurrence, cycle, isMissing);
  }

  /** From each `from` to the next `to`. */
  private judgeEach(rule: Rule, measure: Interval, moments: Map<string, Moment[]>): void {
    const { condition } = measure;
    const [starts = [], ends = []] = [moments.get(measure.from), moments.get(measure.to)];
    const lastBefore = (name: string, ticks: number): number =>
      moments.get(name)?.findLast((moment) => moment.ticks < ticks)?.ticks ?? -Infinity;
    let next = 0;
    for (const [index, start] of starts.entries()) {
      while (next < ends.length && ends[next].ticks <= start.ticks) next++;
      if (next === ends.length || ends[next].ticks > (starts[index + 1]?.ticks ?? Infinity)) continue;
      const since = condition ? lastBefore(condition.last, start.ticks) : Infinity;
      if (since === -Infinity || condition?.of.some((name) => lastBefore(name, start.ticks) > since)) {
        this.evidence.skipReasons.set(rule, `the capture shows no ${measure.from} that follows ${condition?.last}`);
      } else {
        const occurrence = between(
          this.evidence,
          measure,
          { ...start, state: 'seen' },
          { ...ends[next], state: 'seen' },
        );
        this.record(rule, occurrence, new Map(), false);
      }
    }
  }

  private record(rule: Rule, ticks: Occurrence, cycle: PowerCycle, mustFail: boolean): void {
    const { evidence } = this;
    const { spec, found, ticksPerSecond, skipReasons } = evidence;
    const tally = found.tallies.get(rule);
    const frameTicks = (referenceValue(evidence, FRAME_PERIOD) ?? Number.NaN) * ticksPerSecond;
    const frameError = (found.framePeriods.worst?.high ?? 0) - (found.framePeriods.worst?.value ?? 0);
    const scale = rule.unit === 'frames' ? frameTicks : 1;
    const unknown: string[] = Number.isNaN(scale) ? [FRAME_PERIOD] : [];
    let error =
      rule.unit === 'frames' ? (Math.abs(ticks.value) / frameTicks) * (frameError / found.framePeriods.count) : 0;
    const lookUp = (name: string): number | undefined => {
      const other = spec.rules.find(({ id }) => id === name);
      const inCycle = other && isSequenceRule(other) ? this.inCycle(name, cycle) : undefined;
      if (inCycle && !inCycle.note) {
        error += inCycle.high - inCycle.value;
        return inCycle.value / (other?.unit === 'frames' ? frameTicks : ticksPerSecond);
      }
      const value = other && isSequenceRule(other) ? undefined : referenceValue(evidence, name);
      if (value === undefined) unknown.push(name);
      return value ?? (rule.measure.kind === 'interval' ? fixedLimit(other, 'min') : undefined);
    };
    const limits = limitValues(rule, lookUp);
    for (const { factor, name } of Object.values(rule.limits).flatMap(({ terms }) => terms)) {
      if (name === FRAME_PERIOD && frameError > 0) error += (Math.abs(factor) * frameError) / found.framePeriods.count;
    }
    if (unknown.length > 0)
      skipReasons.set(rule, `its limit needs ${listOf([...new Set(unknown)])}, which the capture does not show`);
    if (!tally || Number.isNaN(scale)) return;
    const bounds = boundsOf(rule, limits, ticksPerSecond);
    const occurrence = {
      ...ticks,
      value: ticks.value / scale,
      low: (ticks.low - error) / scale,
      high: (ticks.high + error) / scale,
    };
    if (mustFail) occurrence.low = occurrence.high = bounds.floor > -Infinity ? -Infinity : Infinity;
    tally.setBounds(bounds);
    const standing = tally.standing(occurrence.low, occurrence.high);
    // With a reference at its own minimum in place of its value, only falling short of the minimum proves anything.
    if (unknown.length > 0 && !(standing === OUTSIDE && (mustFail || occurrence.high < bounds.floor))) return;
    if (ticks.note && standing === DOUBTFUL) return;
    tally.record(occurrence);
    if (tally.worst === occurrence) evidence.appliedLimits.set(rule, limits);
  }
}

export function measureIntervals(evidence: Evidence): void {
  const judge = new IntervalJudge(evidence);
  for (const rule of evidence.spec.rules.filter(isSequenceRule)) {
    judge.judge(rule);
    if (rule.measure.kind !== 'value') continue;
    evidence.skipReasons.set(rule, `the capture does not show both ${listOf(referencesOf(rule))}`);
  }
}
