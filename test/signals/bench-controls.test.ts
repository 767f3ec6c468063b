import { describe, expect, test } from 'vitest';
import { check } from '../../src/index.js';
import { cyclePs, rasterBus } from '../support/buses.js';
import { checkText, idsWith, ruleOf, streamOf } from '../support/check.js';
import { NS } from '../support/wires.js';

const module = 'WD-F2440VB';
const bus = () => rasterBus({ lines: 12 });
const runtPs = cyclePs({}, 7, 99) + 40 * NS;
const withRunt = () => bus().pulse('PCLK', runtPs, 5 * NS);

describe('--from and --to', () => {
  test('judge only the window, and report it', async () => {
    const text = withRunt().vcd();
    const runtSeconds = runtPs / 1e12;
    const before = await checkText(text, { module, toSeconds: runtSeconds - 1e-6 });
    const after = await checkText(text, { module, fromSeconds: runtSeconds + 1e-6 });
    const around = await checkText(text, { module, fromSeconds: runtSeconds - 1e-6, toSeconds: runtSeconds + 1e-6 });
    expect([before.verdict, after.verdict, around.verdict]).toEqual(['pass', 'pass', 'fail']);
    expect(around.capture.start).toBeCloseTo(runtSeconds - 1e-6, 12);
    // Ten cycles and the runt.
    expect(ruleOf(around, 'rgb.tCHW').measured?.count).toBe(11);
  });

  test('do not measure the pulses that the window cuts', async () => {
    const [fromSeconds, toSeconds] = [cyclePs({}, 6, 100) + 195 * NS, cyclePs({}, 9, 100) + 105 * NS].map(
      (ps) => ps / 1e12,
    );
    const report = await check(streamOf(bus().vcd(), 999), { module, fromSeconds, toSeconds });
    expect(ruleOf(report, 'rgb.tCHW').measured).toMatchObject({ min: 100e-9, max: 100e-9 });
    expect(ruleOf(report, 'horizontal.HDISP').measured).toMatchObject({ min: 240, count: 2 });
  });

  test('are refused outside the capture or in the wrong order', async () => {
    await expect(checkText(bus().vcd(), { module, fromSeconds: 1 })).rejects.toThrow(
      /leave nothing: the capture runs from 0 s to 764.9 µs/,
    );
    await expect(checkText(bus().vcd(), { module, fromSeconds: 2e-6, toSeconds: 1e-6 })).rejects.toThrow(
      /earlier than --to/,
    );
  });
});

describe('--deglitch', () => {
  test('drops shorter pulses on any pin, says how many, and moves no other edge', async () => {
    const text = withRunt()
      .pulse('HSYNC', runtPs + 999 * NS, 9 * NS, 0)
      .pulse('G3', cyclePs({}, 2, 50) + 95 * NS, 2 * NS)
      .vcd();
    const clean = await checkText(bus().vcd(), { module });
    const report = await check(streamOf(text, 4096), { module, deglitchSeconds: 10e-9 });
    expect(report.warnings).toEqual(['--deglitch dropped 3 pulses shorter than 10 ns.']);
    expect(report.rules).toEqual(clean.rules);
  });

  test('keeps a pulse of exactly that width', async () => {
    const report = await checkText(withRunt().vcd(), { module, deglitchSeconds: 5e-9 });
    expect(idsWith(report, 'fail')).toContain('rgb.tCHW');
  });
});

describe('--skew', () => {
  const late = () =>
    bus()
      .delayed('G3', 88 * NS)
      .renamed({ G3: 'probe7' })
      .vcd();
  const map = { G3: 'probe7' };

  test.each([[{ probe7: 20e-9 }], [{ G3: 20e-9 }], [{ PCLK: -20e-9 }]])(
    '%o gives the late bit 20 ns more setup',
    async (skewSeconds) => {
      expect(ruleOf(await checkText(late(), { module, map }), 'rgb.tDDS').measured?.min).toBe(7e-9);
      const report = await check(streamOf(late(), 4096), { module, map, skewSeconds });
      expect(ruleOf(report, 'rgb.tDDS').measured?.min).toBe(27e-9);
      expect(report.verdict).toBe('pass');
    },
  );

  test('refuses an unknown channel', async () => {
    await expect(checkText(late(), { module, skewSeconds: { probe8: 1e-9 } })).rejects.toThrow(/Did you mean probe7/);
  });
});
