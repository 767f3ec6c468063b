import { describe, expect, test } from 'vitest';
import { powerCycles, RULES } from '../sequence/power.js';
import { WD } from '../serial/buses.js';
import { checkText, idsWith, ruleOf } from '../support/check.js';
import { MS, NS, US } from '../support/wires.js';
import { type Curve, driven, probe, ramp, rc, ringing, square, through } from './scope.js';

const AUO = 'A018AN02';
const inMs = (...points: [number, number][]) =>
  through(...points.map(([ms, volts]): [number, number] => [ms * MS, volts]));
/** On at `onMs` and off at `offMs`, each with its own time constant. */
const switched =
  (volts: number, onMs: number, riseMs: number, offMs: number, decayMs: number): Curve =>
  (ps) =>
    ps < onMs * MS ? 0 : volts * rc(riseMs * MS)(ps - onMs * MS) * Math.min(1, Math.exp((offMs - ps / MS) / decayMs));
const ripple =
  (volts: number, amplitude: number, periodMs: number): Curve =>
  (ps) =>
    volts + amplitude * Math.sin((2 * Math.PI * ps) / (periodMs * MS));

describe.each([
  ['clean', {}],
  ['with 8-bit noise', { noise: 0.06, stepVolts: 0.04 }],
])('a supply, %s', (_, noise) => {
  test.each<[string, Curve, string]>([
    ['ramps up and down', inMs([5, 0], [25, 3], [60, 3], [95, 0]), 'pass'],
    ['decays slowly to the end', switched(3, 2, 0.5, 30, 300), 'pass'],
    ['decays for most of the capture', switched(3, 1, 0.1, 6, 110), 'pass'],
    ['rises slowly', switched(3, 2, 12, 200, 1), 'pass'],
    ['is at its maximum', inMs([5, 0], [8, 3.3]), 'pass'],
    ['floats before it is switched on', inMs([60, 1.6], [61, 3]), 'pass'],
    ['is switched twice', inMs([5, 0], [7, 3], [30, 3], [45, 0.3], [55, 0.3], [57, 3], [90, 3], [99, 0]), 'pass'],
    ['has ripple within limits', ripple(3.1, 0.1, 7), 'pass'],
    ['has ripple beyond them', ripple(3, 0.2, 7), 'fail'],
    ['browns out', inMs([5, 0], [7, 3], [50, 3], [50.2, 2.4], [50.4, 3]), 'fail'],
    ['sags for good', inMs([70, 3], [71, 2.7]), 'fail'],
    ['sags before it is switched off', inMs([60, 3], [61, 2.7], [80, 2.7], [82, 0]), 'fail'],
    ['is too low', switched(1.8, 5, 1, 80, 3), 'fail'],
    ['is too high', switched(3.6, 5, 1, 80, 3), 'fail'],
    ['only ramps', inMs([0, 0], [110, 3]), 'skipped'],
    ['is off', () => 0.2, 'skipped'],
  ])('that %s', async (_, VDD, status) => {
    const report = await probe(WD, { VDD }, { endPs: 100 * MS, intervalPs: 10 * US, ...noise });
    expect(ruleOf(report, 'dc.VDD')).toMatchObject({ status });
  });
});

test('pins that follow the supply up and down have no slow edges or weak levels', async () => {
  const VDD = through([2 * US, 0], [8 * US, 3], [20 * US, 3], [38 * US, 0]);
  const clock = square(0, 1, 200 * NS, ramp(8 * NS));
  const curves = { VDD, XCS: VDD, SCL: (ps: number) => VDD(ps) * (ps > 7 * US && ps < 24 * US ? clock(ps) : 0) };
  const report = await probe(WD, curves, { endPs: 40 * US, intervalPs: 1 * NS });
  expect([idsWith(report, 'fail'), idsWith(report, 'warn')]).toEqual([[], []]);
  expect(idsWith(report, 'pass')).toEqual(expect.arrayContaining(['edge.tr', 'dc.VIH', 'dc.VIL', 'dc.VDD']));
});

