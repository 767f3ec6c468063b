import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { WD, WM, wdBus } from '../serial/buses.js';
import { rasterBus, registerWrite } from '../support/buses.js';
import { idsWith, ruleOf } from '../support/check.js';
import { NS, US } from '../support/wires.js';
import { type Curve, driven, probe, ramp, rc, ringing, type Scope, square } from './scope.js';

const BUS = wdBus({ gapPs: 300 * NS }, registerWrite(0x17, 0x65)).keep('XCS', 'SCL', 'SDI');
const SCOPE = { endPs: BUS.endPs, intervalPs: 1 * NS };
const EIGHT_BITS = { noise: 0.06, stepVolts: 0.04 };
const sine =
  (low: number, high: number): Curve =>
  (ps) =>
    low + ((high - low) / 2) * (1 + Math.sin((2 * Math.PI * ps) / (81 * NS)));
const levels = async (curves: Record<string, Curve>, scope: Partial<Scope> = {}) => {
  const report = await probe(WD, curves, { ...SCOPE, ...scope });
  return [ruleOf(report, 'dc.VIH').status, ruleOf(report, 'dc.VIL').status];
};

describe.each([
  ['straight edges', ramp(10 * NS), {}],
  ['slow edges', ramp(60 * NS), {}],
  ['RC edges', rc(12 * NS), {}],
  ['ringing', ringing(12 * NS, 0.35), {}],
  ['8-bit noise', ramp(10 * NS), EIGHT_BITS],
  ['12 samples a pulse', rc(4 * NS), { intervalPs: 10 * NS, ...EIGHT_BITS }],
  ['3 samples a pulse', ramp(10 * NS), { intervalPs: 41 * NS }],
])('levels with %s', (_, shape, scope) => {
  test.each([
    [0, 3, 'pass', 'pass'],
    [0.75, 2.25, 'pass', 'pass'],
    [0, 3.15, 'warn', 'pass'],
    [0, 3.4, 'fail', 'pass'],
    [-0.15, 3, 'pass', 'warn'],
    [-0.4, 3, 'pass', 'fail'],
    [0, 2, 'fail', 'pass'],
    [0, 1.2, 'fail', 'pass'],
    [1, 3, 'pass', 'fail'],
    [1.9, 3, 'pass', 'fail'],
  ])('%d V to %d V', async (low, high, ...statuses) =>
    expect(await levels(driven(BUS, shape, high, low), scope)).toEqual(statuses),
  );
});

describe('levels', () => {
  test.each([
    [0, 3, 'pass'],
    [0.7, 2.3, 'pass'],
    [0, 1.9, 'fail'],
    [0, 5, 'fail'],
  ])('of a sine from %d V to %d V %s', async (low, high, status) => {
    for (const intervalPs of [0.5 * NS, 4 * NS, 20 * NS])
      expect(await levels({ PCLK: sine(low, high) }, { intervalPs })).toEqual([status, 'pass']);
  });

  test('one weak pulse among many fails, and is placed', async () => {
    const clock = square(0, 3, 120 * NS, ramp(8 * NS));
    const report = await probe(WD, { SCL: (ps) => clock(ps) * (ps > 2520 * NS && ps < 2700 * NS ? 0.6 : 1) }, SCOPE);
    expect(ruleOf(report, 'dc.VIH')).toMatchObject({
      status: 'fail',
      violations: 1,
      worst: { value: 1.8, signal: 'SCL' },
    });
    expect(ruleOf(report, 'dc.VIH').worst?.time).toBeCloseTo(2.58e-6, 7);
  });

  test('a pin that floats between the thresholds fails', async () =>
    expect(await levels({ SDI: () => 1.7 })).toEqual(['fail', 'skipped']));

  test('overshoot is a peak and no level', async () => {
    const report = await probe(WM, { SCL: square(0, 3.3, 160 * NS, ringing(10 * NS, 0.2)) }, SCOPE);
    expect(idsWith(report, 'fail')).toEqual(['absolute.VIN']);
  });

  test('follow the captured supply, or else the option', async () => {
    const bus = driven(BUS, ramp(10 * NS), 3.3);
    const runs = [
      probe(WD, { ...bus, VDD: () => 3.3 }, { ...SCOPE, ...EIGHT_BITS }),
      probe(WD, bus, SCOPE, { set: { vdd: '3.3V' } }),
    ];
    for (const report of await Promise.all(runs))
      expect([report.verdict, idsWith(report, 'warn')]).toEqual(['pass', []]);
    expect(await levels(bus)).toEqual(['warn', 'pass']);
  });
});

test('an analog pixel clock latches analog data', async () => {
  const wires = rasterBus({ lines: 0, marginLines: 1, vActive: 1, vFront: 0, launchPs: 80 * NS }).keep(
    'PCLK',
    'ENABLE',
    'B0',
  );
  const report = await probe(WD, driven(wires, ramp(20 * NS)), { endPs: 30 * US, intervalPs: 1 * NS });
  expect(idsWith(report, 'fail')).toEqual(['rgb.tDDS', 'rgb.tDCSS']);
  expect(ruleOf(report, 'rgb.tDDS').measured?.min).toBeCloseTo(12e-9, 9);
  expect(ruleOf(report, 'rgb.tDCYC').status).toBe('pass');
});

test('no legal capture fails, and no illegal one passes, over slopes, noise, ringing and sample rates', async () => {
  const ns = (min: number, max: number) => fc.integer({ min: min * NS, max: max * NS });
  const shapes = fc.oneof(
    ns(1, 60).map((ps) => ramp(ps)),
    ns(1, 22).map((ps) => rc(ps)),
    fc.tuple(ns(6, 30), fc.integer({ min: 5, max: 30 })).map(([ps, percent]) => ringing(ps, percent / 100)),
  );
  const scopes = fc.record({
    intervalPs: fc.constantFrom(1, 2, 4, 5, 10, 20, 40).map((each) => each * NS),
    noise: fc.constantFrom(0, 0.02, 0.06),
    stepVolts: fc.constantFrom(1e-4, 0.03),
    phase: fc.nat(99).map((percent) => percent / 100),
  });
  await fc.assert(
    fc.asyncProperty(shapes, ns(25, 70), scopes, async (shape, setupPs, scope) => {
      const crossing = (share: number) =>
        Array.from({ length: 6000 }, (_, step) => step * 10).find((ps) => shape(ps) >= share) ?? 0;
      const edgePs = crossing(0.7) - crossing(0.3);
      const isMet = {
        'edge.tr': edgePs <= 15 * NS,
        'edge.tf': edgePs <= 15 * NS,
        'serial.tSDS': setupPs - edgePs >= 30 * NS,
      };
      const broken = Object.entries(isMet).flatMap(([id, met]) => (met ? [] : id));
      const bus = wdBus({ setupPs, gapPs: 300 * NS }, registerWrite(0x55, 0xaa)).keep('XCS', 'SCL', 'SDI');
      const report = await probe(WD, driven(bus, shape), { ...scope, endPs: bus.endPs });
      // A change in the latching edge's own sample is both a setup and a hold.
      const mayFail = isMet['serial.tSDS'] ? broken : [...broken, 'serial.tSDH'];
      expect([...idsWith(report, 'fail'), ...idsWith(report, 'warn')].filter((id) => !mayFail.includes(id))).toEqual(
        [],
      );
      expect(idsWith(report, 'pass').filter((id) => broken.includes(id))).toEqual([]);
    }),
    { seed: 5, numRuns: Number(process.env.PROPERTY_RUNS ?? 100) },
  );
});
