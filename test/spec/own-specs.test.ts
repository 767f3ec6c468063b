import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { driveSpi, rasterBus, registerWrite, spiBus } from '../support/buses.js';
import { checkText, ruleOf } from '../support/check.js';
import { folderWith } from '../support/cli.js';
import { MS, NS, Wires } from '../support/wires.js';

const serialCapture = spiBus(registerWrite(0x28, 0x3c)).vcd();

function checkWith(spec: string | Buffer, capture = serialCapture, options = {}, files = {}) {
  return checkText(capture, { spec: join(folderWith({ 'board.yaml': spec, ...files }), 'board.yaml'), ...options });
}

describe('extends', () => {
  const tighter = 'extends: wd-f2440vb-eflwb\nserial:\n  rules:\n    tSDS: { min: 111 ns }\n';

  test('tightens one limit and keeps the rest of the rule', async () => {
    const report = await checkWith(tighter);
    expect(ruleOf(report, 'serial.tSDS')).toMatchObject({
      status: 'fail',
      title: 'SDI setup time',
      limit: { min: 111e-9 },
    });
    expect(report.spec.files.map(({ name }) => name.replace(/.*\//, ''))).toEqual(['board.yaml', 'WD-F2440VB.yaml']);
  });

  test('reads JSON, another file, and text as Windows saves it', async () => {
    const json = JSON.stringify({ extends: 'base.yaml', serial: { rules: { tSDH: { min: '0.2 us' } } } }, null, '\t');
    const utf16 = Buffer.from(`\ufeff${tighter.replaceAll('\n', '\r\n')}`, 'utf16le');
    const report = await checkWith(json, serialCapture, {}, { 'base.yaml': utf16 });
    expect(['serial.tSDS', 'serial.tSDH'].map((id) => ruleOf(report, id).limit.min)).toEqual([111e-9, 200e-9]);
  });

  test.each([
    ['lone CRs', Buffer.from(tighter.replaceAll('\n', '\r'))],
    ['no-break spaces', Buffer.from(tighter.replaceAll(' ', '\xa0'))],
    ['Windows-1252', Buffer.from(tighter.replace('111 ns', '0.111 µs'), 'latin1')],
    [
      'two encodings',
      Buffer.concat([Buffer.from(tighter.replace('111 ns', '0.111 µs')), Buffer.from('# é', 'latin1')]),
    ],
  ])('reads text with %s', async (_, text) => {
    expect(ruleOf(await checkWith(text), 'serial.tSDS').limit.min).toBeCloseTo(111e-9, 15);
  });

  test('replaces a limit under every option, and null takes one back', async () => {
    const spec = 'extends: WD-F2440VB\nhorizontal: { rules: { HS: { min: 2, max: null }, HP: null } }';
    const report = await checkWith(spec, serialCapture, { set: { bus: '6bit' } });
    expect(JSON.parse(JSON.stringify(ruleOf(report, 'horizontal.HS').limit))).toEqual({ min: 2, typ: 5 });
    expect(report.rules.map(({ id }) => id)).not.toContain('horizontal.HP');
  });

  test("stores the board's map and options, which the command line overrides", async () => {
    const spec = 'extends: WD-F2440VB\nmap: { PCLK: D0, HSYNC: absent }\nset: { clockEdge: falling }';
    const capture = rasterBus({ lines: 8, launchPs: 103 * NS })
      .renamed({ PCLK: 'D0', HSYNC: 'D1' })
      .vcd();
    expect((await checkWith(spec, capture, { map: { HSYNC: 'D1' } })).verdict).toBe('pass');
    expect((await checkWith(spec, capture, { map: { HSYNC: 'D1' }, set: { clockEdge: 'rising' } })).verdict).toBe(
      'fail',
    );
  });

  test('waives a failure, which then warns with the reason', async () => {
    const report = await checkWith(
      'extends: WD-F2440VB\nserial: { rules: { tSDS: { min: 1 us, waive: bench-tested } } }',
    );
    expect(report.verdict).toBe('pass');
    expect(ruleOf(report, 'serial.tSDS')).toMatchObject({
      status: 'warn',
      waiver: 'bench-tested',
      reason: 'waived: bench-tested',
    });
  });

  test('rebinds an event and binds an open rule', async () => {
    const wires = new Wires();
    for (const pin of ['VDD', 'PWR_OK', 'XRES', 'XCS', 'SCL', 'SDI', 'A0']) wires.drive(pin, 0, 0);
    wires
      .drive('VDD', 1 * MS, 1)
      .drive('XCS', 1 * MS, 1)
      .drive('PWR_OK', 21 * MS, 1)
      .drive('XRES', 90 * MS, 1);
    wires.endPs = driveSpi(wires, 140 * MS, registerWrite(0x17, 0x60));
    const spec = `
extends: WD-F2440VB
pins:
  PWR_OK: {}
events:
  supplies-on: { phase: power-up, rise: PWR_OK }
power:
  rules:
    T1: { assumed: false }
    T8: { from: reset-release, to: first-transfer }`;
    const report = await checkWith(spec, wires.vcd());
    expect(ruleOf(report, 'power.T1')).toMatchObject({ status: 'pass', assumed: false, measured: { min: 0.069 } });
    expect(ruleOf(report, 'power.T8')).toMatchObject({ status: 'pass', measured: { min: 0.05 } });
  });
});

test('a new module needs only its table', async () => {
  const spec = `
module: Own
pins: { CK: { clock: rising }, GO: {} }
timing:
  rules:
    fCK: { frequency: CK, max: 5 MHz }
    tGO: { from: GO rise, to: GO fall, clock: CK, min: 3, max: 3, unit: clocks }
    tLow: { low: CK, min: 90, max: 110, unit: ns }`;
  const wires = new Wires()
    .drive('CK', 0, 0)
    .drive('GO', 0, 0)
    .pulse('GO', 450 * NS, 600 * NS);
  for (let cycle = 0; cycle < 9; cycle++) wires.pulse('CK', (100 + 200 * cycle) * NS, 100 * NS);
  const report = await checkWith(spec, wires.vcd());
  expect(report.rules.map(({ status, measured }) => [status, measured?.max])).toEqual([
    ['pass', 5e6],
    ['pass', 3],
    ['pass', 100e-9],
  ]);
});

describe('a broken spec gets its file, line and cause', () => {
  const rule = (text: string) => `extends: WD-F2440VB\nrgb:\n  rules:\n    ${text}\n`;
  const bomb = [
    'a: &a [x, x, x, x, x, x, x, x, x]',
    ...[...'bcdefghi'].map((key, index) => `${key}: &${key} [${`*${'abcdefgh'[index]}, `.repeat(9)}]`),
  ];

  test.each([
    [rule('tDDS: { mn: 20 ns }'), /board.yaml:4: rgb.tDDS.mn: There is no such key. Did you mean min\?/],
    [rule('tDSS: { min: 20 ns }'), /:4: rgb.tDSS: .*Did you mean rgb.tD/],
    [rule('tDDS: { min: 20 V }'), /:4: .*"20 V" is in V, and this rule is in s/],
    [rule('tDDS: { min: 20 }'), /:4: .*has no unit/],
    [rule('tDDS: { min: 20 nsec }'), /:4: .*nsec is no unit, rule or supply/],
    [rule('tDCYC: { min: 300 ns }'), /:4: .*min, 300 ns, is above its max, 226 ns/],
    [rule('tDDS: { clock: PCKL }'), /:4: .*no pin PCKL/],
    [rule('tDDS: { min: process.exit(1) }'), /:4: .*is not a limit/],
    [rule('tDDS: { min: tDDH }\n    tDDH: { min: 2 * tDDS }'), /circle: rgb.tDDS -> rgb.tDDH -> rgb.tDDS/],
    [rule('tDDS: { min: VRR }'), /rgb.VRR is in Hz, and this rule is in s/],
    [rule('tDDS: { waive: true }'), /:4: .*A waiver needs its reason/],
    [rule('tDDS: { when: { bus=7bit: { min: 1 ns } } }'), /:4: .*bus is never "7bit"/],
    [rule('x: { from: XRES, to: standby, min: 1 ms }'), /:4: .*Write "XRES rise"/],
    [rule('tDDS: { min: 20 ns'), /board.yaml:\d: This is not valid YAML/],
    ['extends: WD-F2440VB\nmap:\n  HSYNC: !D1\n', /:3: .*starts with ! in quotes/],
    ['extends: WD-F2440VB\nmaps: { PCLK: D0 }', /:2: maps: .*Did you mean map\?/],
    ['extends: WD-F2440VB\nset: { clockEdge: both }', /:2: .*cannot be "both". Choose rising or falling/],
    ['\nextends: WD-F2440', /:2: There is no bundled module "WD-F2440". Did you mean WD-F2440VB\?/],
    ['extends: ./board.yaml', /:1: The chain of extends goes in a circle/],
    ['extends: gone.yaml', /:1: It extends .*gone.yaml, which does not exist/],
    ['formatVersion: 2\nmodule: X', /:1: This spec has format version 2/],
    ['module: X', /has no rules/],
    ['', /This is empty/],
    [bomb.join('\n'), /aliases cannot be expanded/],
    [`a: ${'['.repeat(50_000)}`, /nested over 40 levels/],
    [`# ${'x'.repeat(300_000)}`, /up to 256 KiB/],
  ])('%#', async (spec, message) => {
    await expect(checkWith(spec)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(message),
    });
  });
});
