import type { Block, ByteSource, Capture, OpenOptions, Selection } from '../types.js';
import { readHeader } from './header.js';
import { buildIdTable } from './id-table.js';
import { startWorker } from './parallel.js';
import { type RowPlan, scanRows } from './rows.js';
import type { BodyPlan } from './scanner.js';
import { surveyBody } from './survey.js';
import { findTiming } from './timing.js';

const ILA_MARKERS = ['dut._WINDOW', 'dut._GAP'];

export async function openVcd(source: ByteSource, options: OpenOptions): Promise<Capture> {
  const worker = options.merging ? undefined : await startWorker(source, options);
  try {
    const header = await readHeader(source);
    const { timebase, dialect, ...stamps } = await findTiming(header, source, options);
    const { channels, bodyLine, startsWithValue } = header;
    const plan: BodyPlan = { file: source.name, ids: buildIdTable(header.ids), bodyLine, startsWithValue, ...stamps };
    const markers = dialect === 'vivado-ila' ? channels.filter(({ name }) => ILA_MARKERS.includes(name)) : [];
    const warnings: string[] = [];

    const blocks = ({ bits, analog }: Selection): AsyncIterable<Block> => {
      const rowPlan: RowPlan = {
        ...plan,
        bits: bits.map(({ channel, bit, slot }) => ({ net: channels[channel].net, bit, slot })),
        analogNets: analog.map((channel) => channels[channel].net),
        joinNets: markers.map(({ net }) => net),
        ticksPerSample: timebase.sampleIntervalTicks,
      };
      return worker ? worker.scanRows(source, rowPlan, warnings) : scanRows(source, rowPlan, warnings);
    };
    return {
      name: source.name,
      format: 'vcd',
      dialect,
      channels,
      timebase,
      warnings,
      blocks,
      survey: () => surveyBody(source, plan, channels, timebase.ticksPerSecond, warnings),
      close: () => {
        worker?.stop();
        return source.close();
      },
    };
  } catch (error) {
    worker?.stop();
    throw error;
  }
}
