/** The buses of a spec that carry pictures, and how they hook into the pass. */
import type { PinBinding } from '../judge/result.js';
import type { Taps } from '../measure/stretch.js';
import type { Spec } from '../spec/model.js';
import { MemoryFrames } from './memory.js';
import type { ShotSink } from './shot.js';
import { VideoFrames } from './video.js';

export class Sources {
  readonly video?: VideoFrames;
  readonly memory?: MemoryFrames;
  readonly taps: Taps;

  constructor(
    private readonly spec: Spec,
    videoSink: ShotSink,
    memorySink?: ShotSink,
  ) {
    const video = spec.pixels && new VideoFrames(spec.pixels, videoSink);
    const memory = spec.memory && new MemoryFrames(spec.memory, memorySink);
    [this.video, this.memory] = [video, memory];
    this.taps = {
      onByte: memory && ((byte) => memory.add(byte)),
      makeMeter: (bench) => {
        const meters = [video?.makeMeter(bench), memory?.makeMeter(bench)].filter((meter) => meter !== undefined);
        return {
          feed: () => {
            for (const meter of meters) meter.feed();
          },
          finish: (endTicks) => {
            for (const meter of meters) meter.finish?.(endTicks);
          },
        };
      },
    };
  }

  /** A data bit that has not been high may be dark, or not captured. */
  get hasQuietBits(): boolean {
    const { spec, video } = this;
    const { bits = [], unusedBits = [] } = spec.pins.get(spec.video?.data ?? '') ?? {};
    return bits.some((bit, index) => !unusedBits.includes(bit) && !((video?.highBits ?? 0) & (1 << index)));
  }

  /** The pixel that the captured data bits make when all are high. Until the pass names them, those seen high count. */
  brightest(pins?: PinBinding[]): number | undefined {
    const { spec, video } = this;
    const data = spec.pins.get(spec.video?.data ?? '');
    if (!video || !data) return undefined;
    const isCaptured = (bit: string): boolean => pins?.some(({ pin }) => pin === bit) ?? false;
    const bits = data.bits ?? [data.name];
    return video.colours.pixelOf(
      bits.reduce((mask, bit, index) => (isCaptured(bit) ? mask | (1 << index) : mask), video.highBits),
    );
  }
}
