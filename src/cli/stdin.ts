/**
 * Standard input in one reused buffer, so each chunk is good until the next is asked for. `process.stdin` makes a new
 * one for every 64 KiB, which at a capture's speed keeps 40 MB of garbage about.
 */
import { fstatSync, readSync } from 'node:fs';
import { Socket, type SocketConstructorOpts } from 'node:net';

const STDIN = 0;
const BUFFER_BYTES = 2 ** 20;

async function* fromFile(buffer: Uint8Array): AsyncGenerator<Uint8Array> {
  for (let count = readSync(STDIN, buffer); count > 0; count = readSync(STDIN, buffer)) yield buffer.subarray(0, count);
}

/** The pipe fills the buffer bit by bit, and pauses at its end until all has been taken. */
function fromPipe(buffer: Uint8Array): AsyncIterable<Uint8Array> & { destroy(): void } {
  let filled = 0;
  let wake = (): void => {};
  const onread = {
    buffer: (): Uint8Array => buffer.subarray(filled % BUFFER_BYTES),
    callback(count: number): boolean {
      filled += count;
      wake();
      return filled < BUFFER_BYTES;
    },
  };
  let opened: Socket | undefined;
  async function* chunks(): AsyncGenerator<Uint8Array> {
    const socket = new Socket({ fd: STDIN, readable: true, writable: false, onread } as SocketConstructorOpts);
    opened = socket.on('error', () => wake()).on('close', () => wake());
    for (let taken = 0; ; ) {
      if (taken < filled) {
        const chunk = buffer.subarray(taken, filled);
        taken = filled;
        yield chunk;
      } else if (socket.errored) throw socket.errored;
      else if (socket.destroyed) return;
      else if (taken === BUFFER_BYTES) {
        taken = filled = 0;
        socket.resume();
      } else
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
    }
  }
  return { [Symbol.asyncIterator]: chunks, destroy: () => opened?.destroy() };
}

export function standardInput(): AsyncIterable<Uint8Array> {
  const stats = fstatSync(STDIN);
  if (stats.isFile()) return fromFile(new Uint8Array(BUFFER_BYTES));
  return stats.isFIFO() || stats.isSocket() ? fromPipe(new Uint8Array(BUFFER_BYTES)) : process.stdin;
}
