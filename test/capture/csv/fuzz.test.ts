/** Set CSV_FUZZ_RUNS (and CSV_FUZZ_SEED) for a long run. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withoutWasm } from '../reading.js';
import { LOGIC, SCOPE } from './fixtures.js';
import { open, read, table } from './support.js';

const settings = { numRuns: Number(process.env.CSV_FUZZ_RUNS ?? 600), seed: Number(process.env.CSV_FUZZ_SEED ?? 4) };
const WIDE = table(
  `Time [s],${[...'abcdefghij']}`,
  12,
  (at) => `0.0000${100 + at}0,${[...(512 + at * 37).toString(2)]}`,
);
const BUSES = table('Time (us),h[7:0],d[dec],b[3:0],v', 6, (at) => `${at}.5,0x${at}f,${at * 77},10${at % 2}x,${at}.25`);
const FILES = [...Object.values(LOGIC), ...Object.values(SCOPE), [WIDE], [BUSES]].map(([text]) => Buffer.from(text));
const PIECES = [...',;\t"\n\r .-e019Xx#\0µ', '', 'e999', '9'.repeat(400), '[99:0]', '∞', ',,', '\n\n', 'Time'];

const file = fc.constantFrom(...FILES);
const place = fc.noBias(fc.nat(9999));
const chunk = fc.integer({ min: 1, max: 70 });
const options = fc.constantFrom({}, { sampleRateHz: 1e6 }, { sampleRateHz: 'exact' });
const edits = fc.array(fc.tuple(place, fc.nat(12), fc.constantFrom(...PIECES)), { minLength: 1, maxLength: 4 });

function mutated(bytes, changes) {
  return changes.reduce((last, [where, removed, piece]) => {
    const at = where % (last.length + 1);
    return Buffer.concat([last.subarray(0, at), Buffer.from(piece), last.subarray(at + removed)]);
  }, bytes);
}

/** Past 15 digits, the two readers may round a number's last bit differently. */
const rounded = (found) =>
  JSON.stringify(found, (_, value) => (typeof value === 'number' ? value.toPrecision(12) : value));

const refusal = (error) => {
  if (error.name !== 'InputError') throw error;
  return { refusal: error.message };
};

test('a damaged file gives a sound result or a clean error, whatever the chunks', { timeout: 0 }, async () => {
  const property = fc.asyncProperty(file, edits, chunk, options, async (bytes, changes, size, given) => {
    const damaged = mutated(bytes, changes);
    const got = await read(damaged, given).catch(refusal);
    expect(await read(damaged, given, size).catch(refusal)).toEqual(got);
    expect(rounded(await withoutWasm(() => read(damaged, given).catch(refusal)))).toEqual(rounded(got));
    await open(damaged, given)
      .then((capture) => capture.survey())
      .catch(refusal);
    if (got.refusal) return;
    expect([got.interval, got.rounding, ...got.stretches.flat(), ...got.samples.flat(2)].every(Number.isFinite)).toBe(
      true,
    );
    expect(got.interval > 0 || given.sampleRateHz === 'exact').toBe(true);
    const times = got.rows.map(Number.parseFloat);
    expect(times).toEqual(times.toSorted((a, b) => a - b));
  });
  await fc.assert(property, settings);
});

test('a file cut anywhere gives only values that the whole file has', { timeout: 0 }, async () => {
  const property = fc.asyncProperty(file, place, chunk, async (bytes, where, size) => {
    const given = { sampleRateHz: 1e6 };
    const whole = await read(bytes, given);
    const got = await read(bytes.subarray(0, where % bytes.length), given, size).catch(refusal);
    // A single row holds no edge, and too little to tell the columns by.
    if (got.refusal || got.stretches[0][0] === got.stretches.at(-1)[1] || `${got.names}` !== `${whole.names}`) return;
    if (
      got.channels.some(({ kind, width }, at) => kind !== whole.channels[at].kind || width !== whole.channels[at].width)
    )
      return;
    expect(whole.rows.slice(0, got.rows.length)).toEqual(got.rows);
    for (const [index, samples] of got.samples.entries()) {
      expect(whole.samples[index].slice(0, samples.length)).toEqual(samples);
    }
  });
  await fc.assert(property, settings);
});
