import { join } from 'node:path';
import { folderWith } from '../support/cli.js';

/** A folder of these files, as a function from a name to its path. */
export function folderOf(files: Record<string, string | Uint8Array> = {}): (name?: string) => string {
  const folder = folderWith(files);
  return (name = '') => join(folder, name);
}
