import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { inspect, plan, synth } from '../../src/index.js';
import { idsWith } from '../support/check.js';
import { folderWith, lcmCheck } from '../support/cli.js';

const module = 'WD-F2440VB';
const MODULES = readdirSync('specs').flatMap((file) => file.match(/^(.*)\.yaml$/)?.[1] ?? []);

test('each group names its pins, its instrument and how long to capture', async () => {
  const groups = Object.fromEntries((await plan({ module })).groups.map((group) => [group.group, group]));
  expect(groups.horizontal.logic).toMatchObject({ pins: ['PCLK', 'HSYNC', 'ENABLE'], moment: 'video' });
  // Two whole frames at 60 Hz, wherever the capture starts.
  expect(groups.vertical.logic?.seconds).toBeGreaterThanOrEqual(3 / 60);
  expect(groups.power).toMatchObject({
    logic: { moment: 'power-cycle' },
    unmeasured: ['power.T7', 'power.T8', 'power.T9'],
  });
  expect(groups.edge).toMatchObject({ logic: null, scope: { rules: ['edge.tr', 'edge.tf'] } });
});

test.each(MODULES)('at the planned rates, %s has nothing inconclusive', async (module) => {
  const planned = (await plan({ module })).groups.flatMap(({ logic }) => (logic?.sampleRate ? logic : []));
  expect(planned.length).toBeGreaterThan(1);
  for (const { rules, sampleRate } of planned) {
    const { report } = await synth({ module, only: rules, sampleRateHz: sampleRate ?? 0, frames: 1 });
    expect(idsWith(report, 'inconclusive').filter((id) => rules.includes(id))).toEqual([]);
  }
});

describe('8 channels at 24 MS/s', () => {
  const planned = async () => (await plan({ module, channels: 8, sampleRateHz: 24e6 })).analyzer?.captures ?? [];

  test('prove porches and the frame rate, but no time of 15 ns', async () => {
    const [video, ...others] = await planned();
    expect(video.proves).toEqual(expect.arrayContaining(['horizontal.HBP', 'vertical.VFP', 'rgb.VRR']));
    expect(video.inconclusive.map(({ id }) => id)).toEqual(expect.arrayContaining(['rgb.tDDS', 'rgb.tDLW']));
    expect(video.checkCommand).toContain('--allow-inconclusive');
    for (const { probes } of [video, ...others]) expect(probes.length).toBeLessThanOrEqual(8);
  });

  test.skipIf(spawnSync('sigrok-cli', ['-V']).error)('get a command that sigrok-cli runs', async () => {
    const cwd = folderWith();
    const { analyzer } = await plan({ module, driver: 'demo', sampleRateHz: 24e6, only: ['horizontal'] });
    expect(spawnSync(analyzer?.captures[0].captureCommand ?? '', { cwd, shell: true }).status).toBe(0);
    const { channels, sampleInterval } = await inspect(join(cwd, 'capture1.sr'));
    expect(channels.map(({ name }) => name)).toEqual(['PCLK', 'HSYNC', 'ENABLE']);
    expect(1 / sampleInterval).toBeCloseTo(24e6, 0);
  });
});

test('rules that need more channels than there are, are named', async () => {
  const { analyzer } = await plan({ module, channels: 2, only: ['horizontal'] });
  expect(analyzer?.tooWide).toContain('horizontal.HBP');
  expect(analyzer?.captures[0].proves).toContain('horizontal.HP');
});

test('the command warns of pins that would harm an analyzer, and refuses a bad count', () => {
  const { stdout, exit } = lcmCheck(['plan', '--module', module, '--channels', '8', '--sample-rate', '24MHz']);
  expect([exit, stdout]).toEqual([0, expect.stringContaining('Keep LED_A (17.5 V) off a logic input')]);
  expect(stdout).toContain('sigrok-cli --driver fx2lafw --config samplerate=24m');
  expect(lcmCheck(['plan', '--module', module, '--channels', 'eight'])).toMatchObject({ exit: 2, stdout: '' });
});
