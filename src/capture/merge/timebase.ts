import { findGrid } from '../grid.js';
import type { Capture, Timebase } from '../types.js';

const PICOSECONDS = 1e12;

function isWhole(ratio: number): boolean {
  return Math.abs(ratio - Math.round(ratio)) < ratio * 1e-12;
}

/**
 * Files with `gridStamps` are channels of one analyzer, so their edges lie on one grid, which a quiet channel alone
 * would show as far too coarse.
 */
function withSharedGrid(parts: Capture[]): Timebase[] {
  const tickRate = parts.find((part) => part.gridStamps)?.timebase.ticksPerSecond;
  const sharing = parts.filter(
    ({ gridStamps, timebase }) => gridStamps && timebase.source === 'grid' && timebase.ticksPerSecond === tickRate,
  );
  if (sharing.length < 2) return parts.map((part) => part.timebase);
  const lists = sharing.map((part) => Array.from(part.gridStamps ?? []));
  const ends = [Math.min(...lists.map((list) => list[0])), Math.max(...lists.map((list) => list[list.length - 1]))];
  const grid = findGrid(Float64Array.from(ends.concat(...lists.map((list) => list.slice(1, -1)))).sort());
  return parts.map((part) => (sharing.includes(part) ? { ...part.timebase, ...grid } : part.timebase));
}

/** Each file's time base in ticks that suit them all: the finest file's if the others' are whole in them. */
export function commonTimebases(parts: Capture[]): Timebase[] {
  const rates = parts.map(({ timebase }) => timebase.ticksPerSecond);
  const finest = Math.max(...rates);
  const suitsAll = rates.every((rate) => (finest > PICOSECONDS ? rate === finest : isWhole(finest / rate)));
  const ticksPerSecond = suitsAll ? finest : PICOSECONDS;
  return withSharedGrid(parts).map((own) => {
    const ratio = ticksPerSecond / own.ticksPerSecond;
    const scale = isWhole(ratio) ? Math.round(ratio) : ratio;
    return {
      ticksPerSecond,
      sampleIntervalTicks: own.sampleIntervalTicks * scale,
      roundingTicks: own.roundingTicks * scale + (isWhole(ratio) ? 0 : 1),
      source: own.source,
    };
  });
}

/** The time base of the coarsest file with logic channels, or else of the coarsest file, with the worst rounding of any. */
export function mergedTimebase(parts: Capture[], timebases: Timebase[]): Timebase {
  const logic = timebases.filter((_, file) => parts[file].channels.some(({ kind }) => kind !== 'analog'));
  const coarsest = (logic.length > 0 ? logic : timebases).reduce((a, b) =>
    b.sampleIntervalTicks > a.sampleIntervalTicks ? b : a,
  );
  return { ...coarsest, roundingTicks: Math.max(...timebases.map(({ roundingTicks }) => roundingTicks)) };
}
