import { describe, expect, test } from 'vitest';
import { checkText, idsWith, ruleOf } from '../support/check.js';
import { NS, type Wires } from '../support/wires.js';
import { WD, WM, WM_INIT, wdBus, wdRead, wmBus, wmWords } from './buses.js';

/** A rule, its limit, a value just past it, and a bus on which the rule measures that value. */
type Row = [id: string, limit: number, past: number, bus: (value: number) => Wires];

const atLeast = (id: string, ns: number, bus: Row[3]): Row => [`serial.${id}`, ns * NS, ns * NS - 1, bus];
const atMost = (id: string, ns: number, bus: Row[3]): Row => [`serial.${id}`, ns * NS, ns * NS + 1, bus];

const ROWS: Record<string, Row[]> = {
  [WD]: [
    atLeast('tSCYW', 100, (ps) => wdBus({ periodPs: ps, highPs: 50 * NS, setupPs: 50 * NS })),
    atLeast('tSHW', 35, (ps) => wdBus({ highPs: ps })),
    atLeast('tSLW', 35, (ps) => wdBus({ highPs: 240 * NS - ps })),
    atLeast('tSDS', 30, (ps) => wdBus({ setupPs: ps })),
    atLeast('tSDH', 30, (ps) => wdBus({ setupPs: 240 * NS - ps })),
    atLeast('tSCYCR', 150, (ps) => wdRead({ periodPs: ps, highPs: 75 * NS, setupPs: 70 * NS })),
    atLeast('tSHR', 60, (ps) => wdRead({ highPs: ps })),
    atLeast('tSLR', 60, (ps) => wdRead({ highPs: 240 * NS - ps })),
    atLeast('tACC', 15, (ps) => wdRead({ accessPs: ps })),
    atMost('tACC', 100, (ps) => wdRead({ accessPs: ps })),
    atLeast('tOH', 15, (ps) => wdRead({ disablePs: ps })),
    atMost('tOH', 100, (ps) => wdRead({ disablePs: ps })),
    atLeast('tSCC', 15, (ps) => wdBus({ lagPs: 120 * NS + ps })),
    atLeast('tCHW', 45, (ps) => wdBus({ gapPs: ps })),
    atLeast('tCSS', 60, (ps) => wdBus({ leadPs: ps })),
    atLeast('tCSH', 65, (ps) => wdBus({ highPs: 40 * NS, lagPs: ps })),
  ],
  [WM]: [
    atLeast('Tsck', 100, (ps) => wmBus({ periodPs: ps, highPs: 50 * NS, setupPs: 50 * NS })),
    ['serial.Tscw', 40, 39.999, (percent) => wmBus({ periodPs: 200 * NS, highPs: 2 * NS * percent })],
    ['serial.Tscw', 60, 60.001, (percent) => wmBus({ periodPs: 200 * NS, highPs: 2 * NS * percent })],
    atLeast('Tssw', 40, (ps) => wmBus({ periodPs: 100 * NS, highPs: ps, setupPs: 50 * NS })),
    atLeast('Tssw', 40, (ps) => wmBus({ periodPs: 100 * NS, highPs: 100 * NS - ps, setupPs: 50 * NS })),
    atLeast('Tlst', 40, (ps) => wmBus({ setupPs: ps })),
    atLeast('Tlhd', 40, (ps) => wmBus({ setupPs: 240 * NS - ps })),
    atLeast('Tcst', 40, (ps) => wmBus({ leadPs: ps, idleLevel: 0 })),
    atLeast('Tchd', 40, (ps) => wmBus({ lagPs: ps })),
    atLeast('Tcd', 1000, (ps) => wmBus({ gapPs: ps })),
    ['serial.framing', 16, 15, (bits) => wmBus({}, wmWords(WM_INIT, bits))],
    ['serial.framing', 16, 17, (bits) => wmBus({}, wmWords(WM_INIT, bits))],
    ['init.table', 100, 600 / 7, (percent) => wmBus({}, wmWords(WM_INIT.slice(0, Math.round(percent * 0.07))))],
  ],
};

describe.each(Object.entries(ROWS))('%s', (module, rows) => {
  test.each(rows)('%s passes at %d and not at %d', async (id, limit, past, bus) => {
    const [atLimit, beyond] = await Promise.all([limit, past].map((value) => checkText(bus(value).vcd(), { module })));
    expect(ruleOf(atLimit, id).status).toBe('pass');
    expect(idsWith(atLimit, 'fail')).toEqual([]);
    const { status, worst, unit } = ruleOf(beyond, id);
    expect(status).toBe(id === 'init.table' ? 'warn' : 'fail');
    expect((worst?.value ?? 0) * (unit === 's' ? 1e12 : 1)).toBeCloseTo(past, 5);
  });

  test('no serial or init rule is left out', async () => {
    const { rules } = await checkText(rows[0][3](rows[0][1]).vcd(), { module });
    const ids = rules.map(({ id }) => id).filter((id) => /^(serial|init)\./.test(id));
    expect(new Set(rows.map(([id]) => id))).toEqual(new Set(ids));
  });
});
