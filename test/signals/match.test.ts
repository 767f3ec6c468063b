import { describe, expect, test } from 'vitest';
import { rasterBus, registerWrite, spiBus } from '../support/buses.js';
import { checkText, ruleOf } from '../support/check.js';
import { NS } from '../support/wires.js';

const module = 'WD-F2440VB';

/** A dump that only declares these variables, each "name" or "name [7:0]", optionally with "=id". */
function declaring(...variables: string[]) {
  const lines = variables.map((variable, index) => {
    const [path, id = `v${index}`] = variable.split('=');
    const scopes = path.split('.');
    const [, left = 0, right = 0] = /\[(\d+):(\d+)\]/.exec(path) ?? [];
    const declaration = `$var wire ${Math.abs(+left - +right) + 1} ${id} ${scopes.pop()} $end`;
    return `${scopes.map((scope) => `$scope module ${scope} $end`).join(' ')} ${declaration} ${'$upscope $end '.repeat(scopes.length)}`;
  });
  return `$timescale 1ns $end\n${lines.join('\n')}\n$enddefinitions $end\n#0\n#10\n`;
}

async function pinsOf(text: string, options = {}) {
  const { pins } = await checkText(text, { module, ...options });
  return Object.fromEntries(pins.map(({ pin, channel, inverted }) => [pin, (inverted ? '!' : '') + channel]));
}

describe('by name', () => {
  test.each([
    ['PCLK', ['pclk', 'tb.dut.LCD_DCLK', 'o_tft_dotclk', 'pixel_clk', 'lcdpclk', 'pclk_o']],
    ['HSYNC', ['HS', 'lcd_hsync_n', 'h_sync', 'VGA_HS', 'nHSYNC', 'mydev_hsync']],
    ['ENABLE', ['DE', 'lcd_den', 'data_enable']],
    ['XCS', ['CS', 'nCS', 'lcd_cs_n', 'CSX', 'spi0_ss']],
    ['A0', ['DC', 'lcd_rs']],
    ['G3', ['g3', 'lcd_green[3]', 'DB9', 'LCD_D9', 'lcd_g_3']],
  ])('%s', async (pin, names) => {
    for (const name of names) expect(await pinsOf(declaring(name))).toEqual({ [pin]: name });
  });

  test('through units and probe numbers in CSV headers', async () => {
    expect(await pinsOf('Time [s],CH1 MOSI,D/C,SCLK (V)\n0,0,0,0\n0.001,1,1,1\n0.002,1,0,0\n')).toEqual({
      SDI: 'CH1 MOSI',
      A0: 'D/C',
      SCL: 'SCLK (V)',
    });
  });

  test("other buses' pins and an analyzer's default names are left alone", async () => {
    expect(await pinsOf(declaring('VSYNC', 'i2c_scl', 'uart_cs', 'D0', 'D1', 'de_n'))).toEqual({ VSYNC: 'VSYNC' });
  });

  test('a plain clk belongs to the bus that is there, and yields to a better name', async () => {
    expect((await pinsOf(declaring('clk', 'hsync'))).PCLK).toBe('clk');
    expect((await pinsOf(declaring('clk', 'mosi'))).SCL).toBe('clk');
    expect((await pinsOf(declaring('clk', 'lcd_clk', 'hsync'))).PCLK).toBe('lcd_clk');
    expect((await pinsOf(declaring('clk', 'pclk', 'hsync'))).PCLK).toBe('pclk');
  });

  test('a vector gives its bits, and a wider colour its highest', async () => {
    expect(await pinsOf(declaring('data [17:0]'))).toMatchObject({ B0: 'data[0]', G0: 'data[6]', R5: 'data[17]' });
    expect(await pinsOf(declaring('lcd_r [7:0]', 'green [7:2]', 'b [4:0]'))).toMatchObject({
      R0: 'lcd_r[2]',
      R5: 'lcd_r[7]',
      G0: 'green[2]',
      B4: 'b[4]',
    });
  });

  test('a narrower bus ignores the pins that it leaves out', async () => {
    expect(await pinsOf(declaring('R0', 'R1', 'B0'), { set: { bus: '16bit' } })).toEqual({ R1: 'R1' });
  });

  test('when nothing matches, the message lists the channels and a map to fill in', async () => {
    await expect(pinsOf(declaring('D0', 'D1'))).rejects.toThrow(
      /has D0 and D1[\s\S]*--map 'PCLK=\?,HSYNC=\?,VSYNC=\?,ENABLE=\?/,
    );
  });
});

describe('two candidates', () => {
  test('under one id are one net', async () => {
    expect(await pinsOf(declaring('tb.a.pclk=!', 'tb.b.dclk=!'))).toHaveProperty('PCLK');
  });

  test('that are different nets are named, unless no chosen rule needs the pin', async () => {
    const text = declaring('tb.a.pclk', 'tb.b.pclk', 'tb.a.vsync');
    await expect(pinsOf(text)).rejects.toThrow(/tb.a.pclk and tb.b.pclk could each be PCLK.*--scope tb.a/);
    expect(await pinsOf(text, { only: ['rgb.VRR'] })).toEqual({ VSYNC: 'tb.a.vsync' });
    expect(await pinsOf(text, { scope: 'tb.b' })).toEqual({ PCLK: 'tb.b.pclk' });
  });

  test('in nested scopes are one net only while they agree', async () => {
    const wires = rasterBus({ lines: 2 }).renamed({ PCLK: 'tb.pclk' });
    wires.steps.set('tb.dut.pclk', wires.changesOf('tb.pclk'));
    expect((await pinsOf(wires.vcd())).PCLK).toBe('tb.pclk');
    await expect(pinsOf(wires.delayed('tb.dut.pclk', -3 * NS).vcd())).rejects.toThrow(/tb.pclk and tb.dut.pclk/);
  });
});

describe('--map', () => {
  test('takes names in any case, bits, slices and numbered channels', async () => {
    const text = declaring('tb.ck', 'tb.bus [23:0]', 'D0', 'D1', 'D2');
    const map = { dclk: 'x', PCLK: 'CK', HSYNC: '!bus[0]', R: 'bus[23:18]', B: 'D[2:0]' };
    await expect(pinsOf(text, { map })).resolves.toMatchObject({
      PCLK: 'tb.ck',
      HSYNC: '!tb.bus[0]',
      R0: 'tb.bus[18]',
      B2: 'D2',
    });
  });

  test('keeps a mapped channel from matching again, and can leave a pin out', async () => {
    expect(await pinsOf(declaring('HSYNC', 'PCLK'), { map: { VSYNC: 'HSYNC', PCLK: '' } })).toEqual({ VSYNC: 'HSYNC' });
  });

  test('inverts', async () => {
    const text = spiBus(registerWrite(0x28, 0x3c)).inverted('XCS').vcd();
    expect(ruleOf(await checkText(text, { module, map: { XCS: '!XCS' } }), 'serial.tCSS').measured?.min).toBe(200e-9);
  });

  test.each([
    [{ PCLK: 'clok' }, /no channel "clok". Did you mean tb.clock\?/],
    [{ HSYNK: 'clock' }, /no pin "HSYNK". Did you mean HSYNC\?/],
    [{ PCLK: 'bus' }, /bus has 4 bits, and PCLK has 1.*PCLK=bus\[0\]/],
    [{ PCLK: 'bus[4]' }, /no channel "bus\[4\]"/],
  ])('refuses %o', async (map, message) => {
    await expect(pinsOf(declaring('tb.clock', 'tb.bus [3:0]'), { map })).rejects.toThrow(message);
  });
});