describe('the power sequence', () => {
  /** The supplies are reals that ramp in ten steps of 0.1 ms, beside digital pins. */
  const withReals = (volts: number) => {
    const wires = powerCycles({}, {}).rewritten((name, changes) => {
      if (name !== 'VDD' && name !== 'VCI') return [name, changes];
      const steps = changes
        .slice(1)
        .flatMap(([ps, level]) =>
          Array.from({ length: 10 }, (_, step) => [
            ps + step * 0.1 * MS,
            `r${(volts * (level ? step + 1 : 9 - step)) / 10} `,
          ]),
        );
      return [name, [[0, 'r0 '], ...steps] as never];
    });
    return wires.vcd().replace(/wire 1 (\w+ (VDD|VCI))/g, 'real 64 $1');
  };

  test('takes supplies from VCD reals', async () => {
    const report = await checkText(withReals(3.1), { module: WD });
    expect(idsWith(report, 'pass')).toEqual(expect.arrayContaining(RULES));
    expect(ruleOf(report, 'power.T1').measured?.min).toBeCloseTo(0.0792, 5);
    expect(ruleOf(report, 'dc.VDD').measured).toMatchObject({ min: 3.1, max: 3.1 });
    expect(idsWith(await checkText(withReals(5), { module: WD }), 'fail')).toEqual([
      'dc.VCI',
      'dc.VDD',
      'absolute.VCI',
      'absolute.VDD',
    ]);
  });

  test.each([
    [90, []],
    [70, ['power.T1']],
  ])('on a scope, with the reset at %d ms, fails %j', async (reset, ids) => {
    const pins = driven(powerCycles({ reset }).keep('XRES', 'VSYNC', 'LED_A'), ramp(5 * NS));
    const curves = { ...pins, VDD: switched(3, 10, 1, 730, 60) };
    const report = await probe(WD, curves, { endPs: 900 * MS, intervalPs: 50 * US, noise: 0.03 });
    expect(idsWith(report, 'fail')).toEqual(ids);
    expect(ruleOf(report, 'power.T1').measured?.min).toBeCloseTo((reset - 10 - Math.LN10) / 1e3, 3);
    expect(idsWith(report, 'pass')).toEqual(expect.arrayContaining(['power.T3', 'power.T10', 'dc.VDD', 'dc.VIH']));
  });
});

describe('VCOM and video', () => {
  const scope = { endPs: 400 * US, intervalPs: 20 * NS, noise: 0.08, stepVolts: 0.04 };

  test.each([
    ['RC', rc(2 * US), 2 * Math.log(9), 'pass'],
    ['slow RC', rc(4 * US), 4 * Math.log(9), 'fail'],
    ['slow straight', ramp(25 * US), 20, 'fail'],
    ['ringing', ringing(8 * US, 0.2), 1.51, 'pass'],
  ])('%s edges are measured through noise', async (_, shape, us, status) => {
    const report = await probe(AUO, { VCOM: square(-1.15, 3.85, 63.5 * US, shape) }, scope);
    for (const id of ['analog.trCOM', 'analog.tfCOM']) {
      expect(ruleOf(report, id).status).toBe(status);
      expect((ruleOf(report, id).measured?.mean ?? 0) / (us * 1e-6)).toBeCloseTo(1, 1);
    }
    expect(ruleOf(report, 'dc.VCAC').measured?.max).toBeCloseTo(5, 1);
    expect(ruleOf(report, 'dc.VCDC').measured?.max).toBeCloseTo(1.35, 1);
  });

  test.each([
    [4.4, 'pass'],
    [4.9, 'fail'],
  ])('a grey ramp up to %d V is judged too', async (volts, status) => {
    const report = await probe(
      AUO,
      { VR: (ps) => 1.2 + ((volts - 1.2) * (ps % (60 * US))) / (60 * US) },
      { ...scope, noise: 0.02 },
    );
    expect(ruleOf(report, 'dc.ViA').status).toBe(status);
  });

  test('VGL is judged only once it is up', async () => {
    const swing = square(-15, -10, 63.5 * US, rc(1 * US));
    const report = await probe(AUO, { VGL: (ps) => swing(ps) * through([80 * US, 0], [120 * US, 1])(ps) }, scope);
    expect(idsWith(report, 'pass')).toEqual(expect.arrayContaining(['dc.VGL_H', 'dc.VGL_AC']));
  });
});
