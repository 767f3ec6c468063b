/** The other side of parallel.ts. */
import { parentPort } from 'node:worker_threads';
import { InputError } from '../../common/errors.js';
import { BLOCK_ROWS, BlockBuffer } from '../block-buffer.js';
import { chunkReader } from '../source.js';
import { Credits, type FromWorker, type ToWorker } from './parallel.js';
import { type RowPlan, scanRows } from './rows.js';

const BUFFERS = 8;

const texts: Uint8Array[] = [];
const textsWaiting = new Credits(0);
const buffersFree = new Credits(BUFFERS);

function send(message: FromWorker): void {
  parentPort?.postMessage(message);
}

async function* receivedText(): AsyncGenerator<Uint8Array> {
  for (;;) {
    await textsWaiting.take();
    const text = texts.shift();
    if (!text?.length) return;
    yield text;
    send('text-free');
  }
}

async function scan(plan: RowPlan): Promise<void> {
  const buffers: BlockBuffer[] = [];
  let used = 0;
  const nextBuffer = async (): Promise<BlockBuffer> => {
    await buffersFree.take();
    const index = used++ % BUFFERS;
    buffers[index] ??= new BlockBuffer(plan.analogNets.length, BLOCK_ROWS, SharedArrayBuffer);
    return buffers[index];
  };
  const warnings: string[] = [];
  try {
    for await (const block of scanRows(chunkReader(receivedText()), plan, warnings, nextBuffer)) send({ block });
    send({ warnings });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    send({ refusal: { message: error.message, file: error.file, line: error.line } });
  }
}

parentPort?.on('message', (message: ToWorker) => {
  if (message === 'block-free') {
    buffersFree.give();
  } else if ('text' in message) {
    texts.push(message.text);
    textsWaiting.give();
  } else {
    void scan(message.plan);
  }
});
