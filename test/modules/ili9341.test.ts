import { describe, expect, it } from 'vitest';
import { MS, NS, US } from '../support/wires.js';
import {
  type Row,
  resetPulse,
  serialStimuli,
  slopeRows,
  statusOf,
  syncOfLines,
  testLimits,
  timeline,
  videoStimuli,
} from './at-limits.js';

const module = 'ILI9341';

describe.each(['4line', '3line'])('the %s serial bus', (spi) => {
  const isThreeLine = spi === '3line';
  const [write, read] = [serialStimuli(isThreeLine), serialStimuli(isThreeLine, true)];
  const shared: Row[] = [
    ['serial.tSCYCW', write.cycle, { min: 100 * NS }],
    ['serial.tSHW', write.high, { min: 40 * NS }],
    ['serial.tSLW', write.low, { min: 40 * NS }],
    ['serial.tSCYCR', read.cycle, { min: 150 * NS }],
    ['serial.tSHR', read.high, { min: 60 * NS }],
    ['serial.tSLR', read.low, { min: 60 * NS }],
    ['serial.tSDS', write.dataSetup, { min: 30 * NS }],
    ['serial.tSDH', write.dataHold, { min: 30 * NS }],
  ];
  const fourLine: Row[] = [
    ['serial.tAS', write.commandSetupToFall, { min: 10 * NS }],
    ['serial.tAH', write.commandHold, { min: 10 * NS }],
    ['serial.tCSS', write.selectSetup, { min: 40 * NS }],
    ['serial.tCSH', write.selectHold, { min: 40 * NS }],
  ];
  const threeLine: Row[] = [
    ['serial.tCSS', write.selectSetup, { min: 60 * NS }],
    ['serial.tCSH', write.selectHold, { min: 65 * NS }],
    ['serial.tSCC', write.selectAfterFall, { min: 20 * NS }],
    ['serial.tCHW', write.selectGap, { min: 40 * NS }],
  ];
  testLimits(module, [...shared, ...(isThreeLine ? threeLine : fourLine)], { spi });
});

it('holds the 4-line bus to no limit of the 3-line table', async () => {
  expect(await statusOf(module, 'serial.tCHW', serialStimuli(false).selectGap(20 * NS))).toBe('skipped');
});

it('fails a D/C that changes between the fall and the eighth rise', async () => {
  expect(await statusOf(module, 'serial.tAS', serialStimuli(false).commandSetupToFall(-50 * NS))).toBe('fail');
});

describe('the RGB bus', () => {
  const video = videoStimuli({ enable: 'DE' });
  const min = 15 * NS;
  testLimits(module, [
    ['rgb.tCYCD', video.cycle, { min: 100 * NS }],
    ['rgb.PWDH', video.high, { min }],
    ['rgb.PWDL', video.low, { min }],
    ['rgb.tSYNCS', video.setup('HSYNC'), { min }],
    ['rgb.tSYNCH', video.hold('VSYNC'), { min }],
    ['rgb.tENS', video.setup('DE'), { min }],
    ['rgb.tENH', video.hold('DE'), { min }],
    ['rgb.tPDS', video.setup('G3'), { min }],
    ['rgb.tPDH', video.hold('G3'), { min }],
    ['horizontal.HS', video.clocks('hSync'), { min: 2, max: 16 }],
    ['horizontal.HBP', video.clocks('hBack'), { min: 2, max: 24 }],
    ['horizontal.HAdr', video.clocks('hActive'), { min: 240, max: 240 }],
    ['horizontal.HFP', video.clocks('hFront'), { min: 2, max: 16 }],
    ['vertical.VS', (count) => syncOfLines(video.frame({ vSync: count || 1 }), count), { min: 1, max: 4 }],
    ['vertical.VBP', video.rows('vBack'), { min: 1 }],
    ['vertical.VAdr', video.rows('vActive'), { min: 320, max: 320 }],
    ['vertical.VFP', video.rows('vFront'), { min: 3 }],
    ...slopeRows('HSYNC', 0.4, 15 * NS),
  ]);
});

describe('reset', () => {
  const after = (code: number, waitPs: number, kind: 'reset' | 'spike' = 'reset') =>
    timeline([
      [MS, kind],
      [MS + Math.min(waitPs, 6 * MS), 0x28],
      [MS + Math.max(waitPs, 7 * MS), code],
    ]);
  testLimits(module, [
    ['reset.tRW', resetPulse, { min: 10 * US }],
    ['reset.tRT', (ps) => after(0x29, ps), { min: 5 * MS }],
    ['reset.tRT-sleep-out', (ps) => after(0x11, ps), { min: 120 * MS }],
  ]);

  it('lets other commands come before the 120 ms are over', async () => {
    expect(await statusOf(module, 'reset.tRT-sleep-out', after(0x29, 10 * MS))).toBe('skipped');
  });

  it('starts no wait from a pulse under 5 us', async () => {
    expect(await statusOf(module, 'reset.tRT-sleep-out', after(0x11, 10 * MS, 'spike'))).toBe('skipped');
  });
});
