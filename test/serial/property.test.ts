import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkText, idsWith, ruleOf } from '../support/check.js';
import { NS } from '../support/wires.js';
import { WD, WM, wdBus, wmBus } from './buses.js';

const LATCH_RULES = [
  ['serial.tSDS', 'serial.tSDH'],
  ['serial.Tlst', 'serial.Tlhd'],
];

/** Times in ns from `min` up, most of them near it. */
const from = (min: number) => fc.oneof(fc.integer({ min, max: 2 * min }), fc.integer({ min: 2 * min, max: 12 * min }));

const busOf = (module: string, gap: number) =>
  fc.record({
    module: fc.constant(module),
    high: from(35),
    duty: module === WM ? fc.integer({ min: 36, max: 64 }) : fc.integer({ min: 12, max: 88 }),
    setupShare: fc.integer({ min: 8, max: 92 }),
    lead: from(35),
    lag: from(35),
    gap: from(gap),
    idleLevel: fc.constantFrom(0, 1),
    hasSelect: fc.constantFrom(true, true, true, false),
  });

test('no legal bus fails, and no illegal one passes, at any sample rate', async () => {
  const buses = fc.oneof(busOf(WD, 35), busOf(WM, 850));
  const megahertz = fc.constantFrom(0.5, 1, 2, 4, 5, 8, 10, 12, 16, 20, 24, 50, 100, 200, 500);
  const seen = { legal: 0, passed: 0, caught: 0 };
  await fc.assert(
    fc.asyncProperty(buses, megahertz, fc.integer({ min: 1, max: 99 }), async (bus, rate, phase) => {
      const { module, high, idleLevel, gap, hasSelect } = bus;
      const period = Math.round((100 * high) / bus.duty);
      const [low, setup] = [period - high, Math.round((period * bus.setupShare) / 100)];
      // The select covers whole cycles, and the next transfer's data leaves the last bit's hold alone.
      const [lead, lag] = [bus.lead + (idleLevel ? low : 0), bus.lag + (idleLevel ? 0 : high - 30)];
      fc.pre(lag + gap + lead >= period && (idleLevel === 1 || lag > high) && setup < 3000);
      const select =
        module === WD
          ? { tCSS: lead >= 60, tCSH: lag >= 65, tCHW: gap >= 45, tSCC: idleLevel === 1 || lag - high >= 15 }
          : { Tcst: lead >= 40, Tchd: lag >= 40, Tcd: gap >= 1000, framing: true };
      const clockAndData =
        module === WD
          ? { tSCYW: period >= 100, tSHW: high >= 35, tSLW: low >= 35, tSDS: setup >= 30, tSDH: period - setup >= 30 }
          : {
              Tsck: period >= 100,
              Tscw: high >= 0.4 * period && high <= 0.6 * period,
              Tssw: Math.min(high, low) >= 40,
              Tlst: setup >= 40,
              Tlhd: period - setup >= 40,
            };
      const isMet = Object.entries({ ...clockAndData, ...(hasSelect && select) });
      const broken = isMet.filter(([, met]) => !met).map(([id]) => `serial.${id}`);
      // Without the select, the step from one transfer to the next is a cycle like any other.
      fc.pre(hasSelect || lag + gap + lead > 1.25 * period);

      const times = { periodPs: period, highPs: high, setupPs: setup, leadPs: lead, lagPs: lag, gapPs: gap };
      const timing = { idleLevel, ...Object.fromEntries(Object.entries(times).map(([key, ns]) => [key, ns * NS])) };
      const whole = module === WD ? wdBus(timing) : wmBus(timing);
      const wires = hasSelect ? whole : whole.keep('SCL', 'SDI', 'SDA', 'A0');
      const report = await checkText(wires.analyzerVcd(rate * 1e6, phase / 100), { module });

      // A change in the latching edge's own sample is both a setup and a hold.
      const mayFail = broken.flatMap((id) => LATCH_RULES.find((pair) => pair.includes(id)) ?? id);
      expect(idsWith(report, 'fail').filter((id) => !mayFail.includes(id))).toEqual([]);
      const losesPulses = Math.min(high, low, hasSelect ? gap : Infinity) < 1000 / rate;
      if (!losesPulses) expect(broken.filter((id) => ruleOf(report, id).status === 'pass')).toEqual([]);
      if (broken.length === 0) seen.legal++;
      if (broken.length === 0 && report.verdict === 'pass') seen.passed++;
      if (report.verdict === 'fail') seen.caught++;
    }),
    { seed: 20, numRuns: Number(process.env.PROPERTY_RUNS ?? 300) },
  );
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(10);
});
