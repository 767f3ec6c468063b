import { describe, expect, it } from 'vitest';
import { spiBus, type Transfer } from '../support/buses.js';
import { checkText } from '../support/check.js';
import { MS, NS, US, Wires } from '../support/wires.js';
import { type Row, resetPulse, serialStimuli, slopeRows, statusOf, testLimits } from './at-limits.js';

const module = 'SSD1306';

describe.each(['4line', '3line'])('the %s serial bus', (spi) => {
  const isThreeLine = spi === '3line';
  const write = serialStimuli(isThreeLine);
  const rows: Row[] = [
    ['serial.tcycle', write.cycle, { min: 100 * NS }],
    ['serial.tCLKH', write.high, { min: 20 * NS }],
    ['serial.tCLKL', write.low, { min: 20 * NS }],
    ['serial.tDSW', write.dataSetup, { min: 15 * NS }],
    ['serial.tDHW', write.dataHold, { min: 15 * NS }],
    ['serial.tCSS', write.selectSetup, { min: 20 * NS }],
    ['serial.tCSH', write.selectHold, { min: 10 * NS }],
  ];
  const commandPin: Row[] = [
    ['serial.tAS', write.commandSetup, { min: 15 * NS }],
    ['serial.tAH', write.commandHold, { min: 15 * NS }],
  ];
  testLimits(module, isThreeLine ? rows : [...rows, ...commandPin], { spi });

  it('takes parameters with D/C low, and display data with it high', async () => {
    const word = (byte: number, level: number): Transfer => [isThreeLine ? [(level << 8) | byte, 9] : [byte, 8, level]];
    const transfers = [...[0x81, 0xaf, 0x21, 0x10, 0x7f, 0xb3].map((byte) => word(byte, 0)), word(0xae, 1)];
    const { commands } = await checkText(spiBus(transfers, { select: 'CS' }).vcd(), { module, set: { spi } });
    expect(commands.map(({ name, data }) => [name, data])).toEqual([
      ['Contrast', [0xaf]],
      ['Column address', [0x10, 0x7f]],
      ['Page start', []],
      [null, [0xae]],
    ]);
  });
});

describe('edges', () => testLimits(module, slopeRows('SCLK', 0.6, 40 * NS)));

describe('power', () => {
  const supplies = (vccOnPs: number, offGapPs = 100 * MS) =>
    new Wires()
      .drive('VDD', 0, 0)
      .drive('VCC', 0, 0)
      .drive('RES', 0, 0)
      .pulse('VDD', MS, 499 * MS + offGapPs)
      .pulse('VCC', vccOnPs, 500 * MS - vccOnPs);
  /** RES is pulled up to VDD, and pulsed at 10 ms. */
  const cycle = (waitPs: number, offGapPs?: number) =>
    supplies(10 * MS + waitPs, offGapPs)
      .drive('RES', MS, 1)
      .pulse('RES', 10 * MS, 20 * US, 0);
  testLimits(module, [
    ['reset.t1', resetPulse, { min: 3 * US }],
    ['power.t2', cycle, { min: 3 * US }],
  ]);

  it('fails a VCC that comes on before the reset', async () => {
    expect(await statusOf(module, 'power.t2', cycle(-2 * MS))).toBe('fail');
  });

  it('passes a reset that is held from power-on, and falls only for the power-down', async () => {
    expect(await statusOf(module, 'power.t2', supplies(20 * MS).pulse('RES', 10 * MS, 500 * MS))).toBe('pass');
  });

  it.each([
    [90 * MS, 'pass'],
    [90 * MS - 1, 'warn'],
    [110 * MS, 'pass'],
    [110 * MS + 1, 'warn'],
  ])('judges %d ps from VCC off to VDD off against the typical 100 ms: %s', async (gapPs, status) => {
    expect(await statusOf(module, 'power.tOFF', cycle(MS, gapPs))).toBe(status);
  });
});
