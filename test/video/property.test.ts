/** For a long run: LCM_VIDEO_RUNS=20000 LCM_VIDEO_SEED=2 npx vitest run test/video/property.test.ts */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ruleOf } from '../support/check.js';
import type { Wires } from '../support/wires.js';
import { Dice, randomBus, randomHertz } from './random.js';
import { run, troubles } from './run.js';
import { isBroken, type Truth } from './truth.js';

const numRuns = Number(process.env.LCM_VIDEO_RUNS ?? 400);
const seed = Number(process.env.LCM_VIDEO_SEED ?? 1);
const timeout = 60_000 + 200 * numRuns;
const seeds = fc.noShrink(fc.noBias(fc.integer()));
const CLOCK_PERIODS = ['rgb.tDCYC', 'horizontal.tCPH'];

/** Averaging is all that can judge a clock's period, so a single cycle within the sampling error goes unseen. */
function isHiddenByAveraging(truth: Truth, intervalPs: number) {
  if (!CLOCK_PERIODS.includes(truth.id)) return false;
  const sorted = truth.values.toSorted((a, b) => a - b);
  const mostlyLegal = !isBroken({ ...truth, values: [sorted[sorted.length >> 2], sorted[(3 * sorted.length) >> 2]] });
  const isJittery = sorted[1] !== sorted[sorted.length - 2];
  return (mostlyLegal || isJittery) && !isBroken(truth, 2 * intervalPs);
}

/** Whether the only sign of a fault is a sync pulse that no sample caught. */
function losesEmptyPulse({ id, values }: Truth, wires: Wires, hertz: number, phase: number) {
  const pin = { 'video.Twh': 'HSYNC', 'video.Twv': 'VSYNC', 'horizontal.HS': 'HSYNC', 'vertical.VS': 'VSYNC' }[id];
  if (!pin || values[0] > 0) return false;
  return wires.keep(pin).sampled(hertz, phase).changesOf(pin).length < wires.changesOf(pin).length;
}

/** Sampling that is locked to the clock can miss every one of its pulses, which no check can tell from a dead clock. */
function hidesClock(wires: Wires, hertz: number, phase: number) {
  const sampled = wires.sampled(hertz, phase);
  return [...wires.steps.keys()].some((pin) => /CLK|CPH/.test(pin) && sampled.changesOf(pin).length < 4);
}

test('no legal bus fails and no illegal one passes, however it is captured', { timeout }, async () => {
  const seen = { legal: 0, illegal: 0, sampledPass: 0, sampledFail: 0 };
  const property = fc.asyncProperty(seeds, async (state) => {
    const dice = new Dice(state);
    const bus = randomBus(dice);
    const { module, wires, truths } = bus;
    const broken = truths.filter((truth) => isBroken(truth));
    const [how, hertz, phase] = [dice.pick('exact', 'vcd', 'vcd', 'csv'), randomHertz(dice, bus), dice.next()];
    const text =
      how === 'exact' ? wires : how === 'vcd' ? wires.analyzerVcd(hertz, phase) : wires.analyzerCsv(hertz, phase);
    const report = await run(module, text);
    const label = `${module}, ${how} at ${hertz} Hz, period ${bus.periodPs} ps, breaking [${broken.map(({ id }) => id)}]`;
    seen[broken.length > 0 ? 'illegal' : 'legal']++;
    // A cycle that is longer than the mean can make a sync wait over one mean period for its edge.
    const failures = troubles(report, ['fail']).filter(
      (line) => !(line.startsWith('video.Thc') && Number(line.split(' ')[2]) > 1),
    );
    const isClockUnseen =
      failures.some((line) => /has no edge|does not run/.test(line)) && hidesClock(wires, hertz, phase);
    if (broken.length === 0 && (how === 'exact' || !isClockUnseen)) expect(failures, label).toEqual([]);
    if (how === 'exact') {
      const statuses = truths.map(({ id }) => [id, ruleOf(report, id).status]);
      expect(statuses, label).toEqual(truths.map((truth) => [truth.id, isBroken(truth) ? 'fail' : 'pass']));
      return;
    }
    const visible = broken.filter(
      (truth) => !isHiddenByAveraging(truth, 1e12 / hertz) && !losesEmptyPulse(truth, wires, hertz, phase),
    );
    // Under two samples a cycle, a clock that is too fast looks like a legal one. Only the counts give it away.
    const isAliased = (id: string) => CLOCK_PERIODS.includes(id) && hertz * bus.periodPs < 2e12;
    for (const { id } of visible.filter(({ id }) => !isAliased(id)))
      expect(ruleOf(report, id).status, `${id}: ${label}`).not.toBe('pass');
    if (visible.length > 0 && report.verdict === 'pass') expect(hidesClock(wires, hertz, phase), label).toBe(true);
    if (report.verdict !== 'inconclusive') seen[report.verdict === 'pass' ? 'sampledPass' : 'sampledFail']++;
  });
  await fc.assert(property, { numRuns, seed });
  // Calling everything inconclusive would satisfy the rest.
  for (const [kind, count] of Object.entries(seen)) expect(count, kind).toBeGreaterThan(numRuns / 25);
});

test('the rate that an inconclusive rule names usually settles it', { timeout }, async () => {
  const outcomes: boolean[] = [];
  const property = fc.asyncProperty(seeds, async (state) => {
    const dice = new Dice(state);
    const bus = randomBus(dice);
    const { module, wires, truths } = bus;
    const report = await run(module, wires.analyzerVcd(dice.pick(4e6, 12e6, 24e6, 50e6, 100e6), dice.next()));
    // No rate settles a time that lies at its limit.
    const isClear = ({ values, min, max = Infinity }: Truth) =>
      values.every((value) => Math.min(Math.abs(value / min - 1), Math.abs(value / max - 1)) > 0.05);
    const open = truths.filter((truth) => ruleOf(report, truth.id).status === 'inconclusive' && isClear(truth));
    if (open.length === 0) return;
    const { id, settlingRate = Number.NaN } = ruleOf(report, dice.pick(...open).id);
    expect(settlingRate, id).toBeGreaterThan(1 / report.capture.sampleInterval);
    const again = await run(module, wires.analyzerVcd(settlingRate, dice.next()));
    outcomes.push(ruleOf(again, id).status !== 'inconclusive');
  });
  await fc.assert(property, { numRuns: numRuns / 4, seed });
  expect(outcomes.length).toBeGreaterThan(numRuns / 20);
  expect(outcomes.filter(Boolean).length / outcomes.length).toBeGreaterThan(0.75);
});
