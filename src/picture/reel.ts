/** Chooses which shots become frames, and hands them on in bounded memory. */
import { develop, type Frame, pixelCountOf, type Shot, type ShotSink } from './shot.js';

/** A capture without a whole frame can have the end of one and the start of the next. */
const MOST_PARTS_KEPT = 2;
/** Frames wait for the pass to say which data bits were captured, until they take 16 MB. */
const MOST_WAITING_PIXELS = 4_000_000;

export interface ReelSetup {
  limit: number;
  /** If not, parts of frames are handed on only where there is no whole one. */
  keepsParts: boolean;
  /** For shots whose colours are scaled: the pixel that shows as white. */
  brightest?: () => number | undefined;
  /** Whether that may yet change. */
  mustWait?: () => boolean;
  onFrame: (frame: Frame) => void;
}

export class Reel implements ShotSink {
  /** Set by the first shot past the limit. */
  isFull = false;
  count = 0;
  partsLeftOut = 0;
  private parts: Shot[] = [];
  private readonly waiting: Shot[] = [];
  private waitingPixels = 0;

  constructor(private readonly setup: ReelSetup) {}

  add(shot: Shot): void {
    if (shot.whole || this.setup.keepsParts) {
      this.accept(shot);
      return;
    }
    this.partsLeftOut++;
    this.parts = [...this.parts, shot].sort((a, b) => pixelCountOf(b) - pixelCountOf(a)).slice(0, MOST_PARTS_KEPT);
  }

  finish(): void {
    for (const part of this.count === 0 ? this.parts.sort((a, b) => a.number - b.number) : []) {
      this.partsLeftOut--;
      this.accept(part);
    }
    this.release(0);
  }

  private accept(shot: Shot): void {
    this.isFull = this.count >= this.setup.limit;
    if (this.isFull) return;
    this.count++;
    this.waiting.push(shot);
    this.waitingPixels += pixelCountOf(shot);
    this.release(this.setup.mustWait?.() ? MOST_WAITING_PIXELS : 0);
  }

  private release(downToPixels: number): void {
    const { waiting, setup } = this;
    while (this.waitingPixels > downToPixels) {
      const [shot] = waiting.splice(0, 1);
      this.waitingPixels -= pixelCountOf(shot);
      setup.onFrame(develop(shot, setup.brightest?.()));
    }
  }
}
