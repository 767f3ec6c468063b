/** Serial buses of the two Wintek modules, and the limits that their datasheets give. */
import { registerWrite, type SPI, spiBus, type Transfer } from '../support/buses.js';
import { NS, US } from '../support/wires.js';

export const [WD, WM] = ['WD-F2440VB', 'WM-F4823V4'];
export type Timing = Partial<typeof SPI>;

export const WD_WRITES = [...registerWrite(0x17, 0x65), ...registerWrite(0x28, 0x3c)];
export const WM_INIT = [0x0207, 0x0611, 0x0a03, 0x0e00, 0x1200, 0x1600, 0x1a03];
export const WM_PINS = { select: 'CS', data: 'SDA', command: undefined, idleLevel: 1 };

export const wdBus = (timing: Timing = {}, transfers = WD_WRITES) => spiBus(transfers, timing);

export const wmWords = (words = WM_INIT, bits = 16): Transfer[] => words.map((word) => [[word, bits]]);
export const wmBus = (timing: Timing = {}, transfers = wmWords()) => spiBus(transfers, { ...WM_PINS, ...timing });

export const startByte = (start: number, value: number): Transfer => [
  [start, 8],
  [value, 8],
];

/** One read of A5h by start byte. SDO answers `accessPs` after each fall, and floats `disablePs` after the last. */
export function wdRead({
  accessPs = 40 * NS,
  disablePs = 40 * NS,
  ...timing
}: Timing & { accessPs?: number; disablePs?: number } = {}) {
  const wires = spiBus([startByte(0x73, 0)], { command: undefined, lagPs: 1 * US, ...timing }).drive('SDO', 0, 'z');
  const falls = wires.changesOf('SCL').filter(([ps, level]) => ps > 0 && level === 0);
  for (let bit = 0; bit < 8; bit++) wires.drive('SDO', falls[7 + bit][0] + accessPs, (0xa5 >> (7 - bit)) & 1);
  return wires.drive('SDO', falls[15][0] + disablePs, 'z');
}
