import { describe, expect, test } from 'vitest';
import { type Command, decode } from '../../src/index.js';
import { driveSpi, spiBus } from '../support/buses.js';
import { checkText, idsWith, ruleOf, streamOf } from '../support/check.js';
import { MS, NS, US, type Wires } from '../support/wires.js';
import { startByte, WD, WM, WM_INIT, WM_PINS, wdBus, wdRead, wmBus, wmWords } from './buses.js';

const run = (wires: Wires, module = WD) => checkText(wires.vcd(), { module });
const failures = async (wires: Wires, module = WD) => idsWith(await run(wires, module), 'fail');

async function decoded(wires: Wires, module = WD, chunkBytes?: number) {
  const commands: Command[] = [];
  await decode(streamOf(wires.vcd(), chunkBytes), { module, onCommand: (command) => commands.push(command) });
  return commands;
}
const listed = async (wires: Wires, module = WD) =>
  (await decoded(wires, module)).map(({ register, data }) => [register, ...data]);

const WD_LIST = [
  [0x17, 0x65],
  [0x28, 0x3c],
];
const WM_LIST = WM_INIT.map((word) => [word >> 10, word & 0xff]);
const BY_START_BYTE = WD_LIST.flatMap(([register, value]) => [startByte(0x70, register), startByte(0x72, value)]);

/** Everything from `fromPs` on comes `byPs` later. */
const paused = (wires: Wires, fromPs: number, byPs: number) => {
  const copy = wires.rewritten((name, changes) => [
    name,
    changes.map(([ps, level]) => [ps < fromPs ? ps : ps + byPs, level]),
  ]);
  copy.endPs += byPs;
  return copy;
};

describe('decoding', () => {
  test('8 bits with D/C, dated by the last latching edge', async () => {
    const [first] = await decoded(wdBus(), WD, 50);
    expect(first).toMatchObject({ register: 0x17, name: 'Interface pixel format', data: [0x65], direction: 'write' });
    expect(first.time * 1e9).toBeCloseTo(3000 + 2 * (200 + 7 * 240) + 260 + 2000);
  });

  test.each([
    ['D/C', wdBus(), WD, WD_LIST],
    ['D/C, idle high', wdBus({ idleLevel: 1 }), WD, WD_LIST],
    ['D/C, select tied low', wdBus().stuck('XCS', 0), WD, WD_LIST],
    ['start bytes', wdBus({}, BY_START_BYTE), WD, WD_LIST],
    ['start bytes, no select', wdBus({}, BY_START_BYTE).keep('SCL', 'SDI'), WD, WD_LIST],
    ['16-bit words', wmBus(), WM, WM_LIST],
    ['16-bit words, idle low', wmBus({ idleLevel: 0 }), WM, WM_LIST],
    [
      '16-bit words, no select, a pause between bytes',
      paused(wmBus(), 4900 * NS, 5 * US).keep('SCL', 'SDA'),
      WM,
      WM_LIST,
    ],
    [
      'a select tied low, and an interrupt inside a byte',
      paused(wdBus(), 7850 * NS, 50 * US).stuck('XCS', 0),
      WD,
      WD_LIST,
    ],
    ['a clock of 200 Hz', wdBus({ periodPs: 5 * MS, highPs: 2 * MS, leadPs: 3 * MS, lagPs: 3 * MS }), WD, WD_LIST],
  ])('%s', async (_, wires, module, commands) => expect(await listed(wires, module)).toEqual(commands));

  test('a read gives what the module sent', async () =>
    expect(await decoded(wdRead())).toMatchObject([{ direction: 'read', data: [0xa5] }]));
});

describe('the select', () => {
  test.each([
    ['tied low', (wires: Wires) => wires.stuck('XCS', 0)],
    ['not captured', (wires: Wires) => wires.keep('SCL', 'SDI')],
  ])('when %s, clock and data are still measured', async (_, change) => {
    const report = await run(change(wdBus({ highPs: 30 * NS, setupPs: 20 * NS })));
    expect(idsWith(report, 'fail')).toEqual(['serial.tSHW', 'serial.tSDS']);
    expect(ruleOf(report, 'serial.tCSS').status).toBe('skipped');
  });

  test('transfers that the capture cuts have no length', async () => {
    const text = wmBus().vcd();
    const report = await checkText(text, { module: WM, fromSeconds: 4e-6, toSeconds: 18e-6 });
    expect(ruleOf(report, 'serial.framing')).toMatchObject({ status: 'pass', measured: { count: 1 } });
  });

  test("another device's clocks are passed over", async () => {
    const wires = wdBus({ gapPs: 4 * US });
    const other = { select: 'OTHER', command: undefined, periodPs: 40 * NS, highPs: 20 * NS, setupPs: 10 * NS };
    driveSpi(wires.drive('OTHER', 0, 1), 5300 * NS, [[[0x5555, 16]]], other);
    expect(await failures(wires)).toEqual([]);
    expect(await listed(wires)).toEqual(WD_LIST);
  });

  test('one without clocks is no transfer', async () =>
    expect(await failures(wmBus().pulse('CS', 2800 * NS, 100 * NS, 0), WM)).toEqual([]));

  test('one that is released before the last bits has a negative hold', async () => {
    const { status, measured } = ruleOf(await run(wdBus({ lagPs: -300 * NS })), 'serial.tCSH');
    expect([status, measured?.min]).toEqual(['fail', -300e-9]);
  });

  test('the first bit after a long lead is measured', async () => {
    const wires = wdBus({ leadPs: 2 * MS }, [[[0xff, 8, 0]]]).delayed('SDI', 100 * NS);
    expect(await failures(wires)).toEqual(['serial.tSDS']);
  });
});

