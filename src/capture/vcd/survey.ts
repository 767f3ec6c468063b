import { Tally } from '../survey.js';
import type { ByteSource, Channel, Survey } from '../types.js';
import { scanBody } from './body.js';
import { type BodyPlan, BodyScanner } from './scanner.js';
import { LEVELS, NO_LEVEL } from './tokens.js';

/** Tallies by net. It sees every value, so unlike rows it counts each of several steps at one time. */
class SurveyScanner extends BodyScanner {
  readonly tally = new Tally(this.wanted.length);
  startTicks?: number;
  private readonly isReal = new Uint8Array(this.wanted.length);

  constructor(plan: BodyPlan, channels: Channel[]) {
    super(plan);
    for (const { kind, net } of channels) {
      if (kind !== 'bus') this.wanted[net] = 1;
      if (kind === 'analog') this.isReal[net] = 1;
    }
  }

  protected setBits(net: number, from: number, to: number): void {
    if (this.isReal[net] || from === to) return;
    const level = LEVELS[this.bytes[to - 1]];
    if (level === NO_LEVEL) throw this.unreadable(from, 'a binary value');
    this.tally.level(net, this.ticks, level);
  }

  protected setReal(net: number, value: number): void {
    if (this.isReal[net]) this.tally.sample(net, value);
  }

  protected completeTime(): void {
    this.startTicks ??= this.ticks;
  }

  protected beginGap(): void {
    this.tally.gap();
  }
}

export async function surveyBody(
  source: ByteSource,
  plan: BodyPlan,
  channels: Channel[],
  ticksPerSecond: number,
  warnings: string[],
): Promise<Survey> {
  const scanner = new SurveyScanner(plan, channels);
  // This scanner never pauses, so one step takes it through the whole body.
  await scanBody(source, scanner, warnings).next();
  return {
    start: (scanner.startTicks ?? scanner.ticks) / ticksPerSecond,
    end: scanner.ticks / ticksPerSecond,
    channels: channels.map((channel) => scanner.tally.summary(channel.net, channel, ticksPerSecond)),
  };
}
