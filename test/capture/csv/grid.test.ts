import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findGrid } from '../../../src/capture/grid.js';

/** Stamps of the samples that lie `steps` apart, between a first and a last row that are off the grid. */
function stampsOf(interval, steps, origin = 0, round = Math.round) {
  let sample = 0;
  const inner = [0, ...steps].map((step) => {
    sample += step;
    return round(origin + sample * interval);
  });
  return [inner[0] - 7, ...inner, inner.at(-1) + 3];
}

const someSteps = (count, least, most) =>
  fc.sample(fc.noBias(fc.integer({ min: least, max: most })), { seed: 1, numRuns: count });

describe('findGrid', () => {
  test.each([1e9 / 24e6, 62.5, 1e9 / 12e6, 6.25, 2.5, 1.25, 1e9 / 363636])('finds %d ticks under rounding', (step) => {
    const grid = findGrid(stampsOf(step, someSteps(3000, 1, 9), -123456.3));
    expect(grid.sampleIntervalTicks / step).toBeGreaterThanOrEqual(1);
    expect(grid.sampleIntervalTicks / step).toBeLessThan(1.0001);
    expect(grid.roundingTicks).toBe(1);
  });

  test.each([2, 10, 125, 1000])('takes a whole grid of %d ticks as exact', (step) => {
    expect(findGrid(stampsOf(step, someSteps(2000, 20, 90), 5))).toEqual({
      sampleIntervalTicks: step,
      roundingTicks: 0,
    });
  });

  test.each([2, 4, 10])('is not drawn from a grid of %d ticks to an alias of a steady clock', (step) => {
    const edges = Array.from(
      { length: 9000 },
      (_, at) => Math.floor(at / 3) * 138.7 + [0, 69.3, 69.3 + 2.4 * step][at % 3],
    );
    const stamps = edges.map((edge) => Math.ceil(edge / step) * step);
    expect(findGrid(stamps)).toEqual({ sampleIntervalTicks: step, roundingTicks: 0 });
  });

  test('keeps a round rate whose stamps are all even because the signal is locked to it', () => {
    const steps = Array.from({ length: 600 }, (_, at) => (at % 2 ? 15 : 5));
    expect(findGrid(stampsOf(2.5, steps, 0, Math.floor)).sampleIntervalTicks).toBeGreaterThanOrEqual(2.5);
  });

  test('passes over a stamp that is too large for a double', () => {
    expect(findGrid([0, 1e6, 2e6, Infinity, 4e6, 5e6, 6e6]).sampleIntervalTicks).toBe(1e6);
  });

  test('finds a grid far below the smallest gap', () => {
    expect(findGrid(stampsOf(1e9 / 24e6, someSteps(200, 20_000, 90_000))).sampleIntervalTicks).toBeCloseTo(41.6667, 3);
  });

  test('follows short bursts across long idle times', () => {
    const steps = someSteps(600, 2, 7).map((step, at) => (at % 16 ? step : 24_000_000 * step + at));
    expect(findGrid(stampsOf(1e9 / 24e6, steps)).sampleIntervalTicks).toBeCloseTo(41.667, 1);
  });

  test('finds the fine steps that follow a long steady clock', () => {
    const steps = [...Array(40_000).fill(35), ...someSteps(300, 36, 90)];
    expect(findGrid(stampsOf(2, steps)).sampleIntervalTicks).toBe(2);
  });

  test.each([
    ['towards zero', Math.trunc],
    ['twice', (time) => Math.round(Math.round(time * 2) / 2 + Math.sin(time) * 0.6)],
  ])('is not misled by stamps rounded %s', (_how, round) => {
    const grid = findGrid(stampsOf(1e9 / 24e6, someSteps(2000, 1, 9), -200_000.4, round));
    expect(grid.sampleIntervalTicks).toBeCloseTo(41.667, 2);
    expect(grid.roundingTicks).toBeGreaterThanOrEqual(2);
  });

  test('stays near the step of the stamps when the grid is finer than that', () => {
    const grid = findGrid(stampsOf(0.4, someSteps(20_000, 1, 30)));
    expect(grid.sampleIntervalTicks).toBeLessThan(1.2);
    expect(grid.roundingTicks).toBeCloseTo(1, 1);
  });

  test('claims nothing from too few rows', () => {
    expect(findGrid([0, 500, 9000]).sampleIntervalTicks).toBe(9000);
    expect(findGrid([]).sampleIntervalTicks).toBe(1);
  });

  test('never under-estimates, at any rate, origin and spacing', () => {
    const step = fc.oneof(fc.integer({ min: 1, max: 12 }), fc.integer({ min: 1, max: 5_000_000 }));
    const property = fc.property(
      fc.integer({ min: 1100, max: 9_000_000 }),
      fc.array(step, { minLength: 1, maxLength: 200, size: 'max' }),
      fc.integer({ min: -2e9, max: 2e9 }),
      fc.constantFrom(1, 10),
      (thousandths, steps, origin, rounding) => {
        const interval = (thousandths / 1000) * rounding;
        const stamps = stampsOf(interval, steps, origin / 7, (time) => Math.round(time / rounding) * rounding);
        expect(findGrid(stamps, rounding).sampleIntervalTicks).toBeGreaterThanOrEqual(interval * (1 - 1e-4));
      },
    );
    fc.assert(property, { seed: 24, numRuns: 300 });
  });
});