describe('x and z', () => {
  test.each([
    ['SDI', 'x', 'serial.tSDS'],
    ['SDI', 'z', 'serial.tSDS'],
    ['XCS', 'x', 'serial.tCSS'],
  ] as const)('%s at %s fails %s', async (pin, level, id) => {
    const wires = wdBus()
      .drive(pin, 3350 * NS, level)
      .drive(pin, 3520 * NS, 0);
    expect(ruleOf(await run(wires), id)).toMatchObject({
      status: 'fail',
      reason: `${pin} is x or z at a latching edge`,
    });
  });

  test('are no fault between transfers, or before the first known level', async () =>
    expect(
      await failures(
        wdBus()
          .drive('SDI', 0, 'x')
          .drive('SDI', 5500 * NS, 'z'),
      ),
    ).toEqual([]));
});

describe('duty', () => {
  test.each([0, 1])('leaves out pauses between bytes, with the clock idle at %d', async (idleLevel) => {
    const wires = paused(wmBus({ idleLevel }), idleLevel ? 4900 * NS : 5010 * NS, 120 * NS);
    expect(ruleOf(await run(wires, WM), 'serial.Tscw').measured).toMatchObject({ min: 50, max: 50 });
  });

  test('does not fail on a cycle that sampling may have shortened from a pause', async () => {
    const wires = paused(wmBus({ highPs: 141 * NS }), 4900 * NS, 61 * NS);
    for (const phase of [0.1, 0.5, 0.9])
      expect(idsWith(await checkText(wires.analyzerVcd(200e6, phase), { module: WM }), 'fail')).toEqual([]);
  });
});

describe('reads', () => {
  test('are held to their own limits, and writes to theirs', async () => {
    const fast = { periodPs: 110 * NS, highPs: 55 * NS, setupPs: 55 * NS };
    expect(await failures(wdBus(fast, BY_START_BYTE))).toEqual([]);
    expect(await failures(wdRead(fast))).toEqual(['serial.tSCYCR', 'serial.tSHR', 'serial.tSLR']);
  });

  test('a data byte of 73h starts none, even where the capture starts inside the transfer', async () => {
    const pixels = spiBus(
      [
        [
          [0x73, 8, 1],
          [0x12, 8, 1],
        ],
      ],
      { periodPs: 110 * NS, highPs: 55 * NS, setupPs: 55 * NS },
    );
    expect(await failures(pixels.stuck('XCS', 0))).toEqual([]);
  });

  test('SDO may float after the release instead', async () => {
    const report = await run(wdRead({ lagPs: 400 * NS, disablePs: 330 * NS }));
    expect(ruleOf(report, 'serial.tOH')).toMatchObject({ status: 'pass', measured: { min: 50e-9 } });
  });

  test('the drift of an undriven SDO is no access time', async () => {
    const wires = wdRead({ disablePs: 300 * NS });
    const drifting = wires.rewritten((name, changes) => [
      name,
      changes.map(([ps, level]) => [ps, level === 'z' ? 0 : level]),
    ]);
    expect(ruleOf(await run(drifting), 'serial.tACC').measured).toMatchObject({ min: 40e-9, max: 40e-9 });
  });
});

describe('pins that come up and drop with the power', () => {
  const powered = (skewPs: number) => {
    const wires = spiBus([], WM_PINS);
    for (const onPs of [1 * MS, 50 * MS]) {
      wires
        .drive('CS', 0, 0)
        .drive('SCL', 0, 0)
        .drive('CS', onPs, 1)
        .drive('SCL', onPs + skewPs, 1);
      driveSpi(wires, onPs + 10 * MS, wmWords(), WM_PINS);
      wires.drive('CS', onPs + 20 * MS, 0).drive('SCL', onPs + 20 * MS + skewPs, 0);
    }
    return wires;
  };

  test.each([-10 * NS, 0, 10 * NS])('make no transfer, with the clock %d ps after the select', async (skewPs) => {
    const report = await run(powered(skewPs), WM);
    expect(idsWith(report, 'fail')).toEqual([]);
    expect(ruleOf(report, 'serial.framing').measured?.count).toBe(14);
  });

  test('make no bit where the select is not captured', async () =>
    expect(await listed(powered(0).keep('SCL', 'SDA'), WM)).toEqual([...WM_LIST, ...WM_LIST]));
});

test('the initialization table names what is missing or different', async () => {
  const report = await run(wmBus({}, wmWords(WM_INIT.with(3, 0x0e01).slice(0, 6))), WM);
  expect(ruleOf(report, 'init.table').reason).toMatch(/0E00h .* got the value 01h and 1A03h .* is missing/);
});

test('an idle bus is skipped', async () => {
  const report = await run(wdBus({}, []));
  expect(ruleOf(report, 'serial.tSCYW')).toMatchObject({ status: 'skipped', skipCause: 'never-happened' });
});
