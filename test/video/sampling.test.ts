/** What a coarse capture can and cannot prove, and how that is put to the user. */
import { expect, test } from 'vitest';
import { idsWith, ruleOf } from '../support/check.js';
import { NS } from '../support/wires.js';
import { cut, held } from './edits.js';
import { framesOf, wdHost, wmHost } from './hosts.js';
import { run, troubles, WD, WM } from './run.js';

const PERIOD = { periodPs: 138_700 };

test('24 MS/s proves a porch, but not a setup time', async () => {
  const report = await run(WD, wdHost(PERIOD).wires.analyzerVcd(24e6));
  expect(ruleOf(report, 'horizontal.HBP')).toMatchObject({ status: 'pass', uncertainty: 0 });
  expect(ruleOf(report, 'rgb.tDDS')).toMatchObject({
    status: 'inconclusive',
    reason: 'at 24 MS/s it is known only to ±41.7 ns; sample at 200 MS/s or more',
    settlingRate: 200e6,
  });
});

test.each([
  [77_500, 'pass'],
  [77_050, 'inconclusive'],
  [76_500, 'fail'],
])('averaging judges a period of %i ps at 30 MS/s: %s', async (periodPs, status) => {
  const report = await run(WD, wdHost({ periodPs }).wires.keep('PCLK').analyzerVcd(30e6));
  expect(ruleOf(report, 'rgb.tDCYC').status).toBe(status);
});

test.each([3.6e6, 7.2e6, 7_209_805, 7.3e6, 14.4e6, 16e6, 20e6])(
  'at %i S/s the clock may be an alias',
  async (hertz) => {
    const report = await run(WD, wdHost(PERIOD).wires.analyzerVcd(hertz));
    expect(troubles(report, ['fail'])).toEqual([]);
    expect(ruleOf(report, 'horizontal.HP').reason).toMatch(/may miss pulses of PCLK: .*; sample at 100 MS\/s or more$/);
  },
);

test('an alias of a clock at its very limit is still in doubt', async () => {
  const { wires } = wdHost({ periodPs: 77_001, toLine: 1 });
  for (const hertz of [17.5e6, 17.6e6, 17.7e6, 18e6, 19e6])
    expect(troubles(await run(WD, wires.analyzerVcd(hertz)), ['fail'])).toEqual([]);
});

test('a clock whose pulses barely span a sample may lose one to jitter', async () => {
  const { wires, risePs } = wdHost({ ...PERIOD, highPs: 44 * NS });
  const report = await run(WD, held(wires, 'PCLK', 0, risePs(6, 50) - NS, risePs(6, 50) + 50 * NS).analyzerVcd(24e6));
  expect(troubles(report, ['fail'])).toEqual([]);
  expect(ruleOf(report, 'horizontal.HDISP').reason).toContain('others seem to be missing');
});

test('but a clock with wide pulses that lacks one fails', async () => {
  const { wires, risePs } = wdHost();
  const report = await run(WD, held(wires, 'PCLK', 0, risePs(6, 50) - NS, risePs(6, 50) + 110 * NS).analyzerVcd(24e6));
  expect(idsWith(report, 'fail')).toEqual(['rgb.tDCYC', 'horizontal.HDISP']);
});

test('an enable that shares a sample with the edge makes a count uncertain by one', async () => {
  const report = await run(
    WD,
    wdHost({ setupPs: (pin) => (pin === 'ENABLE' ? 16 * NS : 95 * NS) }).wires.analyzerVcd(25e6, 0.3),
  );
  expect(ruleOf(report, 'horizontal.HBP')).toMatchObject({ status: 'pass', uncertainty: 1 });
  expect(ruleOf(report, 'horizontal.HDISP').reason).toBe(
    "at 25 MS/s an edge shares a sample with the clock's edge, so the count may be off by one; sample at 100 MS/s or more",
  );
});

test('a line sync that no sample caught is not taken for a stuck one', async () => {
  const { wires } = wmHost({ ...framesOf([1, 3, 250, 8]), h: [1, 99, 480, 20] });
  expect(ruleOf(await run(WM, wires.analyzerVcd(1e6, 0.7)), 'video.Tv')).toMatchObject({
    status: 'inconclusive',
    reason: '1 MS/s may miss pulses of HSYNC: it shows none; sample at 25 MS/s or more',
  });
});

test('a skipped rule says what the capture lacks', async () => {
  const { wires, risePs } = wdHost();
  const report = await run(WD, cut(wires, risePs(-1, 100), risePs(5, 100)));
  expect(['horizontal.HFP', 'rgb.VRR'].map((id) => ruleOf(report, id).reason)).toEqual([
    'the capture has no whole line with ENABLE active',
    'the capture has no whole frame',
  ]);
});
