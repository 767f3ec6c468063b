import type { Block, Capture, Channel, Selection, Survey } from '../types.js';
import { mergedBlocks } from './blocks.js';
import { Cursor } from './cursor.js';
import { fileTags, mergedNames } from './names.js';
import { commonTimebases, mergedTimebase } from './timebase.js';

/** Joins the files of one acquisition, which share a time zero, into one capture. */
export function mergeCaptures(name: string, parts: Capture[], warnings: string[]): Capture {
  const timebases = commonTimebases(parts);
  const timebase = mergedTimebase(parts, timebases);
  const scales = parts.map((part) => timebase.ticksPerSecond / part.timebase.ticksPerSecond);
  const tags = fileTags(parts.map((part) => part.name));
  const names = mergedNames(parts, tags);
  const channels = parts.flatMap((part, file) =>
    part.channels.map((own, index): Channel => {
      const channel = { ...own, name: names[file][index], net: own.net * parts.length + file };
      // People name a file of one channel after its signal.
      if (part.channels.length === 1 && channel.name !== tags[file]) channel.label ??= tags[file];
      const interval = own.sampleIntervalTicks
        ? own.sampleIntervalTicks * scales[file]
        : timebases[file].sampleIntervalTicks;
      channel.sampleIntervalTicks = interval === timebase.sampleIntervalTicks ? undefined : interval;
      return channel;
    }),
  );
  const collectWarnings = (): void => {
    for (const part of parts) warnings.push(...part.warnings.splice(0).map((warning) => `${part.name}: ${warning}`));
  };
  collectWarnings();

  function cursorsFor({ bits, analog }: Selection): Cursor[] {
    let next = 0;
    return parts.flatMap((part, file) => {
      const first = next;
      next += part.channels.length;
      const isOwn = (channel: number): boolean => channel >= first && channel < next;
      const own: Selection = {
        bits: bits.filter((bit) => isOwn(bit.channel)).map((bit) => ({ ...bit, channel: bit.channel - first })),
        analog: analog.filter(isOwn).map((channel) => channel - first),
      };
      const isNeeded = own.bits.length + own.analog.length > 0 || bits.length + analog.length === 0;
      const analogIndexes = analog.flatMap((channel, index) => (isOwn(channel) ? [index] : []));
      return isNeeded ? [new Cursor(part, own, analogIndexes, scales[file])] : [];
    });
  }

  const capture: Capture = {
    name,
    format: 'merged',
    channels,
    timebase,
    warnings,
    async *blocks(selection: Selection): AsyncGenerator<Block> {
      yield* mergedBlocks(cursorsFor(selection), capture);
      collectWarnings();
    },
    async survey(): Promise<Survey> {
      const surveys: Survey[] = [];
      for (const part of parts) surveys.push(await part.survey());
      collectWarnings();
      return {
        start: Math.min(...surveys.map(({ start }) => start)),
        end: Math.max(...surveys.map(({ end }) => end)),
        channels: surveys
          .flatMap((survey) => survey.channels)
          .map((summary, index) => ({ ...summary, name: channels[index].name })),
      };
    },
    async close(): Promise<void> {
      await Promise.all(parts.map((part) => part.close()));
    },
  };
  return capture;
}
