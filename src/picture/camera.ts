/** Keeps one picture for a report: the first whole frame, else the largest part of one, else the final memory. */
import type { Picture, PinBinding } from '../judge/result.js';
import type { Taps } from '../measure/stretch.js';
import type { Spec } from '../spec/model.js';
import { develop, pixelCountOf, type Shot, type ShotSink } from './shot.js';
import { Sources } from './sources.js';

export class Camera implements ShotSink {
  isFull = false;
  readonly taps: Taps;
  private readonly sources: Sources;
  private best?: Shot;

  constructor(spec: Spec) {
    this.sources = new Sources(spec, this);
    this.taps = this.sources.taps;
  }

  add(shot: Shot): void {
    if (!this.best || shot.whole || pixelCountOf(shot) > pixelCountOf(this.best)) this.best = shot;
    this.isFull = shot.whole;
  }

  picture(pins: PinBinding[]): Picture | undefined {
    const { best, sources } = this;
    if (best) return develop(best, sources.brightest(pins));
    const memory = sources.memory?.glass.take();
    return memory && develop(memory);
  }
}
