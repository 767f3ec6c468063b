import { describe, expect, it } from 'vitest';
import { checkText, idsWith } from '../support/check.js';
import { MS, NS, US, Wires } from '../support/wires.js';
import { type Row, resetPulse, slope, statusOf, syncOfLines, testLimits, videoStimuli } from './at-limits.js';

const module = 'AT070TN92';
const TYPICAL = { hSync: 20, hBack: 26, hActive: 800, hFront: 210, vSync: 3, vBack: 20, vActive: 480, vFront: 22 };
const video = videoStimuli({ ...TYPICAL, enable: 'DE' }, (wires) => wires.inverted('PCLK'));

describe('the RGB bus', () => {
  const latched = (setupId: string, holdId: string, wire: string): Row[] => [
    [setupId, video.setup(wire), { min: 8 * NS }],
    [holdId, video.hold(wire), { min: 8 * NS }],
  ];
  testLimits(module, [
    // The whole picoseconds just within 46.8 MHz and 26.4 MHz.
    ['rgb.fclk', video.cycle, { min: 21_368, max: 37_878 }],
    ['rgb.Tcoh', video.cycle, { min: 20 * NS }],
    ['rgb.Tcwh', video.low, { min: 80 * NS, max: 120 * NS }],
    ...latched('rgb.Thst', 'rgb.Thhd', 'HSYNC'),
    ...latched('rgb.Tvst', 'rgb.Tvhd', 'VSYNC'),
    ...latched('rgb.Tesu', 'rgb.Tehd', 'DE'),
    ...latched('rgb.Tdsu', 'rgb.Tdhd', 'G3'),
    ['horizontal.thd', video.clocks('hActive'), { min: 800, max: 800 }],
    ['horizontal.th', (total) => video.lines({ hFront: total - 846 }), { min: 862, max: 1200 }],
    ['horizontal.thpw', video.clocks('hSync'), { max: 40 }],
    ['horizontal.thb', (blanking) => video.lines({ hBack: blanking - 20 }), { min: 46, max: 46 }],
    ['horizontal.thfp', video.clocks('hFront'), { min: 16, max: 354 }],
    ['vertical.tvd', video.rows('vActive'), { min: 480, max: 480 }],
    ['vertical.tv', (total) => video.frame({ vFront: total - 503 }), { min: 510, max: 650 }],
    ['vertical.tvpw', (count) => syncOfLines(video.frame({ vSync: count || 1 }), count), { min: 1, max: 20 }],
    ['vertical.tvb', (blanking) => video.frame({ vBack: blanking - 3 }), { min: 23, max: 23 }],
    ['vertical.tvfp', video.rows('vFront'), { min: 7, max: 147 }],
  ]);

  it('needs an HS pulse that one clock latches', async () => {
    const wires = video.lines({ hSync: 1 });
    const missed = wires.rewritten((name, changes) => [
      name,
      changes.map(([ps, level], index) => [name === 'HSYNC' && level && index ? ps - 150 * NS : ps, level]),
    ]);
    expect(await statusOf(module, 'horizontal.thpw', wires)).toBe('pass');
    expect(await statusOf(module, 'horizontal.thpw', missed)).toBe('fail');
  });

  it('fails a driver that takes the blanking for the back porch', async () => {
    const report = await checkText(video.lines({ periodPs: 30 * NS, highPs: 15 * NS, hBack: 46 }).vcd(), { module });
    expect(idsWith(report, 'fail').filter((id) => !id.startsWith('vertical'))).toEqual(['horizontal.thb']);
  });

  it('fails a bus that is meant for the rising edge', async () => {
    const wires = video.lines({ periodPs: 30 * NS, highPs: 15 * NS }).inverted('PCLK');
    expect(await statusOf(module, 'rgb.Tdhd', wires)).toBe('fail');
  });
});

describe('power', () => {
  const ON = { DVDD: 100 * MS, VGL: 110 * MS, VGH: 120 * MS, data: 200 * MS, BL: 240 * MS };
  const OFF = { BL: 300 * MS, data: 360 * MS, VGH: 400 * MS, VGL: 410 * MS, DVDD: 420 * MS };
  const cycle = (on: Partial<typeof ON>, off: Partial<typeof OFF> = {}) => {
    const wires = new Wires().drive('VS', 0, 1);
    for (let ps = ON.data; ps <= OFF.data; ps += 16 * MS) wires.pulse('VS', ps, 100 * US, 0);
    for (const pin of ['DVDD', 'VGL', 'VGH', 'BL'] as const) {
      wires
        .drive(pin, 0, 0)
        .drive(pin, on[pin] ?? ON[pin], 1)
        .drive(pin, off[pin] ?? OFF[pin], 0);
    }
    wires.endPs = 600 * MS;
    return wires;
  };
  const inOrder = { min: 0 };
  testLimits(module, [
    ['reset.TRst', resetPulse, { min: MS }],
    ['power.TPOR', slope('DVDD', 'rise', 0.8), { max: 19.9 * MS, step: 0.2 * MS }],
    ['power.VGL-on', (ps) => cycle({ VGL: ON.DVDD + ps }), inOrder],
    ['power.VGH-on', (ps) => cycle({ VGH: ON.VGL + ps }), inOrder],
    ['power.data-on', (ps) => cycle({ VGH: ON.data - ps }), inOrder],
    ['power.backlight-on', (ps) => cycle({ BL: ON.data + ps }), inOrder],
    ['power.backlight-off', (ps) => cycle({}, { BL: OFF.data - ps }), inOrder],
    ['power.data-off', (ps) => cycle({}, { VGH: OFF.data + ps }), inOrder],
    ['power.VGH-off', (ps) => cycle({}, { VGL: OFF.VGH + ps }), inOrder],
    ['power.VGL-off', (ps) => cycle({}, { DVDD: OFF.VGL + ps }), inOrder],
  ]);

  it('fails a VGL that stays on', async () => {
    const wires = cycle({}).rewritten((name, changes) => [name, name === 'VGL' ? changes.slice(0, 2) : changes]);
    expect(await statusOf(module, 'power.VGL-off', wires)).toBe('fail');
  });
});
