import { describe, expect, test } from 'vitest';
import { WD, WM } from '../serial/buses.js';
import { ruleOf } from '../support/check.js';
import { NS, US } from '../support/wires.js';
import { type Curve, probe, ramp, type Scope, square, through } from './scope.js';

type Capture = [Record<string, Curve>, Scope];
/** A rule, the last value that passes, one just past it, the capture for a value, and the status past it. */
type Row = [id: string, limit: number, past: number, capture: (value: number) => Capture, status: string];

const FAST = { endPs: 1 * US, intervalPs: 1 * NS, noise: 0.002 };
const SLOW = { endPs: 300 * US, intervalPs: 100 * NS, noise: 0.002 };

const clock = (pin: string, low: number, high: number): Capture => [
  { [pin]: square(low, high, 200 * NS, ramp(8 * NS)) },
  FAST,
];
const lines = (pin: string, low: number, high: number, edgePs = 2 * US): Capture => [
  { [pin]: square(low, high, 63 * US, ramp(edgePs)) },
  SLOW,
];
const steady =
  (pin: string) =>
  (volts: number): Capture => [{ [pin]: () => volts }, SLOW];
const spiked =
  (pin: string, rest: number) =>
  (volts: number): Capture => [
    { [pin]: through([50 * US, rest], [51 * US, volts], [52 * US, volts], [53 * US, rest]) },
    SLOW,
  ];

function range(id: string, min: number | undefined, max: number | undefined, capture: Row[3], status = 'fail'): Row[] {
  const limits = [
    [min, -0.01],
    [max, 0.01],
  ] as const;
  return limits.flatMap(([limit, step]): Row[] =>
    limit === undefined ? [] : [[id, limit, limit + step, capture, status]],
  );
}

const rail = (pin: string, min: number, max: number) => range(`dc.${pin}`, min, max, steady(pin));
const peaks = (id: string, pin: string, rest: number, min: number, max: number) =>
  range(`absolute.${id}`, min, max, spiked(pin, rest));

/** Beyond the rails, levels warn from 0.1 V. */
function logic(kind: 'I' | 'O', pin: string, vdd: number, lowest: number, highest: number, hasRails = true): Row[] {
  const [high, low]: Row[3][] = [(volts) => clock(pin, 0, volts), (volts) => clock(pin, volts, vdd)];
  const outer = [
    ...range(`dc.V${kind}H`, undefined, vdd + 0.1, high, 'warn'),
    ...range(`dc.V${kind}L`, -0.1, undefined, low, 'warn'),
  ];
  return [
    ...range(`dc.V${kind}H`, lowest, undefined, high),
    ...range(`dc.V${kind}L`, undefined, highest, low),
    ...(hasRails ? outer : []),
  ];
}

/** An edge is known to a part of a sample, so it is taken 1 % either side of its limit. */
const slopes = (ids: string[], limitPs: number, capture: Row[3]) =>
  ids.map((id): Row => [id, 0.99 * limitPs, 1.01 * limitPs, capture, 'fail']);
const edges =
  (pin: string, vdd: number, share: number) =>
  (ps: number): Capture => [
    { [pin]: square(0, vdd, 100 * NS, ramp(ps / share)) },
    { endPs: 350 * NS, intervalPs: 100, noise: 0 },
  ];

const ROWS: Record<string, Row[]> = {
  [WD]: [
    ...slopes(['edge.tr', 'edge.tf'], 15 * NS, edges('SCL', 3, 0.4)),
    ...['VCI', 'VDD'].flatMap((pin) => [...rail(pin, 2.9, 3.3), ...peaks(pin, pin, 3, -0.3, 4.8)]),
    ...logic('I', 'SCL', 3, 2.1, 0.9),
    ...logic('O', 'SDO', 3, 2.4, 0.6, false),
  ],
  [WM]: [
    ...['PVDD', 'VDDIO', 'VDD'].flatMap((pin) => [...rail(pin, 3.2, 3.4), ...peaks(pin, pin, 3.3, -0.3, 7)]),
    ...logic('I', 'SCL', 3.3, 2.31, 0.99),
    ...logic('O', 'FPR', 3.3, 2.97, 0.33),
    ...peaks('VIN', 'SDA', 0, -0.3, 3.6),
  ],
  A018AN02: [
    ...slopes(['edge.tr', 'edge.tf'], 10 * NS, edges('OEH', 5, 0.6)),
    ...slopes(['analog.trCOM', 'analog.tfCOM'], 6 * US, (ps) => lines('VCOM', -1.15, 3.85, ps / 0.8)),
    ...rail('VCC', 3, 5.2),
    ...rail('AVDD', 4.8, 5.2),
    ...rail('VGH', 13.5, 16.5),
    ...range('dc.VGL_H', -11, -9, (volts) => lines('VGL', volts - 5, volts)),
    ...range('dc.VGL_AC', 4.5, 5.5, (volts) => lines('VGL', -10 - volts, -10), 'warn'),
    ...range('dc.ViA', 0.4, undefined, (volts) => lines('VR', volts, 4)),
    ...range('dc.ViA', undefined, 4.6, (volts) => lines('VG', 1, volts)),
    ...range('dc.ViAC', undefined, 3.8, (volts) => lines('VB', 0.6, 0.6 + volts)),
    ...range('dc.ViDC', 2.25, 2.75, (volts) => lines('VR', volts - 1.5, volts + 1.5), 'warn'),
    ...range('dc.VCAC', 4.5, 5.5, (volts) => lines('VCOM', -1, volts - 1), 'warn'),
    ...range('dc.VCDC', 1.05, 1.65, (volts) => lines('VCOM', volts - 2.5, volts + 2.5)),
    ...logic('I', 'OEH', 5, 4, 1),
    ...['VCC', 'AVDD'].flatMap((pin) => peaks(pin, pin, 5, -0.3, 7)),
    ...peaks('VGH', 'VGH', 15, -0.3, 21),
    ...peaks('VGL', 'VGL', -10, -17, 0.3),
    ...range('absolute.VGH-VGL', undefined, 33, (volts) => [{ VGH: () => volts - 15, VGL: () => -15 }, SLOW]),
    ...peaks('Vi', 'VR', 2, -0.2, 5.2),
    ...peaks('Vl', 'OEH', 0, -0.3, 5.3),
    ...peaks('VCOM', 'VCOM', 1, -2.9, 5.2),
  ],
};

describe.each(Object.entries(ROWS))('%s', (module, rows) => {
  test.each(rows)('%s passes at %d and not at %d', async (id, limit, past, capture, status) => {
    expect(ruleOf(await probe(module, ...capture(limit)), id)).toMatchObject({ status: 'pass' });
    expect(ruleOf(await probe(module, ...capture(past)), id)).toMatchObject({ status });
  });

  test('no measurable voltage or slope is left out', async () => {
    const { rules } = await probe(module, ...rows[0][3](rows[0][1]));
    const measurable = rules.filter(
      ({ id, skipCause }) => /^(edge|analog|dc|absolute)\./.test(id) && skipCause !== 'unbound',
    );
    expect(new Set(rows.map(([id]) => id))).toEqual(new Set(measurable.map(({ id }) => id)));
  });
});
