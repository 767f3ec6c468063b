import { recognize } from './recognize.js';
import { openSource, type SourceInput } from './source.js';
import type { ByteSource, Capture, CaptureInput, OpenOptions } from './types.js';
import { openVcd } from './vcd/index.js';

/** Readers other than VCD's are loaded when needed, which keeps start-up short. */
async function openContent(source: ByteSource, options: OpenOptions): Promise<Capture> {
  switch (await recognize(source)) {
    case 'vcd':
      return openVcd(source, options);
    default:
      return (await import('./csv/index.js')).openCsv(source, options);
  }
}

async function openOne(input: SourceInput, options: OpenOptions): Promise<Capture> {
  const source = await openSource(input, options);
  try {
    return await openContent(source, options);
  } catch (error) {
    await source.close();
    throw error;
  }
}

/** Opens a capture, telling its format from its content. The caller closes it. */
export async function openCapture(input: CaptureInput, options: OpenOptions = {}): Promise<Capture> {
  return openOne(Array.isArray(input) ? input[0] : input, options);
}
