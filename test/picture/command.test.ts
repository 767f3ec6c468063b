import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { rasterBus } from '../support/buses.js';
import { folderWith, lcmCheck } from '../support/cli.js';
import { grid, pixelsOf } from './drawn.js';

const timing = { hActive: 8, vActive: 6, frames: 2, marginLines: 6, dataBits: ['R5', 'G5', 'B5'] };
const capture = rasterBus({ ...timing, pixel: (x, y) => x + y }).vcd();
const frames = (cwd: string, args: string[], input?: string) =>
  lcmCheck(['frames', '--module', 'WD-F2440VB', ...args], { cwd, input });

it('writes the frames on standard input to a new folder', () => {
  const folder = folderWith();
  const { exit, stdout } = frames(folder, ['-', '-o', 'out/run'], capture);
  expect([exit, readdirSync(join(folder, 'out/run'))]).toEqual([0, ['frame-0001.png', 'frame-0002.png']]);
  expect(stdout).toContain('frame-0002.png  8x6');
  expect(pixelsOf(readFileSync(join(folder, 'out/run/frame-0001.png')))).toEqual(
    grid(8, 6, (x, y) => [1, 2, 4].map((bit) => ((x + y) & bit ? 255 : 0))),
  );
});

it('lists them as JSON, marks a part of a frame, and tells of pictures from an earlier run', () => {
  const folder = folderWith({ 'bus.vcd': capture, 'frame-0007.png': '' });
  const listing = JSON.parse(
    frames(folder, ['bus.vcd', '-o', '.', '--partial', '--limit', '2', '--format', 'json']).stdout,
  );
  expect(listing.frames).toMatchObject([
    { path: 'frame-0000-partial.png', whole: false, height: 2 },
    { path: 'frame-0001.png', whole: true, height: 6 },
  ]);
  expect(listing.warnings).toContain('The folder also holds 1 picture from an earlier run.');
});

it('never writes over the capture', () => {
  const folder = folderWith({ 'frame-0001.png': capture });
  const { exit, stderr } = frames(folder, ['frame-0001.png', '-o', '.']);
  expect([exit, stderr]).toEqual([2, expect.stringContaining('would overwrite the input')]);
  expect(readFileSync(join(folder, 'frame-0001.png'), 'utf8')).toBe(capture);
});

it.each([
  [['-o', 'bus.vcd'], 'This is not a folder'],
  [['-o', 'out', '--limit', '0'], '--limit cannot be "0"'],
  [['-o', 'out', '--map', 'PCLK='], 'There is nothing to draw'],
])('refuses %j and leaves no folder', (args, message) => {
  const folder = folderWith({ 'bus.vcd': capture });
  const { exit, stderr } = frames(folder, ['bus.vcd', ...args]);
  expect([exit, stderr, existsSync(join(folder, 'out'))]).toEqual([2, expect.stringContaining(message), false]);
});
